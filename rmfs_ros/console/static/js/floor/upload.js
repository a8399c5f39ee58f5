// Uploading a file of orders. Nothing is stored until the user has seen how it is read.

import { upload } from "../shared/api.js";
import { ask, toast } from "../shared/dialogs.js";
import { el } from "../shared/dom.js";
import { count, dateAndTime, linesText } from "../shared/format.js";

const COLUMNS = {
  order_id: "Order",
  sku: "SKU",
  quantity: "Quantity",
  placed_at: "Placed",
  due_at: "Due",
  priority: "Priority",
};
const RARER_COLUMNS = {
  placed_time: "Placed, time of day",
  due_time: "Due, time of day",
  shipped: "Shipped quantity",
  status: "Status",
};
const OPTIONS = {
  date_order: ["Dates", { dmy: "Day first", mdy: "Month first", ymd: "Year first" }],
  decimal: ["Decimal mark", { point: "Point", comma: "Comma" }],
  time_numbers: ["Times as numbers", { days: "A spreadsheet's dates", seconds: "Seconds" }],
  encoding: ["Code page", { cp1250: "Central European", cp1251: "Cyrillic", cp1252: "Western", cp932: "Japanese" }],
};
const AS_FOUND = "\n"; // no header is this, and "" says that there is no such column
const REFUSALS_SHOWN = 5;

export async function uploadOrders(file) {
  const query = { name: file.name };
  if (!(await preview(file, query))) return;
  try {
    const outcome = await upload("/ui/upload", query, file);
    const summary = `${file.name}: ${totals(outcome)}`;
    if (outcome.refused) await ask(summary, refusals(outcome, 50), "OK", null);
    else toast(summary);
  } catch (error) {
    toast(`The upload failed: ${error.message}. It is safe to upload the file again.`, "bad");
  }
}

/** Resolves to whether to store the file. The user's choices go into `query`. */
function preview(file, query) {
  const [fields, result] = [el("div"), el("div", { className: "result" }, "Reading…")];
  const agreed = ask(`Upload ${file.name}`, [fields, result], "Store these orders");
  const dialog = fields.closest("dialog");
  const store = dialog.querySelector("button.primary");
  dialog.className = "upload";
  let latest = 0;

  async function read() {
    const ticket = ++latest;
    store.disabled = true;
    const failed = ({ message }) => ({ question: message, headers: [], columns: {}, notes: [] });
    const reading = await upload("/ui/upload", { ...query, preview: true }, file).catch(failed);
    if (ticket !== latest) return;
    const focused = document.activeElement.name;
    fields.replaceChildren(...choices(reading, query, Boolean(fields.querySelector("details")?.open)));
    fields.querySelector(`[name="${focused}"]`)?.focus();
    result.replaceChildren(...findings(reading));
    store.disabled = Boolean(reading.question) || !(reading.created || reading.cancelled.length);
  }

  fields.onchange = ({ target }) => {
    if (target.value === AS_FOUND) delete query[target.name];
    else query[target.name] = target.value;
    read();
  };
  read();
  return agreed;
}

function choices({ headers, columns, question }, query, open) {
  const field = (name, label, asFound, entries) => {
    const options = [[AS_FOUND, asFound], ...entries].map(([value, text]) => el("option", { value }, text));
    const select = el("select", { name, ariaLabel: label }, ...options);
    select.value = query[name] ?? AS_FOUND;
    return el("label", {}, el("span", { className: "label" }, label), select);
  };
  const column = ([key, label]) => {
    const name = `column.${key}`;
    const found = name in query || key === "status" ? "As found" : columns[key] || "Not found";
    return field(name, label, found, [["", "None"], ...headers.map((header) => [header, header])]);
  };
  const option = ([name, [label, entries]]) => field(name, label, "As found", Object.entries(entries));
  const sheet = el("input", { name: "sheet", value: query.sheet ?? "", placeholder: "As found" });
  const rarer = [...Object.entries(RARER_COLUMNS).map(column), ...Object.entries(OPTIONS).map(option)];
  rarer.push(el("label", {}, el("span", { className: "label" }, "Sheet"), sheet));
  const grid = (children) => el("div", { className: "fields" }, ...children);
  const more = el("details", { open: open || Boolean(question) }, el("summary", {}, "More choices"), grid(rarer));
  return [grid(Object.entries(COLUMNS).map(column)), more];
}

function findings(reading) {
  const sentence = (text) => text[0].toUpperCase() + text.slice(1);
  const notes = el("ul", { className: "notes" }, ...reading.notes.map((note) => el("li", {}, sentence(note))));
  if (reading.question) return [el("p", { className: "question", role: "alert" }, reading.question), notes];
  const cancelled = reading.cancelled.length > 0 && `Cancelled in the file, and so also here: ${reading.cancelled.join(", ")}`;
  const row = (tag, cells) => el("tr", {}, ...cells.map((cell) => el(tag, {}, cell)));
  const rows = reading.orders.map(({ order_id, lines, placed_at_iso, due_at_iso, priority }) =>
    row("td", [order_id, linesText(lines), dateAndTime(placed_at_iso), dateAndTime(due_at_iso), priority || ""]),
  );
  const others = reading.created + reading.unchanged + reading.refused - rows.length;
  return [
    el("h4", {}, totals(reading)),
    notes,
    cancelled && el("p", { className: "question" }, cancelled),
    ...refusals(reading, REFUSALS_SHOWN),
    rows.length > 0 && el("table", {}, row("th", ["Order", "Lines", "Placed", "Due", "Priority"]), ...rows),
    others > 0 && el("p", { className: "muted" }, `and ${count(others, "more order")}`),
  ].filter(Boolean);
}

function totals({ created, unchanged, refused, cancelled }) {
  const others = { "known already": unchanged, refused, cancelled: cancelled.length };
  const parts = Object.entries(others).flatMap(([what, number]) => (number ? `${number} ${what}` : []));
  return [count(created, "new order"), ...parts].join(", ");
}

const refusals = ({ results }, most) =>
  results.slice(0, most).map(({ order_id, detail }) => el("p", { className: "refusal" }, `${order_id}: ${detail}`));
