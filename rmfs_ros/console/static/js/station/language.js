// Which language a station screen speaks: the one chosen on this tablet, else the site's, else the browser's.

import { byId, el, setText } from "../shared/dom.js";
import { TEXTS } from "../shared/texts.js";

const CHOICE = "rmfs_language";

/** Returns the texts, and fills in the page's header. */
export function chooseLanguage(siteLanguage) {
  const wishes = [localStorage.getItem(CHOICE), siteLanguage, ...navigator.languages.map((tag) => tag.split("-")[0])];
  const code = wishes.find((wish) => Object.hasOwn(TEXTS, wish)) ?? "en";
  const texts = TEXTS[code];
  document.documentElement.lang = code;
  const option = ([value, { language }]) => el("option", { value, selected: value === code }, language);
  byId("language").append(...Object.entries(TEXTS).map(option));
  byId("language").onchange = ({ target }) => {
    localStorage.setItem(CHOICE, target.value);
    location.reload();
  };
  byId("home").ariaLabel = texts.floor;
  setText(byId("link"), texts.link.connecting);
  return texts;
}
