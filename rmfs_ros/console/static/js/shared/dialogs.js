// Questions and passing notices.

import { button, el } from "./dom.js";

const toasts = document.body.appendChild(el("div", { className: "toasts", role: "status" }));

export function toast(text, tone = "good") {
  const note = toasts.appendChild(el("p", { tone, onclick: () => note.remove() }, text));
  if (toasts.children.length > 3) toasts.firstChild.remove();
  setTimeout(() => note.remove(), tone === "good" ? 4000 : 15000);
}

/** Resolves to whether the user agreed. */
export function ask(title, content, yes, no = "Back") {
  const dialog = el("dialog");
  const agree = el("button", { className: "primary", value: "yes" }, yes);
  const choices = el("div", { className: "row" }, no && button(no, () => dialog.close()), agree);
  dialog.append(el("form", { method: "dialog" }, el("h3", {}, title), ...content, choices));
  document.body.appendChild(dialog).showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}
