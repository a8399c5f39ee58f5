// What moves or changes: pods, robots, routes, closures and the selection.
//
// A scene has `robots` ({name, x, y, theta, pod} and perhaps state, returning, route, released, waiting_for, battery),
// `pods` that are parked ({name, point, look}), and perhaps `closedLanes`, `blocked` and `closedStations`.

import { colours } from "./pen.js";
import { middle } from "./plan.js";
import { stationColour } from "./scenery.js";
import { drawZones } from "./zones.js";

const ROBOT_NAMES_FROM = 30; // pixels a metre
const POD_NAMES_FROM = 44;
const LOW_BATTERY = 0.2;
const STATE_COLOURS = { idle: "muted", off: "arrow", stopped: "bad", hindered: "bad", lost: "bad", unknown: "muted" };
const POD_COLOURS = { parked: "pod", wanted: "wanted", unavailable: "stop" };

export function drawScene(pen, plan, scene, selection, dimPods) {
  pen.faintly(dimPods ? 0.35 : 1, () => drawPods(pen, plan, scene.pods));
  drawZones(pen, scene.zones ?? []);
  drawClosures(pen, plan, scene);
  for (const station of plan.stations) drawStation(pen, station, scene.closedStations?.includes(station.name));

  const chosen = scene.robots.find((robot) => selection?.kind === "robot" && robot.name === selection.name);
  pen.faintly(0.4, () => {
    const ahead = scene.robots.map((robot) => wayOf(plan, robot, robot.released));
    pen.lines(ahead, colours.accent, pen.pixels(0.1, 1.5));
  });
  if (chosen) drawRoute(pen, plan, chosen, scene.robots);
  const seen = scene.robots.filter((robot) => pen.camera.sees(robot.x, robot.y));
  for (const robot of seen) drawRobot(pen, plan, robot);
  for (const robot of seen) {
    if (pen.camera.scale < ROBOT_NAMES_FROM && robot !== chosen && robot.state !== "lost") continue;
    pen.text(robot.name, robot.x, robot.y, colours.text, {
      upPx: pen.pixels(plan.podRadius) + (robot === chosen ? 17 : 8),
    });
  }

  if (chosen) pen.disc(chosen.x, chosen.y, pen.pixels(plan.podRadius * 1.2) + 4, null, colours.text, 2);
  if (selection?.kind === "lane") pen.lines([selection.ends], colours.text, pen.pixels(0.14, 3));
  if (selection?.point) pen.square(...selection.point, pen.pixels(0.6) + 2, null, colours.text, 2);
}

function drawPods(pen, plan, pods) {
  const seen = pods.filter((pod) => pen.camera.sees(...pod.point));
  for (const [look, colour] of Object.entries(POD_COLOURS)) {
    const points = seen.filter((pod) => pod.look === look).map((pod) => pod.point);
    pen.tiles(points, pen.pixels(plan.podRadius * 0.85), colours[colour]);
  }
  if (pen.camera.scale < POD_NAMES_FROM) return;
  for (const pod of seen) pen.text(pod.name, ...pod.point, colours.text, { sizePx: 10, halo: false });
}

function drawClosures(pen, plan, { closedLanes = [], blocked = [] }) {
  pen.faintly(0.3, () => pen.tiles(plan.at(blocked), pen.pixels(0.5), colours.bad));
  for (const ends of closedLanes.map((lane) => plan.at(lane))) {
    const [x, y] = middle(ends);
    const radius = pen.pixels(0.25, 6);
    const bar = (0.6 * radius) / pen.camera.scale;
    pen.lines([ends], colours.stop, pen.pixels(0.14, 3));
    pen.disc(x, y, radius, colours.stop);
    pen.lines(
      [
        [
          [x - bar, y],
          [x + bar, y],
        ],
      ],
      colours.text,
      radius / 2.5,
    );
  }
}

function drawStation(pen, station, closed) {
  const colour = closed ? colours.bad : stationColour(station);
  const half = pen.pixels(0.6, 5);
  pen.square(...station.point, half, null, colour, 2);
  // The name goes on the side that faces away from the floor's middle.
  const { left, right, bottom, top } = pen.camera.bounds;
  const [x, y] = station.point;
  const sides = [
    [x - left, -1, 0],
    [right - x, 1, 0],
    [y - bottom, 0, -1],
    [top - y, 0, 1],
  ];
  const [, dx, dy] = sides.sort((a, b) => a[0] - b[0])[0];
  const away = (half + (dx ? 6 + 4 * station.name.length : 11)) / pen.camera.scale;
  pen.text(station.name, x + dx * away, y + dy * away, colour, { sizePx: 13 });
}

const wayOf = (plan, robot, steps) => [[robot.x, robot.y], ...plan.at(robot.route?.slice(0, steps) ?? [])];

function drawRoute(pen, plan, robot, robots) {
  const way = wayOf(plan, robot);
  pen.lines([way], colours.text, pen.pixels(0.06, 1.5), [5, 4]);
  pen.lines([wayOf(plan, robot, robot.released)], colours.text, pen.pixels(0.12, 3));
  if (way.length > 1) pen.disc(...way.at(-1), pen.pixels(0.2, 4), colours.floor, colours.text, 2);
  const other = robots.find(({ name }) => name === robot.waiting_for);
  if (!other) return;
  pen.lines([[way[0], [other.x, other.y]]], colours.warn, 2.5, [3, 3]);
  pen.disc(other.x, other.y, pen.pixels(plan.podRadius * 1.2) + 4, null, colours.warn, 2);
}

function drawRobot(pen, plan, robot) {
  const { x, y } = robot;
  const colour = colours[STATE_COLOURS[robot.state] ?? (robot.charging ? "charge" : "accent")];
  const radius = pen.pixels(robot.radius ?? plan.robotRadius, 3);
  const half = pen.pixels(plan.podRadius * 0.92, 3.5);
  if (colour === colours.bad) pen.faintly(0.35, () => pen.disc(x, y, half * 1.4 + 3, colour));
  if (robot.pod) pen.square(x, y, half, robot.returning ? colours.returning : colours.loaded, colours.floor);
  else pen.disc(x, y, radius + 0.5, colour, colours.floor);
  if (radius > 3.5) pen.arrowhead(x, y, robot.theta, radius * 0.7, colours.floor);

  const low = robot.battery < LOW_BATTERY;
  if (robot.battery == null || !(low || pen.camera.scale >= ROBOT_NAMES_FROM)) return;
  const bar = (share) => [
    [
      [x - 0.35, y - 0.52],
      [x - 0.35 + 0.7 * share, y - 0.52],
    ],
  ];
  pen.lines(bar(1), colours.arrow, pen.pixels(0.08, 2));
  pen.lines(bar(robot.battery), low ? colours.bad : colours.charge, pen.pixels(0.08, 2));
}
