// Who is in the reference value: whole laboratories, and single results.

/** @import { Draft } from "../base/types.js" */
import { listAt, namesIn, withValue } from "../base/paths.js";
import { isBlank } from "./requests.js";

/** @param {Draft} comparison */
const allLabs = (comparison) =>
  namesIn(
    listAt(comparison, ["results"]).filter((result) => !isBlank(result)),
    "lab",
  );

/** @type {(comparison: Draft, lab: string) => boolean} */
const isChosen = (comparison, lab) => comparison.reference?.labs?.includes(lab) ?? true;

/** @type {(comparison: Draft, result: Draft) => boolean} */
export const contributes = (comparison, result) =>
  result.in_reference !== false && isChosen(comparison, result.lab);

/** @type {(comparison: Draft, marks: (result: Draft) => boolean, inside: boolean) => Draft} */
function withMarks(comparison, marks, inside) {
  const results = listAt(comparison, ["results"]).map((result) =>
    marks(result) ? withValue(result, ["in_reference"], inside ? undefined : false) : result,
  );
  return { ...comparison, results };
}

/** @type {(comparison: Draft, labs: string[], chosen: boolean) => Draft} */
function withChosen(comparison, labs, chosen) {
  const all = allLabs(comparison);
  const kept = all.filter((lab) => (labs.includes(lab) ? chosen : isChosen(comparison, lab)));
  return withValue(
    comparison,
    ["reference", "labs"],
    kept.length === all.length ? undefined : kept,
  );
}

/**
 * Take laboratories into the reference value, or out of it, at all points.
 * @param {Draft} comparison
 * @param {string[]} labs
 * @param {boolean} inside
 */
export function withLabs(comparison, labs, inside) {
  const results = listAt(comparison, ["results"]);
  const notAllOut = new Set(
    results.filter((each) => each.in_reference !== false).map((each) => each.lab),
  );
  // Marks on single results stay, unless they would keep the whole laboratory out or in.
  /** @param {Draft} result */
  const isCleared = (result) =>
    labs.includes(result.lab) &&
    (inside ? !notAllOut.has(result.lab) : result.in_reference === true);
  return withChosen(withMarks(comparison, isCleared, true), labs, inside);
}

/**
 * Take some results of one laboratory into the reference value, or out of it.
 * @param {Draft} comparison
 * @param {Draft[]} results
 * @param {boolean} inside
 */
export function withResults(comparison, results, inside) {
  const { lab } = results[0];
  if (!inside || isChosen(comparison, lab)) {
    return withMarks(comparison, (result) => results.includes(result), inside);
  }
  const othersOut = withMarks(
    comparison,
    (each) => each.lab === lab && !results.includes(each),
    false,
  );
  return withChosen(
    withMarks(othersOut, (each) => results.includes(each), true),
    [lab],
    true,
  );
}
