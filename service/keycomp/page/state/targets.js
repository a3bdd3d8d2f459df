// Where the tables that a user brings go in the work.

/** @import { Draft, Path, Schemas, Tab, Work } from "../base/types.js" */
/** @import { Target } from "./intake.js" */
import { listAt, namesIn, valueAt, withValue } from "../base/paths.js";
import { wordsFor } from "../base/words.js";
import { renamed } from "./names.js";
import { sameByForm } from "./pairing.js";
import { takesFirstTab } from "./requests.js";

const NOT_IN_A_LINK = ["date", "artefact", "in_reference", "in_doe", "conditions"];

/** @type {(found: Schemas["Imported"], unit: string | undefined) => Draft} */
function comparisonIn({ comparison }, unit) {
  if (!comparison) throw new Error("This file holds no results.");
  if (unit && comparison.unit && unit !== comparison.unit) {
    throw new Error(`This table is in ${comparison.unit}, and the other results in ${unit}.`);
  }
  return comparison;
}

/**
 * Add a note on what a file held that has no place where it goes.
 * @type {(found: Schemas["Imported"], fields: string[]) => void}
 */
function noteLeftOut(found, fields) {
  if (!fields.length) return;
  const message = `These are not taken over: ${fields.map(wordsFor).join(", ")}.`;
  found.warnings.unshift({ code: "unused_option", message, point: null, lab: null });
}

/** @type {Target} */
export const NEW_RESULTS = {
  words: "results",
  options: {},
  place: (work, found) => ({ ...work, comparison: comparisonIn(found, undefined) }),
};

/** @type {Target} */
export const MORE_RESULTS = {
  words: "results",
  options: { kind: "comparison" },
  place(work, found) {
    const known = listAt(work, ["comparison", "results"]);
    let { results, unit, name: _, ...options } = comparisonIn(found, work.comparison?.unit);
    noteLeftOut(found, Object.keys(options));
    for (const [name, same] of sameByForm(namesIn(results, "point"), namesIn(known, "point"))) {
      results = renamed(results, "point", name, same);
    }
    return { ...work, comparison: { unit, ...work.comparison, results: [...known, ...results] } };
  },
};

/**
 * A table of degrees of equivalence, which has no use for dates, artefacts or marks.
 * @param {string} words
 * @param {(work: Work, entries: Draft[], name: string) => Work} put
 * @returns {Target}
 */
const equivalences = (words, put) => ({
  words,
  options: { kind: "comparison" },
  place(work, found, [file]) {
    const ofFirstTab = takesFirstTab(work.link ?? {}) ? work.comparison?.unit : undefined;
    const { results, unit } = comparisonIn(found, work.link?.unit ?? ofFirstTab);
    const given = listAt({ results }, ["results"]);
    noteLeftOut(
      found,
      NOT_IN_A_LINK.filter((field) => given.some((each) => each[field] != null)),
    );
    const entries = given.map((each) =>
      Object.fromEntries(Object.entries(each).filter(([field]) => !NOT_IN_A_LINK.includes(field))),
    );
    const placed = put(work, entries, file?.name.replace(/\.\w+$/, "") ?? "");
    return unit ? withValue(placed, ["link", "unit"], unit) : placed;
  },
});

export const KEY_TABLE = equivalences("the key comparison's table", (work, entries) =>
  withValue(work, ["link", "key"], entries),
);

/** @param {Path} path Of a link, or of a comparison of a network. */
export const regionalTable = (path) =>
  equivalences("a regional table", (work, regional) =>
    withValue(work, path, { ...valueAt(work, path), regional, regional_comparison: undefined }),
  );

/** A link becomes a network. */
export const FURTHER_TABLE = equivalences(
  "a further comparison's table",
  (work, regional, name) => {
    const { name: title, unit, coverage, key, ...own } = work.link;
    const first = { name: (takesFirstTab(own) && work.comparison?.name) || "Regional", ...own };
    const network = own.comparisons
      ? work.link
      : { name: title, unit, coverage, key, comparisons: [first] };
    const link = { ...network, comparisons: [...network.comparisons, { name, regional }] };
    return { ...work, link: JSON.parse(JSON.stringify(link)) };
  },
);

/** @type {Target} */
const BUDGET = { words: "a budget", options: { kind: "budget" }, place: (work) => work };

/** @type {Target} */
const PRINTED = {
  words: "a printed table",
  options: { kind: "printed" },
  place(work, { printed = [] }) {
    const ofLink = printed?.some(({ quantity }) => /^(linked|offset|cross)/.test(quantity));
    const fallback = work.comparison || !work.budget ? "comparison" : "budget";
    const subject = work.audit?.subject ?? (ofLink ? "link" : fallback);
    const all = [...listAt(work, ["audit", "printed"]), ...(printed ?? [])];
    return { ...work, audit: { ...work.audit, subject, printed: all } };
  },
};

/** @type {Record<Tab, Target>} What a drop or a paste means in each tab. */
export const TARGETS = { comparison: NEW_RESULTS, link: KEY_TABLE, budget: BUDGET, audit: PRINTED };
