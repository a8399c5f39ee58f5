// The work at one station: shows the pick at hand, and takes the picker's answer.

import { post } from "../shared/api.js";
import { byId, setText, showText } from "../shared/dom.js";
import { watchScanner } from "./scanner.js";
import { askShortQuantity } from "./short.js";
import { WORDING } from "./wording.js";

// A new pick takes no answer at first: that would be the second half of a double tap or scan, meant for the last one.
const SETTLE_MS = 800;
const LONG_TEXT = { sku: 18, pod: 6, tote: 6, quantity: 4 };
const PROMPT = "Scan the item, or touch Confirm";

export class Desk {
  #pick = null;
  #answered = null; // a pick's id
  #settled = false;
  #settling = 0;

  constructor(live, { name, kind }, human) {
    Object.assign(this, { live, name, human, wording: WORDING[kind] });
    for (const [id, text] of Object.entries(this.wording.labels)) setText(byId(id), text);
    live.onFrame = live.onStale = () => this.#show();
    byId("confirm").onclick = () => this.#ready && this.#answer(this.#pick, this.#pick.quantity);
    byId("short").onclick = () => this.#reportShort(this.#pick);
    byId("desk").hidden = false;
    byId("verdict").hidden = byId("confirm").parentElement.hidden = !human;
    if (human) watchScanner((code) => this.#onScan(code));
    this.#say(PROMPT);
  }

  get #ready() {
    return Boolean(
      this.human && !this.live.stale && this.#pick && this.#settled && this.#answered !== this.#pick.pick_id,
    );
  }

  #show() {
    const station = this.live.state?.stations.get(this.name);
    if (!station) return;
    const { pick, next, coming } = station;
    if (pick?.pick_id !== this.#pick?.pick_id) this.#begin(pick);
    this.#pick = pick;
    byId("job").hidden = !pick;
    byId("waiting").hidden = Boolean(pick);
    byId("confirm").disabled = byId("short").disabled = !this.#ready;
    setText(byId("waiting-for"), idleText(station));
    setText(byId("coming"), coming.length ? `Coming: ${coming.join(", ")}` : "");
    const later = next.slice(0, 3).map(({ quantity, sku }) => `${quantity} × ${sku}`);
    setText(byId("next"), later.length ? `Next: ${later.join("  ·  ")}` : "");
    const simulated =
      "The pickers are simulated, so this screen only watches. Set stations.pickers to human to work here.";
    const closing = pick && !station.in_service && "This station closes when this pod is done.";
    showText(byId("notice"), this.human ? closing : simulated);
    if (!pick) return;
    const [tote, order] = this.wording.target(pick);
    for (const [id, text] of Object.entries({ sku: pick.sku, pod: pick.pod, quantity: pick.quantity, tote })) {
      setText(byId(id), text);
      byId(id).classList.toggle("long", String(text).length > LONG_TEXT[id]);
    }
    setText(byId("order"), order);
  }

  #begin(pick) {
    const withdrawn = this.human && this.#pick && this.#answered !== this.#pick.pick_id;
    if (withdrawn)
      this.#say(`${this.#pick.quantity} × ${this.#pick.sku} was withdrawn, or confirmed elsewhere`, "warn");
    document.querySelector("dialog[open]")?.close();
    this.#settled = false;
    clearTimeout(this.#settling);
    if (!pick) return;
    this.#settling = setTimeout(() => {
      this.#settled = true;
      this.#show();
    }, SETTLE_MS);
  }

  #onScan(scanned) {
    if (this.#ready) this.#answer(this.#pick, this.#pick.quantity, scanned);
    else this.#say(`The scan of ${scanned} was not counted: no pick was ready for it`, "warn");
  }

  async #reportShort(pick) {
    const quantity = await askShortQuantity(pick, this.wording);
    if (quantity !== null) await this.#answer(pick, quantity);
  }

  async #answer(pick, quantity, scanned = "") {
    this.#answered = pick.pick_id;
    document.activeElement?.blur();
    this.#show();
    try {
      const { changed } = await post("/ui/confirm", { station: this.name, pick_id: pick.pick_id, quantity, scanned });
      if (changed) this.#say(this.wording.done(pick, quantity), "good");
      else this.#say("This was confirmed already", "warn");
    } catch (error) {
      this.#answered = null;
      this.#say(`Not confirmed: ${error.message}`, "bad");
      navigator.vibrate?.([150, 80, 150]);
    }
    this.#show();
  }

  #say(text, tone = "") {
    setText(byId("verdict"), text);
    byId("verdict").dataset.tone = tone;
  }
}

function idleText({ in_service, pod, coming, open_picks }) {
  if (pod) return `Pod ${pod} is here`;
  if (!in_service) return "Out of service";
  return coming.length || open_picks ? "Waiting for a pod" : "Nothing to do";
}
