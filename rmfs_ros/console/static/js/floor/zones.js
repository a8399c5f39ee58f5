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
    setText(byId("zone-hint"), drawing ? "Drag across the map. The area closes when you let go." : "Robots leave a closed zone, and none enters.");
    this.map.frame.classList.toggle("drawing", drawing);
    const rows = this.live.state.zones.map(({ name, closed, robots }) => ({ name, closed, robots, stale: this.live.stale }));
    renderList(byId("zones"), rows, row, "The map names no zone, and none is drawn");
  }
}

function row({ name, closed, robots, stale }) {
  const [state, tone] = !closed ? ["open"] : stale ? ["not known", "warn"] : robots.length ? ["not clear", "bad"] : ["clear", "good"];
  const about = el("div", {}, el("b", {}, name), badge(state, tone), robots.length > 0 && el("p", {}, `In it: ${robots.join(", ")}`));
  return el("li", {}, about, button(closed ? "Reopen" : "Close", singleTap(() => setZone(name, !closed))));
}
