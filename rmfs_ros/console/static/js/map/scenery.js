// What never moves: the building's image, lanes, storage places, queues, chargers and walls.

import { colours } from "./pen.js";
import { middle } from "./plan.js";

const ARROWS_FROM = 11; // pixels a metre
const BAYS_FROM = 20; // the lanes under the pods are most of all, and too faint to see from afar
const NAMES_FROM = 75;

export function stationColour({ unused, kind }) {
  if (unused) return colours.arrow;
  return kind === "put" ? colours.restock : colours.good;
}

export function drawScenery(pen, plan) {
  const { camera, context } = pen;
  context.fillStyle = colours.floor;
  context.fillRect(0, 0, camera.width + 1, camera.height + 1);
  if (plan.image?.picture.complete) drawImage(pen, plan.image);

  for (const station of plan.stations) {
    const queue = plan.at([...station.queue, station.waypoint]);
    context.lineCap = "round";
    pen.faintly(0.11, () => pen.lines([queue], stationColour(station), pen.pixels(0.8)));
    context.lineCap = "butt";
  }

  const lanes = plan.lanes.filter(({ ends }) => ends.some((point) => camera.sees(...point, 20)));
  const ends = (underPods) => lanes.filter((lane) => lane.underPods === underPods).map((lane) => lane.ends);
  if (camera.scale >= BAYS_FROM) pen.lines(ends(true), colours.place, pen.pixels(0.04, 1));
  pen.lines(ends(false), colours.lane, pen.pixels(0.06, 1));
  pen.tiles(plan.places, pen.pixels(plan.podRadius * 0.85), colours.place);
  if (camera.scale >= ARROWS_FROM) {
    for (const lane of lanes.filter(({ oneWay }) => oneWay)) {
      const [[ax, ay], [bx, by]] = lane.ends;
      pen.arrowhead(...middle(lane.ends), Math.atan2(by - ay, bx - ax), pen.pixels(0.12, 2.4), colours.arrow);
    }
  }
  for (const point of plan.chargers) drawCharger(pen, point);
  pen.lines(plan.walls, colours.muted, pen.pixels(0.12, 2));
  if (camera.scale >= NAMES_FROM) {
    plan.points.forEach((point, waypoint) => {
      if (camera.sees(...point)) pen.text(plan.names[waypoint], ...point, colours.muted, { sizePx: 10 });
    });
  }
}

function drawImage({ camera, context }, { picture, resolution, origin: [x, y, yaw] }) {
  const cellPx = resolution * camera.scale;
  context.save();
  context.translate(...camera.toScreen(x, y));
  context.rotate(-yaw);
  context.scale(cellPx, -cellPx);
  // Smoothing blurs large cells, but without it thin walls vanish from afar.
  Object.assign(context, { imageSmoothingEnabled: cellPx < 2, imageSmoothingQuality: "high" });
  context.drawImage(picture, 0, 0);
  context.restore();
}

function drawCharger(pen, [x, y]) {
  pen.square(x, y, pen.pixels(0.48, 4), colours.place, colours.charge, pen.pixels(0.05, 1));
  const bolt = [
    [0.1, 0.3],
    [-0.14, -0.02],
    [0.14, 0.02],
    [-0.1, -0.3],
  ].map(([dx, dy]) => [x + dx, y + dy]);
  pen.lines([bolt], colours.charge, pen.pixels(0.08, 1));
}
