// The zones tab: closing and reopening the map's zones, and drawing one.

import { post } from "../shared/api.js";
import { toast } from "../shared/dialogs.js";
import { badge, button, byId, el, renderList, setText, singleTap } from "../shared/dom.js";

async function setZone(name, closed, corners = []) {
  try {
    const { message } = await post("/api/zones", { name, closed, corners });
    const text = `Zone ${name} is ${closed ? "closed" : "open"}${message && `; ${message}`}`;
    toast(text, message.includes("not yet clear") ? "warn" : "good");
  } catch (error) {
    toast(`Failed: ${error.message}`, "bad");
  }
}

export class Zones {
  constructor(live, map) {
    Object.assign(this, { live, map });
    byId("draw-zone").onsubmit = (event) => {
      event.preventDefault();
      map.onArea = map.onArea ? null : (corners) => this.#close(event.target, corners);
      this.show();
    };
  }

  #close(form, corners) {
    const taken = new Set(this.live.state.zones.map(({ name }) => name));
    let number = 1;
    while (taken.has(`area ${number}`)) number++;
    this.map.onArea = null;
    setZone(form.elements.zone.value.trim() || `area ${number}`, true, corners);
    form.reset();
  }

  show() {
    const drawing = Boolean(this.map.onArea);
    setText(byId("draw-zone").elements.draw, drawing ? "Cancel" : "Draw and close");
    const hint = drawing ? "Drag across the map. The area closes when you let go." : "Robots leave a closed zone.";
    setText(byId("zone-hint"), hint);
    this.map.frame.classList.toggle("drawing", drawing);
    const rows = this.live.state.zones.map((zone) => ({ ...zone, stale: this.live.stale }));
    renderList(byId("zones"), rows, row, "The map names no zone, and none is drawn");
  }
}

function condition({ closed, clear, stale }) {
  if (!closed) return badge("open");
  if (stale) return badge("not known", "warn");
  return clear ? badge("clear", "good") : badge("not clear", "bad");
}

function row(zone) {
  const { name, closed, robots } = zone;
  const inside = robots.length > 0 && el("p", {}, `In it: ${robots.join(", ")}`);
  const toggle = singleTap(() => setZone(name, !closed));
  const about = el("div", {}, el("b", {}, name), condition(zone), inside);
  return el("li", {}, about, button(closed ? "Reopen" : "Close", toggle));
}
