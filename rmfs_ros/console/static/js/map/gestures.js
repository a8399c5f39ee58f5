// Drag, pinch, wheel, keys and tap.

const TAP_SLACK_PX = 7;
const KEY_STEP_PX = 60;

/** While `frame.wanted()`, a drag marks a rectangle instead: `frame.mark(corners, done)` gets it in metres. */
export function watchGestures(canvas, camera, onTap, frame) {
  const pointers = new Map();
  let travelled = 0;
  let anchor = null;
  const floorAt = (event) => camera.toFloor(event.offsetX, event.offsetY).map((value) => Math.round(value * 100) / 100);

  const grip = () => {
    const [a, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  };
  const note = (event) => pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });

  canvas.onpointerdown = (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    anchor = frame.wanted() && !pointers.size ? floorAt(event) : null;
    frame.mark(null);
    note(event);
  };
  canvas.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    note(event);
    const after = grip();
    travelled += Math.hypot(after.x - before.x, after.y - before.y);
    if (travelled < TAP_SLACK_PX) return;
    if (anchor) return frame.mark([anchor, floorAt(event)]);
    camera.pan(after.x - before.x, after.y - before.y);
    if (before.spread) camera.zoom(after.spread / before.spread, after.x, after.y);
  };
  canvas.onpointerup = (event) => {
    if (!pointers.delete(event.pointerId)) return;
    if (travelled < TAP_SLACK_PX) onTap(event.offsetX, event.offsetY);
    else if (anchor) frame.mark([anchor, floorAt(event)], true);
  };
  canvas.onpointercancel = (event) => {
    pointers.delete(event.pointerId);
    frame.mark(null);
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    camera.zoom(Math.exp(-pixels / (event.ctrlKey ? 150 : 500)), event.offsetX, event.offsetY);
  };

  const keys = {
    ArrowLeft: () => camera.pan(KEY_STEP_PX, 0),
    ArrowRight: () => camera.pan(-KEY_STEP_PX, 0),
    ArrowUp: () => camera.pan(0, KEY_STEP_PX),
    ArrowDown: () => camera.pan(0, -KEY_STEP_PX),
    "+": () => camera.zoom(1.5),
    "-": () => camera.zoom(1 / 1.5),
    0: () => camera.fit(),
  };
  canvas.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  };
}
