// The pack screen: split orders on the shelf, and those whose last part has come.

import { get, getPatiently, orderPath } from "../shared/api.js";
import { button, byId, el, renderList, setText, singleTap } from "../shared/dom.js";
import { count } from "../shared/format.js";
import { Live } from "../shared/live.js";

const COMPLETE_KEPT = 24;
const PARTS_DRAWN = 20;
const LINES_SHOWN = 8;

const floor = await getPatiently("/ui/floor");
const live = new Live(floor, { only: "packing", needs: (node) => ["station", "order_manager"].includes(node) });
// The stream drops a complete box after a while; here it stays until the packer has seen it.
const complete = new Map();
let announced = new Set();

live.onFrame = ({ packing }) => {
  if (!packing) return;
  const done = packing.boxes.filter((box) => box.complete);
  for (const box of done) if (!announced.has(box.order_id)) complete.set(box.order_id, box);
  announced = new Set(done.map((box) => box.order_id));
  for (const id of [...complete.keys()].slice(0, -COMPLETE_KEPT)) complete.delete(id);
  show();
};

function show() {
  const { boxes, packed } = live.state.packing;
  const waiting = boxes.filter((box) => !box.complete).sort((a, b) => a.place - b.place);
  setText(byId("packed"), `${count(packed, "split order")} complete so far`);
  renderList(byId("shelf"), waiting, boxCard, "No split order is waiting");
  renderList(byId("complete"), [...complete.values()], boxCard, "None");
}

function boxCard(box) {
  const { order_id, place, totes, totes_arrived } = box;
  const drawn = Math.min(PARTS_DRAWN, totes);
  const part = (_, index) => el("i", { className: index / drawn < totes_arrived / totes ? "here" : "" });
  const contents = el("ul", { className: "contents" });
  listContents(contents, order_id);
  const clear = () => complete.delete(order_id) && show();
  return el(
    "li",
    { className: box.complete ? "box complete" : "box" },
    el("p", { className: "place" }, el("small", {}, "Place"), place),
    el(
      "div",
      {},
      el("h3", {}, order_id),
      el("p", { className: "muted" }, progress(box)),
      el("p", { className: "parts" }, ...Array.from({ length: drawn }, part)),
    ),
    contents,
    box.complete && button("Packed", singleTap(clear)),
  );
}

function progress({ complete, totes, totes_arrived }) {
  if (complete) return `Complete: ${count(totes, "part")}`;
  // More totes are made as the rest of the order is assigned.
  return totes_arrived < totes ? `${totes_arrived} of ${totes} parts here` : `${totes_arrived} here, more to come`;
}

async function listContents(list, id) {
  const { lines } = await get(orderPath(id)).catch(() => ({ lines: [] }));
  const item = ({ sku, quantity, picked }) => {
    const share = picked && picked < quantity ? `${picked} of ${quantity}` : quantity;
    return el("li", { className: picked < quantity ? "" : "here" }, `${share} × ${sku}`);
  };
  list.append(...lines.slice(0, LINES_SHOWN).map(item));
  if (lines.length > LINES_SHOWN) list.append(el("li", {}, `and ${lines.length - LINES_SHOWN} more`));
}
