// The heat map. Its scale is logarithmic, or the queues would outshine every aisle.

const RAMP = [
  [74, 42, 138],
  [214, 68, 110],
  [255, 226, 122],
]; // as .ramp in floor.css

export const hottest = (spots) => spots.reduce((most, spot) => Math.max(most, spot[2]), 0);

/** A spot is [x, y, seconds]. */
export function drawHeat(pen, spots) {
  const most = hottest(spots);
  for (const [x, y, seconds] of [...spots].sort((a, b) => a[2] - b[2])) {
    if (!pen.camera.sees(x, y)) continue;
    const heat = Math.log1p((100 * seconds) / most) / Math.log1p(100);
    pen.faintly(0.16, () => pen.disc(x, y, pen.pixels(0.45 + 0.5 * heat), colourOf(heat)));
    pen.faintly(0.45 + 0.5 * heat, () => pen.disc(x, y, pen.pixels(0.25 + 0.22 * heat, 1.5), colourOf(heat)));
  }
}

function colourOf(heat) {
  const [from, to, share] = heat < 0.5 ? [RAMP[0], RAMP[1], 2 * heat] : [RAMP[1], RAMP[2], 2 * heat - 1];
  return `rgb(${from.map((value, channel) => Math.round(value + (to[channel] - value) * share))})`;
}
