// The request and the answer as tables.

import { byId, fill, scrolling, table } from "./dom.js";

const MOST_ROWS = 2000;
const HEADINGS = {
  lab: "Laboratory", name: "Component", point: "Point", artefact: "Artefact", date: "Date", value: "Value",
  standard_uncertainty: "u", expanded_uncertainty: "U", coverage_factor: "k", type_a: "Type A", type_b: "Type B",
};
const LISTS = { results: "Results", components: "Components", regional: "Regional", key: "Key comparison" };

export function showRequest(request) {
  const lists = Object.keys(LISTS).filter((name) => Array.isArray(request[name]));
  fill(byId("as-read"), lists.map((name) => {
    const entries = request[name].slice(0, MOST_ROWS).map((entry) => entry ?? {});
    const present = new Set(entries.flatMap(Object.keys));
    const fields = [...new Set([...Object.keys(HEADINGS).filter((field) => present.has(field)), ...present])];
    const text = (value) => (typeof value === "object" && value ? JSON.stringify(value) : String(value ?? ""));
    const count = request[name].length > MOST_ROWS ? `the first ${MOST_ROWS} of ${request[name].length}` : entries.length;
    const made = table(
      `${LISTS[name]}${request.unit ? ` in ${request.unit}` : ""} (${count})`,
      fields.map((field) => HEADINGS[field] ?? field.replaceAll("_", " ")),
      entries.map((entry) => fields.map((field) => text(entry[field]))),
    );
    [...made.tBodies[0].rows].forEach((row, index) => { row.dataset.pointer = `/${name}/${index}`; });
    return made;
  }));
}

// As in the reports: the uncertainty to two significant digits, and the value to match.
export function matched(value, uncertainty) {
  if (!uncertainty) return String(Number(value.toPrecision(15)));
  const scientific = (digits) => ({ notation: "scientific", minimumSignificantDigits: digits, maximumSignificantDigits: digits });
  const exponent = (number, digits) => Number(number.toLocaleString("en", scientific(digits)).split("E")[1]);
  const place = exponent(uncertainty, 2) - 1;
  if (place < -9 || place > 5) {
    const digits = Math.min(exponent(value, 17) - place + 1, 21);
    return digits < 1 ? "0" : value.toLocaleString("en", scientific(digits)).replace("E", "e");
  }
  const decimals = Math.max(-place, 0);
  const shown = place > 0 ? Math.sign(value) * Math.round(Math.abs(value) / 10 ** place) * 10 ** place : value;
  const format = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return shown.toLocaleString("en", { ...format, useGrouping: false, signDisplay: "negative" });
}

export const twoDigits = (u) => matched(u, u);
const fixed = (number, decimals = 2) => (number == null ? "" : number.toFixed(decimals).replace(/^-(?=[0.]+$)/, ""));
const yesOrNo = (flag) => (flag ? "yes" : "no");
const QUANTITY = ["Value", "u", "U", "k"];
const quantity = (q) => [
  matched(q.value, q.expanded_uncertainty), twoDigits(q.standard_uncertainty),
  twoDigits(q.expanded_uncertainty), fixed(q.coverage_factor),
];

const FOLLOWING = {
  relative: {
    headings: ["Relative value", "Relative U"],
    cells: ({ relative }) => [matched(relative.value, relative.expanded_uncertainty), twoDigits(relative.expanded_uncertainty)],
  },
  cmc: { headings: ["CMC, consistent", "CMC, in quadrature"], cells: ({ cmc }) => [twoDigits(cmc.consistent), twoDigits(cmc.quadrature)] },
  zeta: { headings: ["z", "z′", "zeta"], cells: (lab) => [lab.z, lab.z_prime, lab.zeta].map((score) => fixed(score)) },
};

function equivalence(point, mark, heading) {
  const labs = point.degrees_of_equivalence;
  const asked = Object.keys(FOLLOWING).filter((name) => labs.some((lab) => name in lab));
  const made = table(
    "Degrees of equivalence (bold where |En| > 1)",
    ["Laboratory", ...QUANTITY, "En", heading, ...asked.flatMap((name) => FOLLOWING[name].headings)],
    labs.map((lab) => [lab.lab, ...quantity(lab), fixed(lab.en), yesOrNo(lab[mark]), ...asked.flatMap((name) => FOLLOWING[name].cells(lab))]),
  );
  labs.forEach((lab, row) => made.tBodies[0].rows[row].classList.toggle("flagged", Math.abs(lab.en) > 1));
  return made;
}

function scores(point) {
  const expanded = point.reference_values[0].expanded_uncertainty;
  const rows = point.scores.map((each) => [each.lab, matched(each.difference, expanded), fixed(each.z), fixed(each.z_prime)]);
  const made = table("Scores (bold where |z| > 2)", ["Laboratory", "Difference", "z", "z′"], rows);
  point.scores.forEach((each, row) => made.tBodies[0].rows[row].classList.toggle("flagged", Math.abs(each.z) > 2));
  return made;
}

function consistency({ consistency: test }) {
  if (!test) return [];
  const row = [fixed(test.chi_squared), String(test.dof), test.p_value.toPrecision(2), yesOrNo(test.consistent)];
  return [table("Consistency", ["χ²", "dof", "p", "Consistent"], [row])];
}

function matrix({ labs, value, expanded_uncertainty: expanded }) {
  const cell = (i, j) => (i === j ? "" : `${matched(value[i][j], expanded[i][j])} ± ${twoDigits(expanded[i][j])}`);
  const rows = labs.map((lab, i) => [lab, ...labs.map((_, j) => cell(i, j))]);
  return table("Matrix of equivalence: row minus column, ± U", ["Laboratory", ...labs], rows);
}

const TABLES = {
  comparison(point) {
    const hasDark = "dark_uncertainty" in point.reference_values[0];
    const rows = point.reference_values.map((each) =>
      [each.artefact ?? "–", ...quantity(each), ...(hasDark ? [twoDigits(each.dark_uncertainty)] : [])]);
    return [
      table("Reference values", ["Artefact", ...QUANTITY, ...(hasDark ? ["Dark uncertainty"] : [])], rows),
      ...consistency(point),
      ...(point.pairwise.labs.length ? [equivalence(point, "in_reference", "In reference"), matrix(point.pairwise)] : []),
      ...(point.scores ? [scores(point)] : []),
    ];
  },
  link: (point) => [
    table("Offset", ["Quantity", ...QUANTITY], [["Key − regional", ...quantity(point.offset)]]),
    ...consistency(point),
    table("Linking laboratories: key minus regional", ["Laboratory", ...QUANTITY, "Weight"],
      point.linking_labs.map((each) => [each.lab, ...quantity(each.difference), fixed(each.weight)])),
    equivalence(point, "linking", "Linking"),
  ],
  budget({ components, combined, monte_carlo: drawn, outputs, output_correlation: between }) {
    const rows = components.map((line) =>
      [line.name, twoDigits(line.standard_uncertainty), twoDigits(line.contribution), fixed(100 * line.share, 1)]);
    const tables = [
      table("Combined uncertainty", ["Quantity", ...QUANTITY], [["Combined", ...quantity(combined)]]),
      table("Components", ["Component", "u", "Contribution", "Share in %"], rows),
    ];
    if (outputs) {
      tables.push(table("Outputs, and their correlations", ["Output", ...QUANTITY, ...between.names],
        outputs.map((each, row) => [each.name, ...quantity(each.combined), ...between.matrix[row].map((r) => fixed(r, 3))])));
    }
    if (!drawn) return tables;
    const numbers = [drawn.value, drawn.standard_uncertainty, ...drawn.interval];
    const row = [...numbers.map((number) => matched(number, drawn.standard_uncertainty)), yesOrNo(drawn.gum_validated)];
    return [...tables, table("Monte Carlo", ["Value", "u", "From", "To", "Linear result validated"], [row])];
  },
};

export function showPoint(kind, point) {
  fill(byId("tables"), TABLES[kind](point).map(scrolling));
}
