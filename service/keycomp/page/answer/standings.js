// The answer of a comparison, a link or a network, in the one shape that its views need.

/** @import { Schemas } from "../base/types.js" */
/** @import { Answer } from "../state/answers.js" */

/**
 * Where one laboratory stands at one point.
 * @typedef {object} Standing
 * @property {string} name
 * @property {string} lab
 * @property {number} value
 * @property {number} [expanded]
 * @property {number | null} [score] En, or z where there is no uncertainty.
 * @property {boolean} isFilled It sets the reference value, or is a result of the key comparison.
 * @property {string} [group]
 */

/**
 * @typedef {object} PointView
 * @property {string | null} point
 * @property {{ label: string, quantity: Schemas["Quantity"] }[]} headlines
 * @property {{ label: string, test: Schemas["Consistency"] }[]} tests
 * @property {Standing[]} standings
 * @property {number} [band] The half-width of a band about zero.
 */

/** @type {(lab: string, d: Schemas["Quantity"], isFilled: boolean) => Standing} */
const standing = (lab, { value, expanded_uncertainty: expanded }, isFilled) => ({
  name: lab,
  lab,
  value,
  expanded,
  score: expanded ? value / expanded : null,
  isFilled,
});

/** @type {(point: Schemas["EquivalencePoint"]) => PointView} */
function ofComparison({
  point,
  reference_values: values,
  consistency,
  degrees_of_equivalence: labs,
  scores,
}) {
  const inside = new Set(labs.filter((d) => d.in_reference).map((d) => d.lab));
  return {
    point,
    headlines: values.map((quantity) => ({
      label: values.length > 1 ? `Reference value of ${quantity.artefact}` : "Reference value",
      quantity,
    })),
    tests: consistency ? [{ label: "The results", test: consistency }] : [],
    standings: scores
      ? scores.map(({ lab, difference, z }) => ({
          name: lab,
          lab,
          value: difference,
          score: z,
          isFilled: inside.has(lab) || !labs.length,
        }))
      : labs.map((d) => standing(d.lab, d, d.in_reference)),
    band: values.length === 1 ? values[0]?.expanded_uncertainty : undefined,
  };
}

/** @type {(point: Schemas["LinkPoint"]) => PointView} */
const ofLink = ({ point, offset, consistency, degrees_of_equivalence: labs }) => ({
  point,
  headlines: [{ label: "Offset, key minus regional", quantity: offset }],
  tests: consistency ? [{ label: "The linking laboratories", test: consistency }] : [],
  standings: labs.map((d) => standing(d.lab, d.key ?? d, d.linking)),
  band: offset.expanded_uncertainty,
});

/** @type {(point: Schemas["NetworkPoint"]) => PointView} */
function ofNetwork({ point, offsets, degrees_of_equivalence: labs }) {
  const key = labs[0]?.comparison;
  return {
    point,
    headlines: offsets.map((quantity) => ({ label: `Offset of ${quantity.name}`, quantity })),
    tests: offsets.flatMap(({ name, consistency: test }) =>
      test ? [{ label: `The link of ${name}`, test }] : [],
    ),
    standings: labs.map((d) => ({
      ...standing(d.lab, d, d.comparison === key),
      name: `${d.lab}, ${d.comparison}`,
      group: d.comparison,
    })),
  };
}

/** @type {Record<string, (point: any) => PointView>} */
const READERS = { comparison: ofComparison, link: ofLink, network: ofNetwork };

/** @type {(answer: Answer | null) => PointView[]} */
export const pointViews = (answer) => answer?.body.points.map(READERS[answer.kind]) ?? [];
