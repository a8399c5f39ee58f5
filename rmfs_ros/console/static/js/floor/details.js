// What the card says about the robot, station, pod or lane that is selected.

import { get } from "../shared/api.js";
import { number, percent, words } from "../shared/format.js";
import { serviceSwitch, setLane, setStopped } from "./controls.js";

const STOCK_SHOWN = 30;
const STOCK_GOOD_MS = 3000;

export const TONES = { working: "busy", stopped: "bad", hindered: "warn", lost: "bad", unknown: "warn" };

export function describe(map, state) {
  const { selection } = map;
  return selection && { robot, station, pod, lane }[selection.kind](selection, state, map);
}

function robot({ name }, state, map) {
  const it = state.robots.get(name);
  if (!it) return { title: `Robot ${name}`, state: "removed" };
  const [service, switchService] = serviceSwitch("robot", it);
  return {
    title: `Robot ${name}`,
    state: it.state,
    tone: TONES[it.state],
    facts: {
      Task: it.task || "none",
      Why: it.why !== `waits for ${it.waiting_for}` && it.why,
      "Waiting for": it.waiting_for || "nobody",
      Carries: it.pod || "nothing",
      Speed: it.x !== null && `${number(it.speed, 1)} m/s`,
      Battery: it.battery != null && `${percent(it.battery)}${it.charging ? ", charging" : ""}`,
    },
    actions: {
      [it.stopped_by_name ? "Resume" : "Stop"]: () => setStopped(name, !it.stopped_by_name),
      [service]: switchService,
      [`Show ${it.waiting_for}`]: state.robots.has(it.waiting_for) && (() => map.findRobot(it.waiting_for)),
    },
  };
}

function station({ name }, state) {
  const it = state.stations.get(name);
  if (!it) return { title: `Station ${name}`, state: "not in use" };
  return {
    title: `Station ${name}`,
    state: it.state,
    tone: TONES[it.state],
    facts: {
      Pod: it.pod || "none",
      "At hand": it.pick && jobInWords(it.pick),
      Coming: it.coming.join(", ") || "none",
      "Open picks": number(it.open_picks),
      Visits: number(it.visits),
    },
    actions: Object.fromEntries([
      serviceSwitch("station", it),
      ["Open its screen", () => open(screenOf(name))],
    ]),
  };
}

function jobInWords({ kind, quantity, sku, order_id }) {
  if (kind === "count") return `count ${sku}`;
  return kind === "pick" ? `${quantity} × ${sku} for ${order_id}` : `${words(kind)} ${quantity} × ${sku} of ${order_id}`;
}

export const screenOf = (name) => `/pick?${new URLSearchParams({ station: name })}`;

function pod(selection, state, map) {
  const { name } = selection;
  const it = state.pods.get(name);
  if (!(performance.now() - selection.askedAt < STOCK_GOOD_MS)) {
    selection.askedAt = performance.now();
    stockOf(name).then((stock) => (selection.stock = stock));
  }
  return {
    title: `Pod ${name}`,
    state: it && words(it.status),
    facts: {
      Place: map.plan.names[it?.waypoint],
      Robot: it?.robot,
      Station: it?.station,
      Stock: selection.stock ?? "…",
    },
    actions: { "Open its stock": () => open(`/stock?${new URLSearchParams({ pod: name })}`) },
  };
}

async function stockOf(pod) {
  try {
    const { total, stock } = await get("/api/stock", { pod });
    const texts = stock.slice(0, STOCK_SHOWN).map(({ sku, quantity }) => `${quantity} × ${sku}`);
    return texts.join(", ") + (total > STOCK_SHOWN ? `, and ${total - STOCK_SHOWN} more` : "") || "none";
  } catch (error) {
    return `not known: ${error.message}`;
  }
}

function lane({ tail, head, oneWay }, state, map) {
  const [start, end] = [tail, head].map((waypoint) => map.plan.names[waypoint]);
  const closed = state.blockage.lanes.some((ends) => ends.includes(tail) && ends.includes(head));
  return {
    title: "Lane",
    state: closed ? "closed" : "open",
    tone: closed ? "bad" : "good",
    facts: { From: start, To: end, Traffic: oneWay ? "one way" : "both ways" },
    actions: { [closed ? "Reopen the lane" : "Close the lane"]: () => setLane(start, end, !closed) },
  };
}
