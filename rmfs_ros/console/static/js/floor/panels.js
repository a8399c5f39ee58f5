// The lists beside the map: alerts, robots, stations and closed lanes.

import { badge, button, byId, el, renderList, setText } from "../shared/dom.js";
import { count, percent } from "../shared/format.js";
import { releaseStation, serviceSwitch, setLane } from "./controls.js";
import { screenOf, TONES } from "./details.js";
import { Zones } from "./zones.js";

const ALERT_TONES = { error: "bad", warning: "warn", info: "busy" };
const byName = new Intl.Collator("en", { numeric: true }).compare;
const sorted = (entries) => [...entries.values()].sort((a, b) => byName(a.name, b.name));

export class Panels {
  constructor(live, map) {
    Object.assign(this, { live, map, zones: new Zones(live, map) });
    const tabs = [...document.querySelectorAll("[role=tab]")];
    for (const tab of tabs) {
      tab.onclick = () => {
        for (const other of tabs) {
          other.ariaSelected = other === tab;
          byId(other.getAttribute("aria-controls")).hidden = other !== tab;
        }
        map.onArea = null;
        this.show();
      };
    }
    byId("close-lane").onsubmit = async (event) => {
      event.preventDefault();
      const { start, end } = event.target.elements;
      if (await setLane(start.value.trim(), end.value.trim(), true)) event.target.reset();
    };
  }

  show() {
    const { state } = this.live;
    if (!state) return;
    const calm = this.live.stale ? { level: "warning", text: "Not known" } : { text: "Nothing needs attention" };
    renderList(byId("alerts"), state.alerts.length ? state.alerts : [calm], (alert) => this.#alert(alert));
    if (!byId("robots-tab").hidden) this.#showRobots(sorted(state.robots));
    if (!byId("stations-tab").hidden) this.#showStations(sorted(state.stations));
    if (!byId("lanes-tab").hidden) this.#showLanes(state.blockage.lanes);
    this.zones.show();
  }

  #alert({ level, kind, subject, text }) {
    const show = kind === "robot" && button("Show", () => this.map.findRobot(subject));
    return el(
      "li",
      { tone: ALERT_TONES[level] ?? "good", className: "row" },
      el("span", { className: "spacer" }, text),
      show,
    );
  }

  #showRobots(robots) {
    setText(byId("fleet"), census(robots, "robot"));
    const rows = robots.map(({ name, state, why, task, battery }) => {
      return { name, state, text: why || task, charge: battery != null && percent(battery) };
    });
    renderList(byId("robots"), rows, ({ name, state, text, charge }) => {
      const title = button(name, () => this.map.findRobot(name), "name");
      const about = el("div", {}, title, badge(state, TONES[state]), el("p", {}, text));
      return el("li", {}, about, charge && el("span", { className: "muted", title: "Battery" }, charge));
    });
  }

  #showStations(stations) {
    setText(byId("working-stations"), census(stations, "station"));
    const rows = stations.map(({ name, state, in_service, pod, coming }) => {
      return { name, state, in_service, pod, text: `${pod ? `${pod} is here` : "No pod"}, ${coming.length} coming` };
    });
    renderList(byId("stations"), rows, (row) => {
      const title = el("a", { href: screenOf(row.name), title: "Open its screen" }, el("b", {}, row.name));
      const about = el("div", {}, title, badge(row.state, TONES[row.state]), el("p", {}, row.text));
      const release = button("Hand its work on", () => releaseStation(row.name));
      release.disabled = !row.pod;
      return el("li", {}, about, el("span", { className: "stacked" }, button(...serviceSwitch("station", row)), release));
    });
  }

  #showLanes(lanes) {
    const once = new Map(lanes.map((lane) => [String([...lane].sort()), lane]));
    const named = [...once.values()].map((lane) => lane.map((waypoint) => this.map.plan.names[waypoint]));
    const row = ([start, end]) =>
      el(
        "li",
        {},
        el("div", {}, el("b", {}, `${start} – ${end}`)),
        button("Reopen", () => setLane(start, end, false)),
      );
    renderList(byId("lanes"), named, row, "No lane is closed");
  }
}

function census(entries, noun) {
  const states = [...new Set(entries.map(({ state }) => state))].sort();
  const parts = states.map((state) => `${entries.filter((entry) => entry.state === state).length} ${state}`);
  return `${count(entries.length, noun)}: ${parts.join(", ")}`;
}
