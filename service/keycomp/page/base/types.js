// Types alone. Those of the answers come from openapi.json.

/** @typedef {import("contract").components["schemas"]} Schemas */
/** @typedef {any} Draft A request or a part of one. While it is edited, it may hold anything. */
/** @typedef {(string | number)[]} Path The keys that lead from the work to a part of it. */
/** @typedef {"comparison" | "link" | "budget" | "audit"} Tab */
/** @typedef {Partial<Record<Tab, Draft>>} Work What each tab's request is made from. */

export {};
