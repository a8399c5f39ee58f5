// The page of `rmfs view`.

import { Card } from "../map/card.js";
import { FloorMap } from "../map/floor_map.js";
import { hottest } from "../map/heat.js";
import { getPatiently } from "../shared/api.js";
import { byId, el, renderList, setText, showText, svg } from "../shared/dom.js";
import { clock, count, duration, number } from "../shared/format.js";
import { Player } from "./player.js";

const PANEL_EVERY_MS = 100;

const trace = await getPatiently("/ui/replay");
const player = new Player(trace.start, trace.end);
const map = new FloorMap(byId("map"), trace.map, (now) => player.advance(now));
const card = new Card(byId("map"), () => map.select(null));

setText(byId("name"), trace.name);
setText(byId("length"), `/ ${clock(trace.end)}`);
showText(byId("warnings"), trace.warnings.join(" · "));
showPace();

Object.assign(byId("time"), { min: trace.start, max: trace.end, oninput: ({ target }) => player.seek(+target.value) });
byId("play").onclick = () => player.toggle();
(byId("speed").onchange = () => (player.speed = +byId("speed").value))();
(byId("heat").onchange = showHeat)();
document.onkeydown = (event) => {
  if (event.key !== " " || event.target.matches("button, select")) return;
  event.preventDefault();
  player.toggle();
};
setInterval(showPanels, PANEL_EVERY_MS);

function showPace() {
  const most = Math.max(1, ...trace.pace);
  byId("pace").setAttribute("viewBox", `0 0 ${trace.pace.length} ${most}`);
  byId("pace").append(...trace.pace.map((height, x) => svg("rect", { x, y: most - height, width: 0.8, height })));
}

function showHeat() {
  const spots = trace.heat[byId("heat").value];
  map.showHeat(spots);
  byId("heat-scale").hidden = !spots;
  if (spots) setText(byId("hottest"), `${duration(hottest(spots))} on one spot`);
}

function showPanels() {
  setText(byId("play"), player.playing ? "Pause" : "Play");
  setText(byId("clock"), clock(player.t));
  byId("time").value = player.t;
  showText(byId("stale"), player.failure && `The replay cannot go on: ${player.failure}`);
  if (!player.clip?.holds(player.t)) return;
  const { picks, units } = player.clip.picksAt(player.t);
  const { robots } = map.scene;
  setText(byId("units"), number(units));
  setText(byId("loaded"), `${robots.filter((robot) => robot.pod).length} of ${robots.length}`);
  renderList(byId("picks"), picks.slice(0, 12), pickRow, "None yet");
  card.show(describe(map.selection));
}

function pickRow([t, station, pod, order, sku, quantity]) {
  const what = el("div", {}, el("b", {}, `${quantity} × ${sku}`), el("p", {}, `${order} · from ${pod} at ${station}`));
  return el("li", {}, what, el("span", { className: "muted" }, clock(t)));
}

function describe(selection) {
  if (!selection) return null;
  const { kind, name, tail, head } = selection;
  if (kind === "lane") return { title: `Lane ${map.plan.names[tail]} – ${map.plan.names[head]}` };
  if (kind === "station") {
    const pick = player.clip.picksAt(player.t).picks.find(([, station]) => station === name);
    return { title: `Station ${name}`, facts: { "Last pick": pick && `${count(pick[5], "unit")} of ${pick[4]}` } };
  }
  const robot = map.scene.robots.find((each) => (kind === "robot" ? each.name : each.pod) === name);
  if (kind === "pod") return { title: `Pod ${name}`, facts: { "Carried by": robot?.name } };
  const position = robot && `${number(robot.x, 1)} m, ${number(robot.y, 1)} m`;
  return { title: `Robot ${name}`, facts: { Carries: robot?.pod || "nothing", Position: position } };
}
