// The figures under the map, each with its recent course. Pointing at a chart reads off a value.

import { el, setText, svg } from "../shared/dom.js";
import { clock, duration, number, percent } from "../shared/format.js";

const FIGURES = {
  orders_per_hour: ["Orders per hour", (value) => number(value)],
  pile_on: ["Pile-on", (value) => number(value, 2)],
  picker_utilisation: ["Picker utilisation", percent],
  backlog: ["Backlog", (value) => number(value)],
  solve_s: ["Solver time", (value) => `${number(1000 * value)} ms`],
};

class Chart {
  points = [];
  pointedAt = null;

  constructor(title, format) {
    this.format = format;
    this.value = el("p", { className: "figure" }, "–");
    this.area = svg("path", { class: "area" });
    this.line = svg("path", { class: "line" });
    [this.span, this.top] = [el("span"), el("span")];
    const plot = svg("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none" }, this.area, this.line);
    plot.onpointermove = ({ clientX }) => {
      const { left, width } = plot.getBoundingClientRect();
      this.#readOff(Math.min(1, Math.max(0, (clientX - left) / width)));
    };
    plot.onpointerleave = () => this.#readOff(null);
    const scale = el("p", { className: "scale" }, this.span, this.top);
    this.element = el("figure", { className: "chart" }, el("h2", {}, title), this.value, plot, scale);
  }

  /** A point is [seconds, value]. The scale starts at zero. */
  show(points) {
    if (!points.length) return;
    this.points = points;
    const [[start], [end]] = [points[0], points.at(-1)];
    const most = Math.max(...points.map(([, value]) => value));
    const path = points.map(([t, value]) => `${(t - start) / (end - start || 1)},${1 - value / (most || 1)}`).join(" ");
    this.line.setAttribute("d", `M${path}`);
    this.area.setAttribute("d", `M0,1 ${path} 1,1`);
    setText(this.top, `max ${this.format(most)}`);
    this.#readOff(this.pointedAt);
  }

  #readOff(share) {
    this.pointedAt = share;
    if (!this.points.length) return;
    const [[start], [end]] = [this.points[0], this.points.at(-1)];
    const [t, value] = this.points.find(([at]) => at >= start + (share ?? 1) * (end - start)) ?? this.points.at(-1);
    setText(this.value, this.format(value));
    setText(this.span, share === null ? `last ${duration(end - start)}` : `at ${clock(t)}`);
  }
}

/** Gives the function that shows a history. */
export function makeCharts(parent) {
  const charts = Object.entries(FIGURES).map(([key, figure]) => [key, new Chart(...figure)]);
  parent.append(...charts.map(([, chart]) => chart.element));
  return (columns) => {
    for (const [key, chart] of charts) chart.show(columns.t.map((t, index) => [t, columns[key][index]]));
  };
}
