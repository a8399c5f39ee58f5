// What a shift lead can change about an open order.

import { orderPath, patch, post } from "../shared/api.js";
import { ask, toast } from "../shared/dialogs.js";
import { button, el } from "../shared/dom.js";

async function attempt(id, request, done) {
  try {
    toast(done(await request));
  } catch (error) {
    toast(`${id} is not changed: ${error.message}`, "bad");
  }
}

export const holdOrder = (id, held) =>
  attempt(id, patch(orderPath(id), { held }), () =>
    held ? `${id} is held, and its stock is free for other orders` : `${id} is released`,
  );

export async function finishShort(id, reason) {
  const warning = "What is in stock is picked, and the order ends without the rest. With none in stock, it is cancelled.";
  if (!(await ask(`Finish order ${id} short?`, [el("p", {}, reason), el("p", {}, warning)], "Finish short"))) return;
  await attempt(id, post(`${orderPath(id)}/finish-short`, {}), ({ lines }) => {
    const missing = lines.filter(({ short }) => short).map(({ sku, short }) => `${short} × ${sku}`);
    return `${id} goes without ${missing.join(", ")}`;
  });
}

/** Sends only what the user has changed, so that nobody else's change is undone. */
export async function editOrder({ order_id, priority, due_at_iso, lines }) {
  const field = (label, input) => el("label", {}, el("span", { className: "label" }, label), input);
  const dueBefore = due_at_iso?.slice(0, 16) ?? "";
  const rank = el("input", { type: "number", value: priority, required: true, title: "Higher goes first" });
  const due = el("input", { type: "datetime-local", value: dueBefore });
  const rows = el("div", { className: "order-lines" }, ...lines.map(lineRow));
  const content = [
    el("div", { className: "fields" }, field("Priority", rank), field("Due", due)),
    el("span", { className: "label" }, "Lines"),
    rows,
    button("Add a line", () => rows.appendChild(lineRow({ sku: "", quantity: 1 })).firstChild.focus()),
  ];
  if (!(await ask(`Change order ${order_id}`, content, "Save"))) return;
  const wanted = [...rows.children].map(({ children: [sku, units] }) => ({ sku: sku.value, quantity: +units.value }));
  const before = lines.map(({ sku, quantity }) => ({ sku, quantity }));
  const changes = {
    ...(+rank.value !== priority && { priority: +rank.value }),
    ...(due.value !== dueBefore && { due_at: due.value || null }),
    ...(JSON.stringify(wanted) !== JSON.stringify(before) && { lines: wanted }),
  };
  if (!Object.keys(changes).length) return;
  await attempt(order_id, patch(orderPath(order_id), changes), () => `${order_id} is changed`);
}

function lineRow({ sku, quantity, picked }) {
  const row = el(
    "div",
    { className: "row" },
    el("input", { value: sku, ariaLabel: "SKU", placeholder: "SKU", required: true, maxLength: 200 }),
    el("input", { type: "number", value: quantity, min: 1, ariaLabel: "Quantity", required: true }),
    picked > 0 && el("span", { className: "muted" }, `${picked} picked`),
    button("Remove", () => row.parentNode.children.length > 1 && row.remove()),
  );
  return row;
}
