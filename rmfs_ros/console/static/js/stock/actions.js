// What a shift lead can do about stock. Each request ends in a notice of what came of it.

import { post, put, remove } from "../shared/api.js";
import { ask, toast } from "../shared/dialogs.js";
import { el } from "../shared/dom.js";

const POD = { label: "Pod", required: true };
const STATION = { label: "Station", placeholder: "any" };

/** Resolves to the fields' values by name, or to null if the user backs out. */
async function askFor(title, explanation, fields, values, yes) {
  const inputs = Object.entries(fields).map(([name, { label, ...rest }]) => [
    label,
    el("input", { name, value: values[name] ?? "", maxLength: 200, ...rest }),
  ]);
  const labels = inputs.map(([label, input]) => el("label", {}, label, input));
  if (!(await ask(title, [el("p", { className: "muted" }, explanation), ...labels], yes))) return null;
  const valueOf = (input) => (input.type === "number" ? input.valueAsNumber : input.value.trim());
  return Object.fromEntries(inputs.map(([, input]) => [input.name, valueOf(input)]));
}

async function tell(request, done) {
  try {
    const { message } = await request;
    toast(message ? `${done}; ${message}` : done);
  } catch (error) {
    toast(`Failed: ${error.message}`, "bad");
  }
}

export async function setCount(known) {
  const fields = {
    pod_id: POD,
    sku: { label: "SKU", required: true },
    quantity: { label: "Good units", type: "number", min: 0, required: true, autofocus: Boolean(known.sku) },
    bin: { label: "Bin, if any" },
    reason: { label: "Reason", placeholder: "count" },
  };
  const count = await askFor("Set a count", "Its difference from the book becomes a movement.", fields, known, "Save");
  if (count) await tell(put("/api/stock", count), `Pod ${count.pod_id} holds ${count.quantity} × ${count.sku}`);
}

export async function countPod(known) {
  const fields = { pod_id: POD, sku: { label: "SKU", placeholder: "all" }, station: STATION };
  const wish = await askFor("Have a pod counted", "A robot brings it to a station.", fields, known, "Send for it");
  if (wish) await tell(post("/api/counts", wish), `Pod ${wish.pod_id} is to be counted`);
}

export async function addPod(known) {
  const fields = { pod_id: POD, waypoint: { label: "Storage place", required: true } };
  const hint = "Keep the robots stopped from setting it down until it is added. Counts or deliveries then fill it.";
  const pod = await askFor("Add a pod", hint, fields, known, "Add");
  if (pod) await tell(post("/api/pods", pod), `Pod ${pod.pod_id} stands at ${pod.waypoint}`);
}

export async function removePod(known) {
  const hint = "Take it off the floor first: its place counts as free at once. Its stock leaves the book.";
  const pod = await askFor("Remove a pod", hint, { pod_id: POD }, known, "Remove");
  if (pod) await tell(remove(`/api/pods/${encodeURIComponent(pod.pod_id)}`), `Pod ${pod.pod_id} is removed`);
}

export async function putBack(order_id, station) {
  const hint = "Its units must be at this station when the pods come.";
  const wish = await askFor(`Put back order ${order_id}`, hint, { station: STATION }, { station }, "Send for the pods");
  if (wish) await tell(post("/api/put-backs", { order_id, ...wish }), `The units of ${order_id} are to be put back`);
}
