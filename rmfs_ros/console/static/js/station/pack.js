// The pack screen: split orders on the shelf, and those whose last tote has come.

import { get, getPatiently, orderPath, post } from "../shared/api.js";
import { toast } from "../shared/dialogs.js";
import { button, byId, el, renderList, setText, showText, singleTap } from "../shared/dom.js";
import { Live } from "../shared/live.js";
import { chooseLanguage } from "./language.js";
import { watchScanner } from "./scanner.js";

const LINES_SHOWN = 8;

const floor = await getPatiently("/ui/floor");
const texts = chooseLanguage(floor.run.language);
const [words, human] = [texts.pack, floor.run.human_pickers];
const needs = (node) => node === "order_manager";
const live = new Live(floor, { only: "packing,stock_work", needs, texts: texts.link });
const names = new Map();
let scannedOrder = null;

document.title = words.title;
setText(byId("name"), words.title);
setText(byId("shelf-title"), words.shelf);
setText(byId("complete-title"), words.ready);
live.onFrame = show;
watchScanner((label) => {
  const box = live.state?.packing.boxes.find(({ parts }) => parts.some((part) => part.label === label));
  scannedOrder = box?.order_id;
  toast(box ? words.belongs(label, box.place) : words.unknown(label), box ? "good" : "bad");
  if (live.state) show();
  document.querySelector(".box.scanned")?.scrollIntoView({ block: "nearest" });
});

function show() {
  const { packing, stock_work } = live.state;
  const unasked = new Set(stock_work.loose.filter(({ asked }) => !asked).map(({ order_id }) => order_id));
  const boxes = packing.boxes
    .map((box) => ({ ...box, scanned: box.order_id === scannedOrder, loose: unasked.has(box.order_id) }))
    .sort((a, b) => a.place - b.place);
  const ended = boxes.filter((box) => box.complete || box.cancelled);
  const waiting = boxes.filter((box) => !ended.includes(box));
  setText(byId("packed"), words.soFar(packing.packed));
  showText(byId("unlisted"), packing.unlisted && words.more(packing.unlisted));
  showText(byId("notice"), human ? packing.full && words.full : words.simulated);
  renderList(byId("shelf"), waiting, boxCard, words.emptyShelf);
  renderList(byId("complete"), ended, boxCard, words.nothingReady);
}

function boxCard(box) {
  const { order_id, place, parts, complete, cancelled } = box;
  const contents = el("ul", { className: "contents" });
  if (!cancelled) listContents(contents, order_id);
  const act = (text, path) =>
    human &&
    button(
      text,
      singleTap(() => ask(path, order_id)),
    );
  return el(
    "li",
    { className: ["box", ...["complete", "cancelled", "scanned"].filter((state) => box[state])].join(" ") },
    el("p", { className: "place" }, el("small", {}, words.place), place),
    el("div", {}, el("h3", {}, order_id), el("p", { className: "muted" }, progress(box))),
    el("ul", { className: "parts" }, ...parts.map(toteRow)),
    contents,
    box.loose && act(words.putBack, "/api/put-backs"),
    (complete || cancelled) && act(complete ? words.packed : words.cleared, "/ui/packed"),
  );
}

async function ask(path, order_id) {
  document.activeElement?.blur();
  await post(path, { order_id }).catch((error) => toast(texts.failed(error.message), "bad"));
}

function toteRow(tote) {
  const name = tote.label ? `${tote.label} (${tote.station})` : words.tote(tote);
  const state = tote.destination ? words.units(tote.picked) : words.filling;
  return el("li", { className: tote.destination ? "here" : "" }, el("b", {}, name), el("span", {}, state));
}

function progress({ complete, cancelled, totes, totes_arrived }) {
  if (complete || cancelled) return complete ? words.complete(totes) : words.cancelled;
  // More totes are made as the rest of the order is assigned.
  return totes_arrived < totes ? words.arrived(totes_arrived, totes) : words.moreToCome(totes_arrived);
}

async function nameOf(sku) {
  if (!names.has(sku)) names.set(sku, (await get("/ui/product", { code: sku }).catch(() => ({}))).name);
  return names.get(sku) || sku;
}

async function listContents(list, id) {
  const { lines } = await get(orderPath(id)).catch(() => ({ lines: [] }));
  const item = async ({ sku, quantity, picked }) => {
    const share = picked < quantity ? words.share(picked, quantity) : quantity;
    return el("li", { className: picked < quantity ? "" : "here" }, `${share} × ${await nameOf(sku)}`);
  };
  list.append(...(await Promise.all(lines.slice(0, LINES_SHOWN).map(item))));
  if (lines.length > LINES_SHOWN) list.append(el("li", {}, words.more(lines.length - LINES_SHOWN)));
}
