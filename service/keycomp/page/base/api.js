// Calls to the public API. The key stays in memory, and goes with the page.

/** @import { Schemas } from "./types.js" */

export const access = { key: "", isNeeded: false };

export class Refusal extends Error {
  /** @param {Partial<Schemas["Problem"]> & { detail: string }} problem */
  constructor(problem) {
    super(problem.detail);
    this.faults = problem.errors?.length
      ? problem.errors
      : [{ pointer: "", message: problem.detail }];
    this.layouts = problem.layouts ?? [];
    this.questions = problem.questions ?? [];
  }
}

/** @param {unknown} error */
export const asRefusal = (error) =>
  error instanceof Refusal
    ? error
    : new Refusal({ detail: error instanceof Error ? error.message : String(error) });

/**
 * POST a body, or GET without one. The service stops a heavy call whose signal is aborted.
 * @param {string} path
 * @param {{ body?: object, query?: Record<string, string>, signal?: AbortSignal }} [options]
 */
export async function call(path, { body, query, signal } = {}) {
  const search = String(new URLSearchParams(query));
  const response = await fetch(search ? `${path}?${search}` : path, {
    method: body ? "POST" : "GET",
    body: body instanceof FormData ? body : JSON.stringify(body),
    headers: access.key ? { "X-API-Key": access.key } : {},
    signal,
  }).catch(() => {
    throw new Refusal({ detail: "The service cannot be reached." });
  });
  if (response.ok) return response;
  if (response.status === 401) access.isNeeded = true;
  const problem = await response.json().catch(() => ({}));
  throw new Refusal({ detail: `The service answered ${response.status}.`, ...problem });
}

/** @type {(...given: Parameters<typeof call>) => Promise<any>} */
export const callForJson = async (...given) => (await call(...given)).json();
