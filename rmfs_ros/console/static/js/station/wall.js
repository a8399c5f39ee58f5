// The put wall: a slot for each tote, the lit one, and where finished totes go.

import { post } from "../shared/api.js";
import { button, byId, el, renderList, singleTap } from "../shared/dom.js";
import { askCode } from "./questions.js";

const SLOTS_ALWAYS_DRAWN = 24;

export class Wall {
  #totes = [];
  #lit = null;

  /** `say(text, tone)` tells the worker what came of a touch or a scan. */
  constructor(texts, station, human, say) {
    Object.assign(this, { texts, words: texts.wall, station, human, say });
    byId("wall").ariaLabel = this.words.title;
  }

  /** Returns the open tote that the job is for, if any. */
  show(wall, job, loose) {
    this.#totes = wall?.totes ?? [];
    const finished = this.#totes.filter(({ destination }) => destination);
    const open = this.#totes.filter(({ destination }) => !destination);
    this.#lit = open.find(({ tote }) => tote === job?.tote) ?? null;
    const source = job?.kind === "put_back" && finished.find(({ order_id }) => order_id === job.order_id);
    const litSlot = (source || this.#lit)?.slot;
    const size = Math.max(Math.min(wall?.slots ?? 0, SLOTS_ALWAYS_DRAWN), ...this.#totes.map(({ slot }) => slot));
    const slots = Array.from({ length: size }, (_, index) => {
      const inSlot = ({ slot }) => slot === index + 1;
      return { slot: index + 1, tote: finished.find(inSlot) ?? open.find(inSlot), lit: litSlot === index + 1 };
    });
    byId("wall").hidden = !wall;
    byId("wall").style.setProperty("--slots", size > 15 ? 12 : size);
    renderList(byId("wall"), slots, (slot) => this.#slot(slot));
    const inTheWay = finished.find(({ slot }) => slot === this.#lit?.slot);
    const tote = inTheWay ?? finished.at(-1);
    const unasked = loose.some(({ order_id, asked }) => order_id === tote?.order_id && !asked);
    renderList(byId("finished"), tote ? [{ tote, first: Boolean(inTheWay), unasked }] : [], (note) => this.#note(note));
    return this.#lit;
  }

  /** Whether the code was a tote's: a finished one is sent off, and a new one goes into the lit slot. */
  takeScan(label, prefix) {
    const known = this.#totes.findLast((tote) => tote.label === label);
    if (!known && !(prefix && label.startsWith(prefix))) return false;
    if (known?.destination) this.#sendOff(known);
    else if (known) this.say(this.words.scannedIn(label, known.slot), known === (this.#lit ?? known) ? "good" : "bad");
    else if (this.#lit) this.#label(this.#lit, label);
    else this.say(this.words.noSlot(label), "warn");
    return true;
  }

  #slot({ slot, tote, lit }) {
    const note = tote?.destination
      ? this.words.brief[tote.destination](tote.place)
      : tote && `${tote.picked}/${tote.units}`;
    const act = singleTap(() => (tote.destination ? this.#sendOff(tote) : this.#scanIn(tote)));
    const cell = button(el("b", {}, slot), act, lit ? "slot lit" : "slot");
    cell.append(el("small", {}, note));
    cell.dataset.state = tote ? tote.destination || "open" : "empty";
    return Object.assign(cell, { disabled: !tote || !this.human, ariaLabel: this.words.slot(slot) });
  }

  #note({ tote, first, unasked }) {
    const where = this.words.where[tote.destination](tote.place);
    const text = this.words[first ? "inTheWay" : "finished"](tote.slot, where);
    const about = el("small", {}, [tote.label, this.texts.order(tote.order_id)].filter(Boolean).join(" · "));
    const [putBack, sendOff] = [() => this.#putBack(tote), () => this.#sendOff(tote)].map(singleTap);
    return el(
      "div",
      { className: "row", tone: first || tote.destination === "put_back" ? "warn" : "good" },
      el("p", { className: "spacer" }, text, " ", about),
      unasked && button(this.words.putBack, putBack),
      button(this.words.sentOff, sendOff),
    );
  }

  async #scanIn(tote) {
    const label = await askCode(this.texts, this.words.scanTote(tote.slot));
    if (label) await this.#label(tote, label);
  }

  #label({ tote, slot }, label) {
    return this.#ask("/ui/label-tote", { tote, label }, this.words.scannedIn(label, slot), this.words.inUse(label));
  }

  #sendOff({ tote, slot }) {
    return this.#ask("/ui/send-tote", { tote }, this.words.sent(slot));
  }

  #putBack({ order_id }) {
    return this.#ask("/api/put-backs", { order_id, station: this.station }, this.words.putBackAsked);
  }

  async #ask(path, body, done, conflict) {
    document.activeElement?.blur();
    try {
      await post(path, body);
      this.say(done, "good");
    } catch (error) {
      this.say((error.status === 409 && conflict) || this.texts.failed(error.message), "bad");
    }
  }
}
