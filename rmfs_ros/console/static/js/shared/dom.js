// Builds elements. Strings only ever become text nodes, so a user's `<b>` shows as typed.

export const byId = (id) => document.getElementById(id);

export function el(tag, properties = {}, ...children) {
  const { tone, ...rest } = properties;
  const element = Object.assign(document.createElement(tag), rest);
  if (tone) element.dataset.tone = tone;
  element.append(...children.filter((child) => child || child === 0));
  return element;
}

export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const button = (text, onclick, className = "") => el("button", { type: "button", onclick, className }, text);
/** For a button that gives way to another, such as Stop to Resume: the second half of a double tap does nothing. */
export const singleTap = (act) => (event) => event.detail < 2 && act();

export const badge = (text, tone) => el("span", { className: "badge", tone }, text);

export function setText(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

/** Shows an element with this text, or hides it if there is none. */
export function showText(element, text) {
  element.hidden = !text;
  setText(element, text || "");
}

const builtFrom = new WeakMap();

/** One child for each item. A child whose item is unchanged stays, so that a refresh does not swallow a tap on it. */
export function renderList(parent, items, build, whenEmpty = "") {
  const old = new Map([...parent.children].map((child) => [builtFrom.get(child), child]));
  const children = items.map((item) => {
    const key = JSON.stringify(item);
    const child = old.get(key) ?? build(item);
    old.delete(key);
    builtFrom.set(child, key);
    return child;
  });
  if (!items.length && whenEmpty) children.push(el("p", { className: "empty" }, whenEmpty));
  const kept = new Set(children);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  children.forEach((child, index) => {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  });
}
