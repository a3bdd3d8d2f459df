// An audit's differences, grouped by their cause.

import { byId, element, fill, scrolling, table } from "../dom.js";
import { twoDigits } from "../tables.js";

const MOST_ROWS = 200;
const HEADINGS = ["Table", "Point", "Laboratory", "Other", "Number", "Printed", "Recomputed", "Allowance"];

export function showAudit({ summary, causes, findings }) {
  const row = (found) => [
    ...[found.table, found.point, found.lab, found.other].map((text) => text ?? ""),
    `${found.quantity}: ${found.field}`.replaceAll("_", " "),
    found.printed,
    found.recomputed?.toPrecision(Math.min(17, Math.max(4, found.printed.length))) ?? "none",
    twoDigits(found.allowance),
  ];
  const namedFirst = causes.toSorted((a, b) => !a.explanation - !b.explanation);
  fill(byId("audit-causes"), [
    element("p", {}, element("strong", {}, `${summary.differs} differ. `), `${summary.rounding} are within the rounding of the inputs, and ${summary.agrees} agree.`),
    ...namedFirst.map((cause) => {
      const caption = cause.findings.length > MOST_ROWS ? `The worst ${MOST_ROWS} of ${cause.findings.length}` : "The worst first";
      const made = table(caption, HEADINGS, cause.findings.slice(0, MOST_ROWS).map((index) => row(findings[index])));
      return element("details", { open: cause === namedFirst[0] }, element("summary", {}, cause.message), scrolling(made));
    }),
  ]);
  byId("audit-found").hidden = false;
}
