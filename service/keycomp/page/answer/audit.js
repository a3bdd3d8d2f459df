// The answer of an audit: the verdicts, and the numbers that differ by their cause.

/** @import { Schemas } from "../base/types.js" */
import { h } from "../base/dom.js";
import { matched } from "../base/numbers.js";
import { wordsFor } from "../base/words.js";
import { help } from "../controls/fields.js";
import { card } from "./headlines.js";

const MOST_OF_A_CAUSE = 30;

/** @param {Schemas["AuditResult"]} answer */
export function auditView({ summary, causes, findings }) {
  const knownFirst = causes.toSorted((a, b) => Number(!a.explanation) - Number(!b.explanation));
  return [
    h(
      "dl",
      { class: "cards" },
      card("Differ", String(summary.differs), "beyond rounding", {
        kind: summary.differs ? "bad" : "good",
      }),
      card("Rounding", String(summary.rounding), "of the inputs explains them"),
      card("Agree", String(summary.agrees), "to the last digit"),
    ),
    knownFirst.map(({ message, findings: indexes }) => [
      h("h2", {}, message),
      h(
        "ul",
        { class: "differences" },
        indexes.slice(0, MOST_OF_A_CAUSE).map((index) => difference(findings[index])),
      ),
      indexes.length > MOST_OF_A_CAUSE &&
        help(`The report lists ${indexes.length - MOST_OF_A_CAUSE} more.`),
    ]),
  ];
}

/** @param {Schemas["Finding"] | undefined} finding */
function difference(finding) {
  if (!finding) return undefined;
  const { lab, other, point, quantity, field, printed, recomputed, allowance } = finding;
  const where = [lab ?? wordsFor(quantity), other, point, wordsFor(field).toLowerCase()]
    .filter(Boolean)
    .join(", ");
  const should = recomputed === null ? "no number" : matched(recomputed, allowance);
  return h(
    "li",
    {},
    h("span", {}, where),
    h("span", {}, h("del", {}, printed.replace("-", "−")), " ", h("ins", {}, should)),
  );
}
