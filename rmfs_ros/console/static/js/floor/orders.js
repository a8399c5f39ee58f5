// The list of orders, with search.

import { get } from "../shared/api.js";
import { badge, button, byId, el, renderList, setText } from "../shared/dom.js";
import { count, number, words } from "../shared/format.js";
import { cancelOrder, uploadOrders } from "./controls.js";

const SHOWN = 50;
const LINES_SHOWN = 6;
const REFRESH_MS = 1000;
const TONES = {
  scheduled: "",
  waiting_for_stock: "warn",
  backlog: "",
  picking: "busy",
  completed: "good",
  cancelled: "",
};

export function watchOrders(live) {
  let latest = 0;
  let pending = 0;

  async function refresh() {
    const ticket = ++latest;
    const [search, status] = [byId("search").value.trim(), byId("status").value];
    pending++;
    try {
      const { total, orders } = await get("/api/orders", { search, limit: SHOWN, ...(status && { status }) });
      if (ticket !== latest) return;
      setText(byId("found"), total > SHOWN ? `Newest ${SHOWN} of ${number(total)}` : count(total, "order"));
      renderList(byId("orders"), orders, orderRow, search || status ? "No order matches" : "No orders yet");
    } catch (error) {
      if (ticket === latest) setText(byId("found"), `Not up to date: ${error.message}`);
    } finally {
      pending--;
    }
  }

  const choices = ["open", ...Object.keys(TONES)].map((value) => el("option", { value }, words(value)));
  byId("status").append(el("option", { value: "" }, "any status"), ...choices);
  byId("search").oninput = byId("status").onchange = refresh;
  byId("upload").onclick = () => byId("file").click();
  byId("file").onchange = async ({ target }) => {
    const [file] = target.files;
    byId("upload").disabled = true;
    if (file) await uploadOrders(file);
    byId("upload").disabled = false;
    target.value = "";
  };
  // Not only when the revision grows: why an order waits also changes with the stations and the fleet.
  setInterval(() => !pending && !document.hidden && !byId("orders-tab").hidden && live.state && refresh(), REFRESH_MS);
  refresh();
}

function orderRow({ order_id, status, reason, lines }) {
  const open = !["completed", "cancelled"].includes(status);
  const texts = lines.slice(0, LINES_SHOWN).map(({ sku, quantity, picked }) => {
    const progress = picked && status !== "completed" ? ` (${picked} picked)` : "";
    return `${quantity}\u00a0×\u00a0${sku}${progress}`;
  });
  if (lines.length > LINES_SHOWN) texts.push(`and ${lines.length - LINES_SHOWN} more`);
  const about = el(
    "div",
    {},
    el("b", {}, order_id),
    badge(words(status), TONES[status]),
    el("p", { className: "lines" }, texts.join(", ")),
    reason && el("p", { className: status === "waiting_for_stock" ? "why" : "" }, reason),
  );
  return el("li", {}, about, open && button("Cancel", () => cancelOrder(order_id), "quiet"));
}
