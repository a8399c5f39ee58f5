// Zones on the map: a closed one is red while robots are in it, and amber once it is clear.

import { colours } from "./pen.js";

export function drawZones(pen, zones) {
  for (const { name, corners, closed, clear } of zones) {
    const colour = !closed ? colours.muted : clear ? colours.warn : colours.bad;
    if (closed) pen.faintly(0.22, () => fill(pen, corners, colour));
    pen.lines([[...corners, corners[0]]], colour, closed ? 2.5 : 1, closed ? [] : [5, 5]);
    const xs = corners.map(([x]) => x);
    const text = closed ? `${name}: closed, ${clear ? "clear" : "not clear"}` : name;
    pen.text(text, (Math.min(...xs) + Math.max(...xs)) / 2, Math.max(...corners.map(([, y]) => y)), colour, { upPx: 9 });
  }
}

/** The rectangle that is being drawn. */
export function drawArea(pen, [[x0, y0], [x1, y1]]) {
  const corners = [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
  pen.faintly(0.15, () => fill(pen, corners, colours.text));
  pen.lines([[...corners, corners[0]]], colours.text, 2, [6, 4]);
}

function fill({ context, camera }, corners, colour) {
  context.beginPath();
  for (const corner of corners) context.lineTo(...camera.toScreen(...corner));
  Object.assign(context, { fillStyle: colour }).fill();
}
