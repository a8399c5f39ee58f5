// The list of orders, with search.

import { get } from "../shared/api.js";
import { badge, button, byId, el, renderList, setText, singleTap } from "../shared/dom.js";
import { count, dateAndTime, linesText, localTime, number, words } from "../shared/format.js";
import { cancelOrder } from "./controls.js";
import { editOrder, finishShort, holdOrder } from "./order_changes.js";
import { uploadOrders } from "./upload.js";

const SHOWN = 50;
const REFRESH_MS = 1000;
const TONES = {
  scheduled: "",
  waiting_for_stock: "warn",
  backlog: "",
  picking: "busy",
  held: "warn",
  completed: "good",
  cancelled: "",
};
const TIMING_TONES = { late: "bad", at_risk: "warn" };

export function watchOrders(live) {
  let latest = 0;
  let pending = 0;

  async function refresh() {
    const ticket = ++latest;
    const [search, status] = [byId("search").value.trim(), byId("status").value];
    pending++;
    try {
      const filter = status in TIMING_TONES ? { timing: status } : { status };
      const { total, orders } = await get("/api/orders", { search, limit: SHOWN, ...filter });
      if (ticket !== latest) return;
      setText(byId("found"), total > SHOWN ? `Newest ${SHOWN} of ${number(total)}` : count(total, "order"));
      const today = live.state?.calendar ? localTime(live.state.calendar, live.state.t).slice(0, 10) : "";
      const rows = orders.map((order) => ({ ...order, today }));
      renderList(byId("orders"), rows, orderRow, search || status ? "No order matches" : "No orders yet");
    } catch (error) {
      if (ticket === latest) setText(byId("found"), `Not up to date: ${error.message}`);
    } finally {
      pending--;
    }
  }

  const filters = ["open", ...Object.keys(TIMING_TONES), ...Object.keys(TONES)];
  const choices = filters.map((value) => el("option", { value }, words(value)));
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

function orderRow(order) {
  const { order_id, status, reason, lines, priority, timing, today } = order;
  const progress = ({ picked, short }) => {
    const parts = [picked && status !== "completed" && `${picked} picked`, short && `${short} short`].filter(Boolean);
    return parts.length ? ` (${parts.join(", ")})` : "";
  };
  const times = { placed: order.placed_at_iso, due: order.due_at_iso, ended: order.ended_at_iso };
  const facts = Object.entries(times).flatMap(([what, iso]) => (iso ? `${what} ${dateAndTime(iso, today)}` : []));
  if (priority) facts.push(`priority ${priority}`);
  const about = el(
    "div",
    {},
    el("b", {}, order_id),
    badge(words(status), TONES[status]),
    timing in TIMING_TONES && badge(words(timing), TIMING_TONES[timing]),
    el("p", { className: "lines" }, linesText(lines, progress)),
    el("p", { className: "times" }, facts.join(" · ")),
    reason && el("p", { className: status === "waiting_for_stock" ? "why" : "" }, reason),
    !["completed", "cancelled"].includes(status) && actions(order),
  );
  return el("li", {}, about);
}

function actions(order) {
  const { order_id, status, reason } = order;
  const held = status === "held";
  const switchHold = singleTap(() => holdOrder(order_id, !held));
  return el(
    "div",
    { className: "actions" },
    button("Change", () => editOrder(order), "quiet"),
    button(held ? "Release" : "Hold", switchHold, "quiet"),
    status === "waiting_for_stock" && button("Finish short", () => finishShort(order_id, reason), "quiet"),
    button("Cancel", () => cancelOrder(order_id), "quiet"),
  );
}
