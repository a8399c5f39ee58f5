// The warehouse as the console's stream tells it, and whether that can still be believed.

import { get } from "./api.js";
import { byId, setText, showText } from "./dom.js";
import { duration } from "./format.js";
import { TEXTS } from "./texts.js";

const SILENT_AFTER_MS = 3000;
const RECONNECT_AFTER_MS = 6000;
const BY_NAME = ["robots", "pods", "stations", "walls"];

export class Live {
  /** Null until the first frame. */
  state = null;
  stale = true;
  onFrame = () => {};
  onStale = () => {};
  #source = null;
  #heardAt = performance.now();
  #openedAt = 0;

  /** `needs(node)` tells whether the page is worthless while that node is silent. */
  constructor(floor, { only, needs, texts = TEXTS.en.link }) {
    this.texts = texts;
    this.floor = JSON.stringify(floor);
    this.address = only ? `/ui/stream?only=${only}` : "/ui/stream";
    this.needs = needs;
    this.#open();
    setInterval(() => this.#watch(), 500);
    // A browser has six connections to a server; streams of hidden tabs would leave none for the stop button.
    document.addEventListener("visibilitychange", () => (document.hidden ? this.#source.close() : this.#open()));
  }

  #open() {
    if (this.#source) this.#reloadIfChanged();
    this.#source?.close();
    this.#openedAt = performance.now();
    this.#source = new EventSource(this.address);
    this.#source.onmessage = ({ data }) => this.#take(JSON.parse(data));
  }

  /** A restarted console may have another map, or another token. */
  async #reloadIfChanged() {
    const floor = await get("/ui/floor").catch(() => null);
    if (floor && JSON.stringify(floor) !== this.floor) location.reload();
  }

  #take(frame) {
    if (frame.whole && this.state) this.#reloadIfChanged();
    if (frame.whole) this.state = Object.fromEntries(BY_NAME.map((section) => [section, new Map()]));
    for (const [section, content] of Object.entries(frame)) {
      if (!BY_NAME.includes(section)) this.state[section] = content;
      else {
        for (const [name, entry] of Object.entries(content)) {
          if (entry) this.state[section].set(name, { ...entry, name });
          else this.state[section].delete(name);
        }
      }
    }
    this.#heardAt = performance.now();
    this.#watch();
    this.onFrame(frame);
  }

  #watch() {
    const now = performance.now();
    if (!document.hidden && now - Math.max(this.#heardAt, this.#openedAt) > RECONNECT_AFTER_MS) this.#open();
    const silence = now - this.#heardAt;
    const silentNodes = (this.state?.stale ?? []).filter(this.needs);
    let trouble = silentNodes.length ? this.texts.silent(silentNodes.join(", ")) : "";
    if (silence > SILENT_AFTER_MS) trouble = this.texts.noContact(duration(silence / 1000));
    if (!trouble && !this.state) return;
    showText(byId("stale"), trouble && this.texts.banner(trouble));
    document.body.classList.toggle("stale", Boolean(trouble));
    setText(byId("link"), trouble ? this.texts.stale : this.texts.live);
    byId("link").dataset.tone = trouble ? "bad" : "good";
    if (this.stale === Boolean(trouble)) return;
    this.stale = Boolean(trouble);
    this.onStale();
  }
}
