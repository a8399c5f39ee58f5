// The work at one station: shows the job at hand, and takes the worker's answer.

import { get, post } from "../shared/api.js";
import { byId, setText, showText } from "../shared/dom.js";
import { nameOf, showJob, wordingOf } from "./job.js";
import { askBreak, askCode, askCount, askQuantity } from "./questions.js";
import { watchScanner } from "./scanner.js";
import { Wall } from "./wall.js";

// A new job takes no answer at first: that would be the second half of a double tap or scan, meant for the last one.
const SETTLE_MS = 800;

export class Desk {
  #job = null;
  #bin = ""; // the worker's choice for the put at hand
  #answered = null; // a job's id
  #settled = false;
  #settling = 0;

  constructor(live, name, run, texts) {
    Object.assign(this, { live, name, run, texts, human: run.human_pickers });
    this.wall = new Wall(texts, name, this.human, (text, tone) => this.#say(text, tone));
    live.onFrame = live.onStale = () => this.#show();
    const whenReady = (act) => () => this.#ready && act(this.#job);
    byId("confirm").onclick = whenReady((job) => this.#confirm(job));
    byId("short").onclick = whenReady((job) => (job.kind === "count" ? this.#countOther(job) : this.#reportFewer(job)));
    byId("other").onclick = whenReady((job) =>
      job.withdrawn ? this.#answer(job, { quantity: 0 }) : this.#chooseBin(),
    );
    byId("break").onclick = () => this.#switchService();
    byId("desk").hidden = false;
    byId("verdict").hidden = byId("confirm").parentElement.hidden = byId("break").hidden = !this.human;
    if (this.human) watchScanner((code) => this.#onScan(code));
    this.#say(texts.prompt);
  }

  get #station() {
    return this.live.state?.stations.get(this.name);
  }

  get #ready() {
    return Boolean(
      this.human && !this.live.stale && this.#job && this.#settled && this.#answered !== this.#job.pick_id,
    );
  }

  #show() {
    const [station, texts] = [this.#station, this.texts];
    if (!station) return;
    const { pick, unanswered, next, coming, in_service } = station;
    const job = unanswered.length ? { ...unanswered[0], withdrawn: true, podGone: true } : pick;
    if (job?.pick_id !== this.#job?.pick_id) this.#begin(job);
    else if (job?.withdrawn !== this.#job?.withdrawn) this.#settle(); // other buttons are now under the finger
    this.#job = job;
    const tote = this.wall.show(this.live.state.walls.get(this.name), job, this.live.state.stock_work.loose);
    byId("job").hidden = !job;
    byId("waiting").hidden = Boolean(job);
    setText(byId("waiting-for"), idleText(texts, station));
    setText(byId("coming"), coming.length ? texts.coming(coming.join(", ")) : "");
    const brief = (each) => (each.kind === "count" ? `${texts.count.quantity}: ${nameOf(each)}` : inWords(each));
    setText(byId("next"), next.length ? texts.next(next.slice(0, 3).map(brief).join("  ·  ")) : "");
    setText(byId("break"), in_service ? texts.rest.take : texts.rest.end);
    showText(byId("notice"), this.human ? pick && !in_service && texts.closing : texts.simulated);
    const wording = wordingOf(texts, job ?? { kind: "pick" });
    showText(byId("withdrawn"), job?.withdrawn && (job.podGone ? wording.podGone : wording.withdrawn));
    this.#showAnswers(job, wording);
    if (job) showJob(texts, job, tote, this.#bin || job.bin || (this.#takesBin(job) && texts.anyBin));
  }

  #showAnswers(job, wording) {
    const texts = this.texts;
    const labels = job?.withdrawn
      ? { other: texts.none, short: job.quantity > 1 && texts.some, confirm: texts.all(job.quantity) }
      : {
          other: job && this.#takesBin(job) && texts.otherBin,
          short: wording.short,
          confirm: wording.confirm ?? texts.confirm,
        };
    for (const [id, label] of Object.entries(labels)) {
      showText(byId(id), label);
      byId(id).disabled = !this.#ready;
    }
    byId("confirm").classList.toggle("primary", !job?.withdrawn);
  }

  #takesBin(job) {
    return job.kind.startsWith("put") && (this.run.bins || Boolean(job.bin));
  }

  #begin(job) {
    const before = this.#job;
    if (this.human && before && this.#answered !== before.pick_id && !job?.podGone)
      this.#say(this.texts.elsewhere(nameOf(before)), "warn");
    else if (job?.kind === "count" && before?.kind !== "count") this.#say(this.texts.count.prompt);
    this.#bin = "";
    this.#settle();
  }

  #settle() {
    if (this.#job) document.querySelector("dialog[open]")?.close();
    this.#settled = false;
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => {
      this.#settled = true;
      this.#show();
    }, SETTLE_MS);
  }

  #onScan(code) {
    if (!this.live.stale && this.wall.takeScan(code, this.run.tote_prefix)) return;
    if (this.#ready) this.#confirm(this.#job, code);
    else this.#say(this.texts.notReady(code), "warn");
  }

  async #confirm(job, scanned = "") {
    const quantity = job.kind === "count" ? await askCount(this.texts, nameOf(job)) : job.quantity;
    if (quantity !== null) await this.#answer(job, { quantity, scanned });
  }

  async #reportFewer(job) {
    const wording = wordingOf(this.texts, job);
    const answer = await askQuantity(this.texts, wording, inWords(job), job.quantity - 1, !job.withdrawn);
    if (answer) await this.#answer(job, answer);
  }

  async #chooseBin() {
    this.#bin = (await askCode(this.texts, this.texts.whichBin)) ?? this.#bin;
    this.#show();
  }

  async #countOther({ pod }) {
    const code = await askCode(this.texts, this.texts.count.other);
    if (!code) return;
    await this.#try(async () => {
      const product = await get("/ui/product", { code });
      await post("/api/counts", { pod_id: pod, sku: product.sku, station: this.name });
      this.#say(this.texts.count.added(nameOf(product)), "good");
    });
  }

  async #switchService() {
    const { in_service } = this.#station;
    const release = in_service && (await askBreak(this.texts));
    document.activeElement?.blur();
    if (release === null) return;
    await this.#try(() => post("/ui/service", { station: this.name, in_service: !in_service, release }));
  }

  async #answer(job, answer) {
    if (answer.quantity && this.#takesBin(job) && !job.bin && !this.#bin) {
      await this.#chooseBin();
      if (!this.#bin) return;
    }
    const [texts, wording] = [this.texts, wordingOf(this.texts, job)];
    this.#answered = job.pick_id;
    document.activeElement?.blur();
    this.#show();
    try {
      const { changed } = await post("/ui/confirm", {
        station: this.name,
        pick_id: job.pick_id,
        bin: this.#bin,
        ...answer,
      });
      const done = (job.withdrawn && wording.doneLate) || wording.done;
      if (changed) this.#say(done(inWords({ ...job, ...answer }), job), "good");
      else this.#say(texts.repeated, "warn");
    } catch (error) {
      this.#answered = null;
      const wrongItem = error.status === 409 && answer.scanned;
      this.#say(wrongItem ? texts.wrongItem(answer.scanned) : texts.notConfirmed(error.message), "bad");
    }
    this.#show();
  }

  async #try(work) {
    await work().catch((error) => this.#say(this.texts.failed(error.message), "bad"));
  }

  #say(text, tone = "") {
    setText(byId("verdict"), text);
    byId("verdict").dataset.tone = tone;
    if (tone === "bad") navigator.vibrate?.([150, 80, 150]);
  }
}

const inWords = (job) => `${job.quantity} × ${nameOf(job)}`;

function idleText(texts, { in_service, pod, coming, open_picks }) {
  if (pod) return texts.podHere(pod);
  if (!in_service) return texts.outOfService;
  return coming.length || open_picks ? texts.waiting : texts.idle;
}
