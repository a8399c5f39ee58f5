// The card that describes what is selected on the map.

import { badge, button, el, renderList, singleTap } from "../shared/dom.js";

export class Card {
  #actions = {};

  constructor(frame, onClose) {
    this.head = el("div", { className: "row" });
    this.facts = el("dl", { className: "facts" });
    this.buttons = el("div", { className: "row actions" });
    this.onClose = onClose;
    this.element = el(
      "section",
      { className: "overlay card", id: "card", hidden: true },
      this.head,
      this.facts,
      this.buttons,
    );
    frame.append(this.element);
  }

  /** `facts` maps labels to texts, and `actions` the buttons' texts to functions. Empty ones are left out. */
  show(content) {
    this.element.hidden = !content;
    if (!content) return;
    const { title, state, tone, facts = {}, actions = {} } = content;
    this.#actions = actions;
    const parts = {
      title: () => el("h3", {}, title),
      state: () => (state ? badge(state, tone) : el("span")),
      spacer: () => el("span", { className: "spacer" }),
      close: () => Object.assign(button("×", this.onClose, "close"), { ariaLabel: "Close" }),
    };
    renderList(this.head, [["title", title], ["state", state], ["spacer"], ["close"]], ([part]) => parts[part]());
    const cells = Object.entries(facts).flatMap(([label, text]) =>
      text
        ? [
            ["dt", label],
            ["dd", text, label],
          ]
        : [],
    );
    renderList(this.facts, cells, ([tag, text]) => el(tag, {}, text));
    const offered = Object.keys(actions).filter((text) => actions[text]);
    this.buttons.hidden = !offered.length;
    renderList(this.buttons, offered, (text) =>
      button(
        text,
        singleTap(() => this.#actions[text]()),
      ),
    );
  }
}
