// The tiles that say what to do: which product, from where, how many, and where to.

import { byId, setText, showText } from "../shared/dom.js";

const LONG_TEXT = { sku: 18, pod: 6, tote: 6, quantity: 4 };

export const nameOf = (job) => job.name || job.sku;

/** A put-back is worded like a put, but for what it says itself. */
export const wordingOf = (texts, { kind }) => (kind === "put_back" ? { ...texts.put, ...texts.put_back } : texts[kind]);

/** `tote` is the job's, while it stands on the wall. `bin` is empty where the site has none. */
export function showJob(texts, job, tote, bin) {
  const wording = wordingOf(texts, job);
  const targets = { pick: tote || !job.withdrawn ? job.slot : "–", count: texts.count.good };
  const tiles = {
    sku: [job.name ? texts.product : texts.sku, nameOf(job), job.name && job.sku],
    pod: [bin ? wording.bin : wording.pod, bin || job.pod, bin && texts.pod(job.pod)],
    quantity: [job.withdrawn ? texts.wasAskedFor : wording.quantity, job.kind === "count" ? "?" : job.quantity],
    tote: [
      wording.target,
      targets[job.kind] ?? job.order_id,
      job.kind === "pick" && [tote?.label, texts.order(job.order_id)].filter(Boolean).join(" · "),
    ],
  };
  for (const [id, [label, text, note]] of Object.entries(tiles)) {
    setText(byId(`${id}-label`), label);
    setText(byId(id), text);
    byId(id).classList.toggle("long", String(text).length > LONG_TEXT[id]);
    showText(byId(`${id}-note`), note);
  }
  byId("job").classList.toggle("named", Boolean(job.name));
  byId("job").dataset.kind = job.withdrawn ? "withdrawn" : job.kind;
  showPicture(job.pictured && `/ui/picture?${new URLSearchParams({ sku: job.sku })}`);
}

/** Never the picture of the job before, while the new one loads. */
function showPicture(address) {
  const picture = byId("picture");
  if (picture.getAttribute("src") === (address || null)) return;
  picture.hidden = true;
  picture.onload = () => (picture.hidden = false);
  if (address) picture.src = address;
  else picture.removeAttribute("src");
}
