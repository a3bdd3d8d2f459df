// The answer to the request that is on the screen. Only the latest call may set it.

/** @import { Path, Tab, Work } from "../base/types.js" */
import { asRefusal, callForJson } from "../base/api.js";
import { startsWith } from "../base/paths.js";
import { kindOf, pathOf, requestOf } from "./requests.js";
import { show, state } from "./store.js";

const ROUTES = {
  comparison: "v1/degrees-of-equivalence",
  link: "v1/link",
  network: "v1/network",
  budget: "v1/budget",
  audit: "v1/audit",
};

/** @typedef {{ kind: keyof typeof ROUTES, tab: Tab, body: any }} Answer */

export const outcome = {
  /** @type {"idle" | "waiting" | "answered" | "refused" | "cancelled"} */
  phase: "idle",
  /** @type {Answer | null} While waiting, it is still that of the request before. */
  answer: null,
  /** @type {Answer | null} The answer before the last change, to show what moved. */
  before: null,
  /** @type {{ message: string, path: Path }[]} */
  faults: [],
};

/** @type {{ work?: Work, tab?: Tab, json?: string }} */
let asked = {};
let running = new AbortController();

/** Call the service, if the request is not the one that it was last given. */
export function followRequest() {
  const { work, tab } = state;
  if (work === asked.work && tab === asked.tab) return;
  const request = requestOf(work, tab);
  const json = JSON.stringify(request);
  // A new blank changes no request, but moves the places of faults.
  const isSame = json === asked.json && tab === asked.tab && outcome.phase === "answered";
  asked = { work, tab, json };
  if (isSame) return;
  running.abort();
  if (!request || outcome.answer?.tab !== tab) forgetAnswers();
  Object.assign(outcome, { phase: request ? "waiting" : "idle", faults: [] });
  if (request) evaluate(work, tab, request);
}

/**
 * @param {Work} work
 * @param {Tab} tab
 * @param {object} request
 */
async function evaluate(work, tab, request) {
  running = new AbortController();
  const { signal } = running;
  const kind = kindOf(request);
  try {
    const body = await callForJson(ROUTES[kind], { body: request, signal });
    if (signal.aborted) return;
    const before = outcome.answer?.kind === kind ? outcome.answer : null;
    Object.assign(outcome, { phase: "answered", answer: { kind, tab, body }, before });
  } catch (error) {
    if (signal.aborted) return;
    outcome.phase = "refused";
    outcome.faults = asRefusal(error).faults.map(({ message, pointer }) => ({
      message,
      path: pathOf(work, tab, pointer),
    }));
  }
  show();
}

/** New data are not compared with what went before. */
export function forgetAnswers() {
  Object.assign(outcome, { answer: null, before: null });
  asked = { ...asked, json: undefined };
}

export function cancel() {
  if (outcome.phase !== "waiting") return;
  running.abort();
  outcome.phase = "cancelled";
  show({ focus: "ask-again" });
}

export function askAgain() {
  asked = {};
  show();
}

/**
 * Whether a refusal points at this part of the work, or into it.
 * @param {Path} path
 */
export const holdsFault = (path) => outcome.faults.some((fault) => startsWith(fault.path, path));

/**
 * Whether a refusal points at just this part. Its cells are then all marked.
 * @param {Path} path
 */
export const isFault = (path) =>
  outcome.faults.some((fault) => fault.path.length === path.length && startsWith(fault.path, path));
