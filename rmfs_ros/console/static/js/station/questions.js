// What the pick screen asks its worker. Each resolves to null if the worker backs out.

import { ask } from "../shared/dialogs.js";
import { button, el } from "../shared/dom.js";

const LARGEST_COUNT = 99999; // so that a scanned barcode cannot pass for a count

// A scan ends with Enter, which must not report anything.
const ignoreEnter = (event) => void (event.key === "Enter" && event.preventDefault());

function stepper(texts, limits) {
  const input = el("input", {
    type: "number",
    inputMode: "numeric",
    min: 0,
    required: true,
    ariaLabel: texts.units,
    ...limits,
  });
  const step = (text, act) => Object.assign(button(text, act), { disabled: !limits.max });
  const steps = [step("−", () => input.stepDown()), input, step("+", () => input.stepUp())];
  return [el("div", { className: "stepper", onkeydown: ignoreEnter }, ...steps), input];
}

function options(name, labels) {
  const option = ([value, text], index) =>
    el("label", {}, el("input", { type: "radio", name, value, checked: !index }), text);
  const group = el("div", { className: "options", onkeydown: ignoreEnter }, ...Object.entries(labels).map(option));
  return [group, () => group.querySelector(":checked").value];
}

/** Resolves to the quantity, and if `short` also to why there were too few. */
export async function askQuantity(texts, wording, what, most, short) {
  const [row, input] = stepper(texts, { max: most, value: 0 });
  const [reasons, reason] = options("reason", texts.reasons);
  const why = short ? [reasons, el("p", { className: "muted" }, wording.shortMeans)] : [];
  const agreed = await ask(
    wording.question,
    [el("p", {}, texts.askedFor(what)), row, ...why],
    texts.report,
    texts.back,
  );
  return agreed ? { quantity: input.valueAsNumber, reason: short ? reason() : "" } : null;
}

/** The book's number is not shown, so that the count is the worker's own. */
export async function askCount(texts, name) {
  const [row, input] = stepper(texts, { max: LARGEST_COUNT, autofocus: true });
  const agreed = await ask(texts.count.question, [el("p", {}, name), row], texts.report, texts.back);
  return agreed ? input.valueAsNumber : null;
}

/** A scanner's Enter or Tab answers it. */
export async function askCode(texts, question) {
  const input = el("input", {
    className: "code",
    required: true,
    maxLength: 200,
    pattern: ".*\\S.*",
    ariaLabel: question,
  });
  input.onkeydown = (event) => {
    if (event.key !== "Tab" || !input.value) return;
    event.preventDefault();
    input.form.querySelector(".primary").click();
  };
  return (await ask(question, [input], texts.save, texts.back)) ? input.value.trim() : null;
}

/** Resolves to whether the pod at hand is to leave at once. */
export async function askBreak(texts) {
  const { question, finish, release, means, take } = texts.rest;
  const [ways, way] = options("way", { finish, release });
  const agreed = await ask(question, [ways, el("p", { className: "muted" }, means)], take, texts.back);
  return agreed ? way() === "release" : null;
}
