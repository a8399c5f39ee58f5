// Asks how many units there were, when there were too few.

import { ask } from "../shared/dialogs.js";
import { button, el } from "../shared/dom.js";

/** Resolves to the quantity, or to null if the picker backs out. */
export async function askShortQuantity(pick, wording) {
  const max = pick.quantity - 1;
  const input = el("input", { type: "number", min: 0, max, value: 0, required: true, ariaLabel: "Units" });
  const step = (text, act) => Object.assign(button(text, act), { disabled: !max });
  const stepper = el(
    "div",
    { className: "stepper" },
    step("−", () => input.stepDown()),
    input,
    step("+", () => input.stepUp()),
  );
  // A scan ends with Enter, which must not report anything.
  stepper.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  const content = [
    el("p", {}, `Asked for: ${pick.quantity} × ${pick.sku}`),
    stepper,
    el("p", { className: "muted" }, wording.shortMeans),
  ];
  return (await ask(wording.shortQuestion, content, "Report")) ? input.valueAsNumber : null;
}
