// What an operator can ask for. Each request ends in a notice of what came of it.

import { orderPath, post, remove } from "../shared/api.js";
import { ask, toast } from "../shared/dialogs.js";
import { el } from "../shared/dom.js";

async function command(path, body, done) {
  try {
    const { message } = await post(path, body);
    toast(message ? `${done}; ${message}` : done, message ? "warn" : "good");
    return true;
  } catch (error) {
    toast(`Failed: ${error.message}`, "bad");
    return false;
  }
}

/** An empty name means the fleet. */
export const setStopped = (robot, stopped) =>
  command("/ui/stop", { robot, stopped }, `${robot || "The fleet"} is told to ${stopped ? "stop" : "go on"}`);

export const setLane = (start, end, closed) =>
  command("/ui/lane", { start, end, closed }, `The lane ${start} – ${end} is ${closed ? "closed" : "open"}`);

/** The text and the action of the button that takes a robot or a station out of service, or back in. */
export function serviceSwitch(kind, { name, in_service }) {
  const done = in_service ? `${name} finishes what it has in hand, and gets no more work` : `${name} is in service`;
  const act = () => command("/ui/service", { [kind]: name, in_service: !in_service }, done);
  return [in_service ? "Take out of service" : "Put in service", act];
}

export async function releaseStation(station) {
  const warning = el("p", {}, "Its pod leaves at once, so make sure that nobody is reaching into it.");
  if (!(await ask(`Hand the work of ${station} to the others?`, [warning], "Hand it on"))) return;
  await command("/ui/service", { station, in_service: false, release: true }, `${station} hands its work on`);
}

// It takes two steps, so that a double tap on Stop cannot start the fleet again.
export async function resumeFleet() {
  const warning = el("p", {}, "Robots that were stopped by name stay stopped when a stop of the fleet ends. Is the floor clear?");
  if (await ask("Resume all robots?", [warning], "Resume")) await setStopped("", false);
}

export async function cancelOrder(id) {
  const warning = el("p", {}, "Its stock is freed. This cannot be undone.");
  if (!(await ask(`Cancel order ${id}?`, [warning], "Cancel the order", "Keep it"))) return;
  try {
    const picked = (await remove(orderPath(id))).lines.filter((line) => line.picked);
    if (!picked.length) return toast(`${id} is cancelled; nothing had been picked`);
    const lines = picked.map((line) => el("p", {}, `${line.picked} × ${line.sku}`));
    if (await ask(`${id} is cancelled. These were already picked:`, lines, "Put them back", "Later"))
      await command("/api/put-backs", { order_id: id }, `The units of ${id} are to be put back`);
  } catch (error) {
    toast(`${id} is not cancelled: ${error.message}`, "bad");
  }
}
