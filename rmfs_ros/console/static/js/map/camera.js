// Which part of the floor is seen. The floor's y runs up, the screen's down.

const MARGIN_M = 0.8;
const LABELS_PX = 84; // of the stations, on both sides
const LEGEND_PX = 30;
const CLOSEST = 160; // pixels a metre

export class Camera {
  width = 1;
  height = 1;
  scale = 1;
  x = 0;
  y = 0;
  fitted = true;
  revision = 0;

  constructor(bounds) {
    this.bounds = bounds;
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    if (this.fitted) this.fit();
    this.revision++;
  }

  get fittingScale() {
    const { left, right, bottom, top } = this.bounds;
    const across = (this.width - LABELS_PX) / (right - left + 2 * MARGIN_M);
    const along = (this.height - LABELS_PX - LEGEND_PX) / (top - bottom + 2 * MARGIN_M);
    return Math.max(0.001, Math.min(across, along, CLOSEST));
  }

  fit() {
    const { left, right, bottom, top } = this.bounds;
    this.scale = this.fittingScale;
    this.lookAt((left + right) / 2, (bottom + top) / 2 - LEGEND_PX / 2 / this.scale);
    this.fitted = true;
  }

  /** The floor cannot be pushed out of sight. */
  lookAt(x, y) {
    const { left, right, bottom, top } = this.bounds;
    this.x = Math.min(right + MARGIN_M, Math.max(left - MARGIN_M, x));
    this.y = Math.min(top + MARGIN_M, Math.max(bottom - MARGIN_M, y));
    this.fitted = false;
    this.revision++;
  }

  pan(dx, dy) {
    this.lookAt(this.x - dx / this.scale, this.y + dy / this.scale);
  }

  /** What is under the given pixel stays there. */
  zoom(factor, px = this.width / 2, py = this.height / 2) {
    const [x, y] = this.toFloor(px, py);
    this.scale = Math.min(CLOSEST, Math.max(this.fittingScale / 2, this.scale * factor));
    this.lookAt(x - (px - this.width / 2) / this.scale, y + (py - this.height / 2) / this.scale);
  }

  toScreen(x, y) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 - (y - this.y) * this.scale];
  }

  toFloor(px, py) {
    return [this.x + (px - this.width / 2) / this.scale, this.y - (py - this.height / 2) / this.scale];
  }

  sees(x, y, marginM = 1) {
    const near = (offset, pixels) => Math.abs(offset) < pixels / 2 / this.scale + marginM;
    return near(x - this.x, this.width) && near(y - this.y, this.height);
  }
}
