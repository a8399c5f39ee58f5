// Turns reports into smooth motion. The picture runs a moment behind, so that each robot is drawn between two poses
// that it has reported, and never where it was only expected to be.

import { blend } from "../map/blend.js";

const REPORT_EVERY_S = 1; // of the wall, at least
const WAYPOINT_EVERY_S = 2; // of the run: a moving robot reports at each
const TRANSIT_S = 0.3;
const POD_LOOKS = { parked: "parked", awaiting_robot: "wanted", unavailable: "unavailable" };

export class Motion {
  #reports = new Map();
  #lastParked = new Map();
  #shown = null; // the picture's run time
  #heardAt = 0;
  #drawnAt = 0;
  #atRest = false;

  constructor(live, floor) {
    this.live = live;
    this.waypoints = floor.waypoints;
  }

  take(frame) {
    this.#heardAt = performance.now();
    this.#atRest = false;
    if (frame.whole) [this.#reports, this.#shown] = [new Map(), null];
    for (const [name, robot] of Object.entries(frame.robots ?? {})) {
      const earlier = (this.#reports.get(name) ?? []).filter(({ at }) => at < robot?.at);
      if (robot?.x == null) this.#reports.delete(name);
      else this.#reports.set(name, [...earlier.slice(-30), robot]);
    }
  }

  /** Null while the last scene still stands. */
  sceneAt(now) {
    const { state } = this.live;
    if (!state || now - this.#heardAt > 3000) return null;
    const lag = Math.min(REPORT_EVERY_S * state.speed, WAYPOINT_EVERY_S) + TRANSIT_S * state.speed;
    const target = state.t + ((now - this.#heardAt) / 1000) * state.speed - lag;
    const elapsed = Math.min(1, (now - this.#drawnAt) / 1000);
    const coasting = (this.#shown ?? target) + elapsed * state.speed;
    // Frames come unevenly, so the clock is pulled towards them rather than set.
    this.#shown = coasting + (target - coasting) * Math.min(1, 2 * elapsed);
    this.#drawnAt = now;
    if (this.#atRest) return null;

    const robots = [...this.#reports].map(([name, reports]) => this.#robot(name, reports, lag));
    this.#atRest = [...this.#reports.values()].every((reports) => reports.length === 1);
    return {
      robots,
      pods: this.#parked(new Set(robots.map((robot) => robot.pod))),
      zones: state.zones,
      closedLanes: state.blockage?.lanes,
      blocked: state.blockage?.waypoints,
      closedStations: [...state.stations.values()].filter((each) => !each.in_service).map((each) => each.name),
    };
  }

  #robot(name, reports, lag) {
    while (reports.length > 1 && reports[1].at <= this.#shown) reports.shift();
    const [before, after = before] = reports;
    const setOff = Math.max(before.at, after.at - lag);
    const share = after.at > setOff ? Math.max(0, (this.#shown - setOff) / (after.at - setOff)) : 0;
    const { pod, route, released } = before;
    const returning = this.live.state.pods.get(pod)?.status !== "to_station";
    return { ...reports.at(-1), ...blend(before, after, share), name, pod, route, released, returning };
  }

  /** A pod that was lifted stays on its place until the picture has caught up. */
  #parked(carried) {
    const pods = [];
    for (const { name, status, waypoint } of this.live.state.pods.values()) {
      if (POD_LOOKS[status]) this.#lastParked.set(name, this.waypoints[waypoint]);
      else if (carried.has(name)) this.#lastParked.delete(name);
      const point = !carried.has(name) && this.#lastParked.get(name);
      if (point) pods.push({ name, point, look: POD_LOOKS[status] ?? "wanted" });
    }
    return pods;
  }
}
