// The replay's clock. It fetches clips ahead of need, and waits for one that is late.

import { get, pause } from "../shared/api.js";
import { Clip } from "./clip.js";

const FRAMES_A_SECOND = 15;
const RETRY_MS = 1000;

export class Player {
  playing = true;
  speed = 1;
  clip = null;
  failure = "";
  #next = null;
  #fetching = false;
  #lastFrame = null;
  #shown = {};

  constructor(start, end) {
    Object.assign(this, { start, end, t: start });
  }

  seek(t) {
    this.t = Math.min(this.end, Math.max(this.start, t));
  }

  toggle() {
    if (!this.playing && this.t >= this.end) this.seek(this.start);
    this.playing = !this.playing;
  }

  /** Moves on, and gives the scene; or nothing, if the last one still stands. */
  advance(now) {
    const elapsed = Math.min(0.5, (now - (this.#lastFrame ?? now)) / 1000);
    this.#lastFrame = now;
    const step = this.playing ? Math.max(0.1, this.speed / FRAMES_A_SECOND) : 0.1;
    if (this.playing && this.clip?.holds(this.t)) this.seek(this.t + elapsed * this.speed);
    if (this.t >= this.end) this.playing = false;
    if (this.#next?.holds(this.t)) [this.clip, this.#next] = [this.#next, null];

    if (!this.clip?.holds(this.t) || this.clip.step !== step) this.#fetch(this.t, step);
    else if (this.playing && this.clip.end < this.end && !this.#next?.holds(this.clip.end))
      this.#fetch(this.clip.end, step);

    if (!this.clip?.holds(this.t) || (this.#shown.t === this.t && this.#shown.clip === this.clip)) return null;
    this.#shown = { t: this.t, clip: this.clip };
    return this.clip.sceneAt(this.t);
  }

  async #fetch(start, step) {
    if (this.#fetching) return;
    this.#fetching = true;
    try {
      this.#next = new Clip(await get("/ui/replay/clip", { start, step }), step);
      this.failure = "";
    } catch (error) {
      this.failure = error.message;
      await pause(RETRY_MS);
    }
    this.#fetching = false;
  }
}
