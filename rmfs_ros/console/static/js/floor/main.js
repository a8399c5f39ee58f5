// The live floor view.

import { Card } from "../map/card.js";
import { FloorMap } from "../map/floor_map.js";
import { get, getPatiently, pause } from "../shared/api.js";
import { byId, setText } from "../shared/dom.js";
import { clock, dateAndTime, localTime, number } from "../shared/format.js";
import { Live } from "../shared/live.js";
import { makeCharts } from "./charts.js";
import { resumeFleet, setStopped } from "./controls.js";
import { describe } from "./details.js";
import { Motion } from "./motion.js";
import { watchOrders } from "./orders.js";
import { Panels } from "./panels.js";

const PANELS_EVERY_MS = 300;
const HISTORY_EVERY_MS = 3000;

// Before anything is loaded, as stopping must work even if the rest does not.
byId("stop").onclick = () => setStopped("", true);
byId("resume").onclick = resumeFleet;

const floor = await getPatiently("/ui/floor");
const live = new Live(floor, { needs: () => true });
const motion = new Motion(live, floor);
const map = new FloorMap(byId("map"), floor, (now) => motion.sceneAt(now));
const card = new Card(byId("map"), () => map.select(null));
const panels = new Panels(live, map);

setText(byId("name"), floor.name);
byId("charger-key").hidden = !floor.chargers.length;
if (floor.run.replenishment) setText(byId("pick-link"), "Pick and put");
live.onFrame = (frame) => motion.take(frame);
map.onSelect = show;
setInterval(show, PANELS_EVERY_MS);
watchOrders(live);
watchHistory(makeCharts(byId("charts")));

function show() {
  const { state } = live;
  if (!state) return;
  const pace = floor.run.hardware ? "" : ` · simulated, ${number(state.speed, state.speed % 1 ? 1 : 0)}×`;
  const time = state.calendar && localTime(state.calendar, state.t);
  setText(byId("clock"), (time ? dateAndTime(time) + time.slice(16) : clock(state.t)) + pace);
  byId("clock").title = `${state.calendar?.zone ?? ""} · ${clock(state.t)} since the start`;
  byId("resume").hidden = ![...state.robots.values()].some((robot) => robot.halted);
  panels.show();
  card.show(describe(map, state));
}

async function watchHistory(showHistory) {
  for (;;) {
    // The banner tells of a console that does not answer.
    const history = document.hidden ? null : await get("/ui/history").catch(() => null);
    if (history) showHistory(history);
    await pause(HISTORY_EVERY_MS);
  }
}
