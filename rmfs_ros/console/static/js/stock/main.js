// The stock page: what the pods hold, what is to be counted or put back, and the latest movements.

import { get, getPatiently, pause } from "../shared/api.js";
import { badge, button, byId, el, renderList, setText } from "../shared/dom.js";
import { count, number, words } from "../shared/format.js";
import { Live } from "../shared/live.js";
import { addPod, countPod, putBack, removePod, setCount } from "./actions.js";

const LEVELS_SHOWN = 50;
const MOVEMENTS_SHOWN = 12;
const REFRESH_MS = 1000;

const floor = await getPatiently("/ui/floor");
const live = new Live(floor, { only: "stock_work", needs: (node) => node === "order_manager" });
const typed = (id) => byId(id).value.trim();

byId("pod").value = new URLSearchParams(location.search).get("pod") ?? "";
for (const [id, act] of Object.entries({ set: setCount, count: countPod, add: addPod, remove: removePod }))
  byId(id).onclick = () => act({ pod_id: typed("pod") });

live.onFrame = () => {
  const { counts, loose } = live.state.stock_work;
  renderList(byId("counts"), counts, countRow, "Nothing");
  renderList(byId("loose"), loose, looseRow, "Nothing");
};
keepFresh();

async function keepFresh() {
  for (;;) {
    try {
      if (!document.hidden) await Promise.all([showLevels(), showMovements()]);
    } catch (error) {
      setText(byId("found"), `Not up to date: ${error.message}`);
    }
    await pause(REFRESH_MS);
  }
}

async function showLevels() {
  const { sku } = typed("sku") ? await get("/ui/product", { code: typed("sku") }) : { sku: "" };
  const { total, stock } = await get("/api/stock", { pod: typed("pod"), sku, limit: LEVELS_SHOWN });
  setText(byId("found"), total > LEVELS_SHOWN ? `The first ${LEVELS_SHOWN} of ${number(total)}` : count(total, "line"));
  renderList(byId("levels"), stock, levelRow, "No stock matches");
}

async function showMovements() {
  const [log, newest] = (await get("/api/events", { type: "stock", after: "now" })).next.split("-");
  const after = `${log}-${Math.max(0, newest - MOVEMENTS_SHOWN)}`;
  const { events } = await get("/api/events", { type: "stock", after });
  renderList(byId("movements"), events.filter(({ type }) => type === "stock").reverse(), movementRow, "None");
}

function row(title, note, ...rest) {
  const about = el("div", { className: "spacer" }, el("b", {}, title), el("p", { className: "muted" }, note));
  return el("li", { className: "row" }, about, ...rest);
}

function levelRow({ pod, sku, quantity, reserved, bin, in_doubt }) {
  return row(
    sku,
    [`Pod ${pod}`, bin && `bin ${bin}`, reserved && !in_doubt && `${reserved} reserved`].filter(Boolean).join(", "),
    in_doubt && badge("in doubt", "warn"),
    el("b", { className: "units" }, number(quantity)),
    button("Set", () => setCount({ pod_id: pod, sku, bin })),
  );
}

function countRow({ pod, sku, reason, order_id }) {
  const why = reason ? `Short pick for ${order_id}: ${reason}. Not picked from until it is counted` : "Asked for";
  const set = button("Set", () => setCount({ pod_id: pod, sku }));
  return row(`${sku} in pod ${pod}`, why, set);
}

function looseRow({ order_id, sku, quantity, station, asked }) {
  const act = asked ? badge("under way", "busy") : button("Put back", () => putBack(order_id, station));
  return row(`${quantity} × ${sku}`, `Order ${order_id}${station && `, at ${station}`}`, act);
}

function movementRow({ pod_id, sku, change, reason, reference }) {
  const units = el("b", { className: "units" }, `${change > 0 ? "+" : ""}${number(change)}`);
  return row(`${sku} in pod ${pod_id}`, [words(reason), reference].filter(Boolean).join(", "), units);
}
