// The report and the request of the tab that is on show.

import { asRefusal, call } from "../base/api.js";
import { kindOf, requestOf } from "./requests.js";
import { show, state } from "./store.js";

const KEPT_FOR_MS = 60_000;

/** @type {(blob: Blob, name: string) => void} */
function save(blob, name) {
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(blob),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_FOR_MS);
  show({ status: `Saved ${name}.` });
}

/** @type {(request: any, extension: string) => string} */
const fileName = (request, extension) =>
  `${String(request.name || kindOf(request))
    .replace(/[^\p{L}\p{N} .()-]+/gu, "_")
    .slice(0, 80)}.${extension}`;

/** @type {(request: object, query: Record<string, string>) => Promise<Response>} */
export function report(request, query) {
  const kind = kindOf(request);
  return call(kind === "comparison" ? "v1/report" : `v1/${kind}/report`, { body: request, query });
}

/** @type {(format: string, extension: string, query?: Record<string, string>) => Promise<void>} */
export async function saveReport(format, extension, query = {}) {
  const request = requestOf(state.work, state.tab);
  await saveFile(() => report(request, { format, ...query }), fileName(request, extension));
}

/** @param {string} kind */
export const saveTemplate = (kind) =>
  saveFile(() => call("v1/template", { query: { kind } }), `${kind}.xlsx`);

/** @type {(get: () => Promise<Response>, name: string) => Promise<void>} */
async function saveFile(get, name) {
  show({ status: `Writing ${name}…` });
  try {
    save(await (await get()).blob(), name);
  } catch (error) {
    show({ status: `${name} was not written. ${asRefusal(error).message}` });
  }
}

export function saveRequest() {
  const request = requestOf(state.work, state.tab);
  save(new Blob([JSON.stringify(request, null, 2)]), fileName(request, "json"));
}
