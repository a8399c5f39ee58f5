// A stretch of the trace, and the scene at any time in it.

import { blend } from "../map/blend.js";

const HOLE_S = 5;

export class Clip {
  constructor(data, step) {
    this.step = step;
    this.data = data;
    this.frames = data.frames.map(({ t, robots }) => ({
      t,
      robots: new Map(robots.map(([name, x, y, theta, pod]) => [name, { name, x, y, theta, pod }])),
    }));
    this.start = this.frames[0].t;
    this.end = this.frames.at(-1).t;
  }

  holds(t) {
    return this.start <= t && t <= this.end;
  }

  sceneAt(t) {
    const index = Math.max(
      0,
      this.frames.findLastIndex((frame) => frame.t <= t),
    );
    const before = this.frames[index];
    const after = this.frames[index + 1] ?? before;
    const span = after.t - before.t;
    const share = span && span < this.step + HOLE_S ? (t - before.t) / span : 0;
    const robots = [...before.robots.values()].map((robot) => ({
      ...robot,
      ...blend(robot, after.robots.get(robot.name) ?? robot, share),
    }));
    const carried = new Set(robots.map((robot) => robot.pod));
    const pods = Object.entries(this.data.pods).flatMap(([name, stays]) => {
      const stay = !carried.has(name) && stays.findLast(([since]) => since <= before.t);
      return stay ? [{ name, point: stay.slice(1), look: "parked" }] : [];
    });
    return { robots, pods };
  }

  /** The picks up to `t`, newest first, and the units of all since the run began. */
  picksAt(t) {
    const picks = this.data.picks.filter(([at]) => at <= t);
    return { picks: picks.reverse(), units: picks.reduce((sum, pick) => sum + pick.at(-1), this.data.units_before) };
  }
}
