// A list of results as laboratories by points, and the changes that its cells make.

/** @import { Draft } from "../base/types.js" */
import { typedNumber } from "../base/numbers.js";
import { distinct, withValue } from "../base/paths.js";
import { isBlank, UNCERTAINTIES } from "../state/requests.js";

/**
 * One visit of an artefact to a laboratory.
 * @typedef {object} Row
 * @property {string} [lab]
 * @property {string} [artefact]
 * @property {number} repeat How many rows of this laboratory and artefact stand above it.
 * @property {Map<string | undefined, number>} indexes Of its results, by their points.
 */

/** @param {Draft[]} results */
export function rowsOf(results) {
  /** @type {Map<string, Row>} */
  const rows = new Map();
  results.forEach((result, index) => {
    const { lab, artefact, point } = result ?? {};
    for (let repeat = 0; ; repeat += 1) {
      const key = `${lab}\n${artefact ?? ""}\n${repeat}`;
      const row = rows.get(key) ?? {
        lab,
        artefact: artefact ?? undefined,
        repeat,
        indexes: new Map(),
      };
      if (row.indexes.has(point ?? undefined)) continue;
      rows.set(key, row);
      row.indexes.set(point ?? undefined, index);
      return;
    }
  });
  return [...rows.values()];
}

/** @type {(results: Draft[]) => (string | undefined)[]} */
export const pointsOf = (results) =>
  results.length ? distinct(results.map((each) => each?.point ?? undefined)) : [undefined];

/** @type {(results: Draft[], row: Row) => Draft[]} */
export const resultsOf = (results, row) =>
  [...row.indexes.values()].map((index) => results[index] ?? {});

/**
 * The factor that a result's uncertainty is stated with: 1 for a standard uncertainty.
 * @param {Draft} result
 */
export function factorOf(result) {
  if (result.coverage_factor != null) return result.coverage_factor;
  return UNCERTAINTIES.some((field) => result[field] != null) ? 1 : undefined;
}

/**
 * The one value that these results have, if they agree.
 * @param {Draft[]} results
 * @param {(result: Draft) => Draft} read
 * @returns {{ value?: Draft, differs: boolean }}
 */
export function common(results, read) {
  const values = distinct(results.map((each) => read(each ?? {})).filter((value) => value != null));
  return { value: values.length === 1 ? values[0] : undefined, differs: values.length > 1 };
}

/**
 * Type A and type B stand in one cell, with a slash between them.
 * @param {Draft} result
 */
export function uncertaintyText(result) {
  if (result.type_a != null || result.type_b != null)
    return `${result.type_a ?? ""} / ${result.type_b ?? ""}`;
  return String(result.expanded_uncertainty ?? result.standard_uncertainty ?? "");
}

/** @type {(result: Draft, text: string, factor: Draft) => Draft} */
export function withUncertainty(result, text, factor) {
  const { standard_uncertainty, expanded_uncertainty, coverage_factor, type_a, type_b, ...rest } =
    result;
  const [first = "", second] = text.split("/");
  if (second !== undefined)
    return { ...rest, type_a: typedNumber(first), type_b: typedNumber(second) };
  if (!text) return isBlank(rest) && factor != null ? { ...rest, coverage_factor: factor } : rest;
  if (factor === 1) return { ...rest, standard_uncertainty: typedNumber(text) };
  // With no factor yet, the service asks for one. It is never assumed.
  return withValue(
    { ...rest, expanded_uncertainty: typedNumber(text) },
    ["coverage_factor"],
    factor,
  );
}

/**
 * The results with one changed, or added where the row has none at that point.
 * @param {Draft[]} results
 * @param {Row} row
 * @param {string | undefined} point
 * @param {(result: Draft) => Draft} edit
 */
export function withResult(results, row, point, edit) {
  const index = row.indexes.get(point);
  if (index !== undefined) return results.with(index, edit(results[index] ?? {}));
  const own = resultsOf(results, row);
  const named = JSON.parse(JSON.stringify({ lab: row.lab, artefact: row.artefact, point }));
  // A repeat keeps its row only if the rows above it hold their places at this point too.
  const above = results.filter((each) =>
    ["lab", "artefact", "point"].every((field) => (each?.[field] ?? undefined) === named[field]),
  );
  const blanks = Array.from({ length: Math.max(0, row.repeat - above.length) }, () => named);
  const dated = withValue(named, ["date"], common(own, (each) => each.date).value);
  return [...results, ...blanks, edit(dated ?? {})];
}

/** @type {(results: Draft[], row: Row, edit: (result: Draft) => Draft) => Draft[]} */
export function withRow(results, row, edit) {
  const indexes = new Set(row.indexes.values());
  if (!indexes.size) return withResult(results, row, pointsOf(results)[0], edit);
  return results.map((result, index) => (indexes.has(index) ? edit(result ?? {}) : result));
}
