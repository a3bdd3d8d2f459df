// From the work to the request of each tab, and from a request back to the work.

/** @import { Draft, Path, Tab, Work } from "../base/types.js" */
import { listAt, valueAt } from "../base/paths.js";

export const UNCERTAINTIES = ["standard_uncertainty", "expanded_uncertainty", "type_a", "type_b"];
const LISTS_OF_RESULTS = ["results", "key", "regional"];

/**
 * A blank only holds a place in the grid, for a laboratory or a point with no result yet.
 * @param {Draft} entry
 */
export const isBlank = (entry) =>
  ["value", ...UNCERTAINTIES].every((field) => entry?.[field] == null);

/**
 * A link, or a network's comparison, with no results of its own takes those of the first tab.
 * @param {Draft} link
 */
export const takesFirstTab = (link) =>
  !link.regional && !link.regional_comparison && !link.comparisons;

/** @type {(draft: Draft) => Draft} */
function withoutBlanks(draft) {
  const request = { ...draft };
  for (const name of LISTS_OF_RESULTS.filter((each) => Array.isArray(draft[each]))) {
    request[name] = listAt(draft, [name]).filter((entry) => !isBlank(entry));
  }
  if (draft.regional_comparison)
    request.regional_comparison = withoutBlanks(draft.regional_comparison);
  return request;
}

/** @type {(work: Work) => Draft} */
function linkRequest({ link, comparison }) {
  const branches = link.comparisons ? listAt(link, ["comparisons"]) : [link];
  if (!branches.some(takesFirstTab)) {
    return withoutBlanks({
      ...link,
      ...(link.comparisons && { comparisons: branches.map(withoutBlanks) }),
    });
  }
  if (!comparison) return undefined;
  const whole = branches.map((each) =>
    withoutBlanks(takesFirstTab(each) ? { ...each, regional_comparison: comparison } : each),
  );
  const shared = { name: comparison.name, unit: comparison.unit, coverage: comparison.coverage };
  return {
    ...shared,
    ...(link.comparisons ? { ...withoutBlanks(link), comparisons: whole } : whole[0]),
  };
}

/**
 * What a tab sends, or undefined while it has too little to send.
 * @param {Work} work
 * @param {Tab} tab
 * @returns {Draft}
 */
export function requestOf(work, tab) {
  if (!work[tab]) return undefined;
  if (tab === "link") return linkRequest(work);
  if (tab !== "audit") {
    const request = withoutBlanks(work[tab]);
    return listAt(request, [tab === "budget" ? "components" : "results"]).length
      ? request
      : undefined;
  }
  const { subject, ...audit } = work.audit;
  const audited = subject && requestOf(work, subject);
  return audited && audit.printed && { [subject]: audited, ...audit };
}

/** @param {Draft} request */
export function kindOf(request) {
  if (request.printed) return "audit";
  if (request.comparisons) return "network";
  if (request.key) return "link";
  return request.components ? "budget" : "comparison";
}

/**
 * The work with this request in it, and the tab that shows it.
 * @param {Work} work
 * @param {Draft} request
 * @returns {{ work: Work, tab: Tab }}
 */
export function withRequest(work, request) {
  const kind = kindOf(request);
  if (kind === "audit") {
    const { comparison, link, budget, ...audit } = request;
    const inner = withRequest(work, comparison ?? link ?? budget ?? {});
    return { work: { ...inner.work, audit: { ...audit, subject: inner.tab } }, tab: "audit" };
  }
  if (kind === "comparison" || kind === "budget")
    return { work: { ...work, [kind]: request }, tab: kind };
  const { regional_comparison: whole, ...link } = request;
  return { work: { ...work, link, comparison: whole ?? work.comparison }, tab: "link" };
}

/**
 * The part of the work that a JSON pointer into a tab's request leads to.
 * @param {Work} work
 * @param {Tab} tab
 * @param {string} pointer
 */
export function pathOf(work, tab, pointer) {
  /** @type {Path} */
  let path = [tab];
  for (const step of pointer.split("/").slice(1)) {
    const key = step.replaceAll("~1", "/").replaceAll("~0", "~");
    const here = valueAt(work, path);
    if (Array.isArray(here)) path = [...path, indexAmongAll(here, path, Number(key))];
    else if (path.length === 1 && path[0] === "audit" && key === here.subject) path = [key];
    else if (key === "regional_comparison" && takesFirstTab(here)) path = ["comparison"];
    else path = [...path, key];
  }
  return path;
}

/** @type {(list: Draft[], path: Path, indexAsSent: number) => number} */
function indexAmongAll(list, path, indexAsSent) {
  if (!LISTS_OF_RESULTS.includes(String(path.at(-1)))) return indexAsSent;
  return [...list.keys()].filter((index) => !isBlank(list[index]))[indexAsSent] ?? indexAsSent;
}
