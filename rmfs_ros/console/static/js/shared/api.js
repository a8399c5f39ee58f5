// Requests to the server. A refusal becomes an Error whose message is the server's own sentence.

import { byId, showText } from "./dom.js";

const PATIENCE_MS = 15000;
const UPLOAD_PATIENCE_MS = 300000;
const RETRY_MS = 2000;

async function request(path, options = {}, patience = PATIENCE_MS) {
  let response;
  try {
    response = await fetch(path, { ...options, cache: "no-store", signal: AbortSignal.timeout(patience) });
  } catch {
    throw new Error(`the server does not answer${options.method ? ", so this may not have been done" : ""}`);
  }
  if (response.status === 401) location.reload(); // brings the sign-in page
  const body = await response.json().catch(() => null);
  if (response.ok && body) return body;
  const { status } = response;
  throw Object.assign(new Error(body?.detail ?? `the server answered with status ${status}`), { status });
}

export const get = (path, query = {}) => request(`${path}?${new URLSearchParams(query)}`);

const sending = (method) => (path, body) =>
  request(path, { method, headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

export const post = sending("POST");

export const put = sending("PUT");

export const patch = sending("PATCH");

export const remove = (path) => request(path, { method: "DELETE" });

export const upload = (path, query, file) =>
  request(`${path}?${new URLSearchParams(query)}`, { method: "POST", body: file }, UPLOAD_PATIENCE_MS);

export const orderPath = (id) => `/api/orders/${encodeURIComponent(id)}`;

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** For what a page cannot do without: asks until it comes, and says so meanwhile. */
export async function getPatiently(path) {
  for (;;) {
    try {
      const body = await get(path);
      showText(byId("stale"), "");
      return body;
    } catch (error) {
      showText(byId("stale"), `No data yet: ${error.message}`);
      await pause(RETRY_MS);
    }
  }
}
