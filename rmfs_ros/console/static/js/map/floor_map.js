// The map on its canvas: when to draw, and what was tapped.

import { button, el } from "../shared/dom.js";
import { drawScene } from "./actors.js";
import { Camera } from "./camera.js";
import { watchGestures } from "./gestures.js";
import { drawHeat } from "./heat.js";
import { Pen } from "./pen.js";
import { middle, Plan } from "./plan.js";
import { drawScenery } from "./scenery.js";
import { drawArea } from "./zones.js";

const FINGER_PX = 14;
const CARD_PX = 380;

export class FloorMap {
  scene = { robots: [], pods: [] };
  /** Null, or {kind: "robot" | "station" | "pod" | "lane", name, ...}. */
  selection = null;
  onSelect = () => {};
  /** While it is set, a drag draws a rectangle, and this gets its two corners. */
  onArea = null;
  #area = null;
  #heat = null;
  #drawn = {};

  /** `sceneAt(milliseconds)` is asked at each frame. While it gives the same object, nothing is drawn. */
  constructor(frame, map, sceneAt) {
    this.frame = frame;
    this.plan = new Plan(map);
    this.camera = new Camera(this.plan.bounds);
    this.plan.image?.picture.addEventListener("load", () => (this.#drawn = {}));
    const canvas = el("canvas", { tabIndex: 0, role: "img", ariaLabel: "The floor. Arrow keys pan, + and - zoom." });
    this.pen = new Pen(canvas, this.camera);
    this.backdrop = new Pen(el("canvas"), this.camera);
    frame.prepend(canvas, this.#zoomButtons());
    watchGestures(canvas, this.camera, (px, py) => this.select(this.#thingAt(px, py), px), {
      wanted: () => Boolean(this.onArea),
      mark: (corners, done) => {
        [this.#area, this.#drawn.scene] = [done ? null : corners, null];
        if (done) this.onArea?.(corners);
      },
    });
    const resize = () => this.camera.resize(Math.max(1, frame.clientWidth), Math.max(1, frame.clientHeight));
    new ResizeObserver(resize).observe(frame);
    resize();

    const onFrame = (now) => {
      requestAnimationFrame(onFrame);
      this.scene = sceneAt(now) ?? this.scene;
      this.#draw();
    };
    requestAnimationFrame(onFrame);
  }

  select(selection, tappedPx = Infinity) {
    this.selection = selection;
    const robot = selection?.kind === "robot" && this.scene.robots.find(({ name }) => name === selection.name);
    const [px] = robot ? this.camera.toScreen(robot.x, robot.y) : [tappedPx];
    // The card then goes to the other side.
    this.frame.classList.toggle("selected-left", px < Math.min(CARD_PX, this.camera.width / 2));
    this.onSelect();
  }

  /** Selects a robot and brings it into view. */
  findRobot(name) {
    const robot = this.scene.robots.find((candidate) => candidate.name === name);
    if (robot && !this.camera.sees(robot.x, robot.y, -1)) this.camera.lookAt(robot.x, robot.y);
    this.select({ kind: "robot", name });
  }

  showHeat(spots) {
    this.#heat = spots;
    this.#drawn = {};
  }

  #zoomButtons() {
    const named = (text, name, act) => Object.assign(button(text, act), { title: name, ariaLabel: name });
    return el(
      "div",
      { className: "overlay zoom" },
      named("−", "Zoom out", () => this.camera.zoom(1 / 1.5)),
      named("Fit", "Show the whole floor", () => this.camera.fit()),
      named("+", "Zoom in", () => this.camera.zoom(1.5)),
    );
  }

  #draw() {
    const { pen, backdrop, scene, selection } = this;
    const moved = this.#drawn.revision !== this.camera.revision;
    if (!moved && this.#drawn.scene === scene && this.#drawn.selection === selection) return;
    this.#drawn = { revision: this.camera.revision, scene, selection };
    if (moved) {
      backdrop.begin();
      drawScenery(backdrop, this.plan);
      if (this.#heat) drawHeat(backdrop, this.#heat);
    }
    pen.begin();
    const ratio = pen.context.getTransform().a;
    pen.context.drawImage(backdrop.canvas, 0, 0, backdrop.canvas.width / ratio, backdrop.canvas.height / ratio);
    drawScene(pen, this.plan, scene, selection, Boolean(this.#heat));
    if (this.#area) drawArea(pen, this.#area);
  }

  #thingAt(px, py) {
    const [x, y] = this.camera.toFloor(px, py);
    const nearest = (things, pointOf, reach) => {
      let best = null;
      for (const thing of things) {
        const [tx, ty] = pointOf(thing);
        const distance = Math.hypot(tx - x, ty - y);
        if (distance < reach) [best, reach] = [thing, distance];
      }
      return best;
    };
    const finger = Math.max(this.plan.podRadius, FINGER_PX / this.camera.scale);
    const robot = nearest(this.scene.robots, (each) => [each.x, each.y], finger);
    if (robot) return { kind: "robot", name: robot.name };
    const station = nearest(this.plan.stations, (each) => each.point, finger + 0.15);
    if (station) return { kind: "station", name: station.name, point: station.point };
    const pod = nearest(this.scene.pods, (each) => each.point, this.plan.podRadius);
    if (pod) return { kind: "pod", name: pod.name };
    const lane = nearest(this.plan.lanes, (each) => middle(each.ends), finger + 0.15);
    return lane && { kind: "lane", ...lane };
  }
}
