// Draws on a canvas in the floor's metres.

const style = getComputedStyle(document.documentElement);

/** The colours of base.css, by name. */
export const colours = new Proxy({}, { get: (known, name) => (known[name] ??= style.getPropertyValue(`--${name}`)) });

export class Pen {
  constructor(canvas, camera) {
    this.canvas = canvas;
    this.camera = camera;
    this.context = canvas.getContext("2d", { alpha: false });
  }

  /** Sizes the canvas to the view, and makes units pixels of the page. */
  begin() {
    const ratio = Math.min(devicePixelRatio, 2);
    const [width, height] = [this.camera.width, this.camera.height].map((size) => Math.ceil(size * ratio));
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    this.context.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.context.lineJoin = "round";
  }

  pixels(metres, least = 0) {
    return Math.max(least, metres * this.camera.scale);
  }

  /** Each line is a list of points. */
  lines(lines, colour, widthPx, dashes = []) {
    const { context } = this;
    context.beginPath();
    for (const points of lines) {
      points.forEach((point, index) => context[index ? "lineTo" : "moveTo"](...this.camera.toScreen(...point)));
    }
    context.setLineDash(dashes);
    this.#paint(null, colour, widthPx);
    context.setLineDash([]);
  }

  square(x, y, halfPx, fill, stroke = null, widthPx = 1) {
    const [px, py] = this.camera.toScreen(x, y);
    this.context.beginPath();
    this.context.roundRect(px - halfPx, py - halfPx, 2 * halfPx, 2 * halfPx, halfPx / 4);
    this.#paint(fill, stroke, widthPx);
  }

  /** Plain squares, for the thousands of pods and places. */
  tiles(points, halfPx, fill) {
    this.context.fillStyle = fill;
    for (const [x, y] of points) {
      const [px, py] = this.camera.toScreen(x, y);
      this.context.fillRect(px - halfPx, py - halfPx, 2 * halfPx, 2 * halfPx);
    }
  }

  disc(x, y, radiusPx, fill, stroke = null, widthPx = 1) {
    this.context.beginPath();
    this.context.arc(...this.camera.toScreen(x, y), radiusPx, 0, 2 * Math.PI);
    this.#paint(fill, stroke, widthPx);
  }

  arrowhead(x, y, heading, sizePx, fill) {
    const [px, py] = this.camera.toScreen(x, y);
    this.context.beginPath();
    for (const [turn, reach] of [
      [0, 1],
      [2.4, 1],
      [Math.PI, 0.3],
      [-2.4, 1],
    ]) {
      const angle = heading + turn;
      this.context.lineTo(px + Math.cos(angle) * reach * sizePx, py - Math.sin(angle) * reach * sizePx);
    }
    this.#paint(fill);
  }

  text(text, x, y, colour, { sizePx = 11, upPx = 0, halo = true } = {}) {
    const [px, py] = this.camera.toScreen(x, y);
    const { context } = this;
    Object.assign(context, {
      font: `600 ${sizePx}px ${style.fontFamily}`,
      textAlign: "center",
      textBaseline: "middle",
    });
    Object.assign(context, { fillStyle: colour, strokeStyle: colours.floor, lineWidth: 3 });
    if (halo) context.strokeText(text, px, py - upPx);
    context.fillText(text, px, py - upPx);
  }

  faintly(opacity, draw) {
    this.context.globalAlpha = opacity;
    draw();
    this.context.globalAlpha = 1;
  }

  #paint(fill, stroke, widthPx) {
    if (fill) Object.assign(this.context, { fillStyle: fill }).fill();
    if (stroke) Object.assign(this.context, { strokeStyle: stroke, lineWidth: widthPx }).stroke();
  }
}
