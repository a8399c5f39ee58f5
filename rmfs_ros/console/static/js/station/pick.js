// The pick and put screen: /pick lists the stations, and /pick?station=NAME works at one.

import { getPatiently } from "../shared/api.js";
import { byId, el, setText, showText } from "../shared/dom.js";
import { Live } from "../shared/live.js";
import { Desk } from "./desk.js";
import { WORDING } from "./wording.js";

const NEEDED_NODES = ["station", "order_manager", "task_allocator"];

const floor = await getPatiently("/ui/floor");
const wanted = new URLSearchParams(location.search).get("station");
const inUse = floor.stations.filter(({ kind }) => kind === "pick" || floor.run.replenishment);
const station = inUse.find(({ name }) => name === wanted);
const titleOf = ({ name, kind }) => `${WORDING[kind].title} ${name}`;

if (station) {
  document.title = titleOf(station);
  setText(byId("name"), titleOf(station));
  const live = new Live(floor, { only: "stations", needs: (node) => NEEDED_NODES.includes(node) });
  new Desk(live, station, floor.run.human_pickers);
} else {
  const link = (each) =>
    el("a", { className: "button", href: `/pick?${new URLSearchParams({ station: each.name })}` }, titleOf(each));
  setText(byId("name"), "Choose your station");
  showText(byId("notice"), wanted && `There is no station ${wanted}.`);
  byId("link").hidden = true;
  byId("chooser").hidden = false;
  byId("chooser").append(...inUse.map(link));
}
