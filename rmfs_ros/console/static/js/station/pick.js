// The pick and put screen: /pick lists the stations, and /pick?station=NAME works at one.

import { getPatiently } from "../shared/api.js";
import { byId, el, setText, showText } from "../shared/dom.js";
import { Live } from "../shared/live.js";
import { Desk } from "./desk.js";
import { chooseLanguage } from "./language.js";

const NEEDED_NODES = ["station", "order_manager", "task_allocator"];

const floor = await getPatiently("/ui/floor");
const texts = chooseLanguage(floor.run.language);
const wanted = new URLSearchParams(location.search).get("station");
const inUse = floor.stations.filter(({ kind }) => kind === "pick" || floor.run.replenishment);
const station = inUse.find(({ name }) => name === wanted);
const titleOf = ({ name, kind }) => `${texts[kind].title} ${name}`;

setText(byId("stations"), texts.stations);
if (station) {
  document.title = titleOf(station);
  setText(byId("name"), titleOf(station));
  const needs = (node) => NEEDED_NODES.includes(node);
  const live = new Live(floor, { only: "stations,walls,stock_work", needs, texts: texts.link });
  new Desk(live, station.name, floor.run, texts);
} else {
  const link = (each) =>
    el("a", { className: "button", href: `/pick?${new URLSearchParams({ station: each.name })}` }, titleOf(each));
  setText(byId("name"), texts.choose);
  showText(byId("notice"), wanted && texts.noStation(wanted));
  byId("link").hidden = true;
  byId("chooser").hidden = false;
  byId("chooser").append(...inUse.map(link));
}
