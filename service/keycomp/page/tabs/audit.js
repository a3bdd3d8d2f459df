// The data of an audit: the numbers that a report prints.

/** @import { Draft, Path, Tab } from "../base/types.js" */
import { button } from "../base/dom.js";
import { counted } from "../base/numbers.js";
import { listAt, namesIn } from "../base/paths.js";
import { welcome } from "../controls/bringing.js";
import { help, labelled, menu, row, textField } from "../controls/fields.js";
import { listSheet } from "../controls/lists.js";
import { pairingQuestion, question } from "../controls/questions.js";
import { outcome } from "../state/answers.js";
import { choicesOf } from "../state/catalogue.js";
import { requestOf } from "../state/requests.js";
import { set, show, state } from "../state/store.js";
import { filesView } from "./files.js";

const PRINTED = ["audit", "printed"];

export const auditWelcome = () =>
  welcome({
    purpose: "Check the numbers that a report prints against its own inputs.",
    wanted:
      "Bring the report's inputs into one of the other tabs. Then drop or paste one of its tables here.",
  });

/** The results that the printed numbers should follow from, under the names of the answer. */
function auditedResults() {
  const request = requestOf(state.work, state.work.audit.subject) ?? {};
  if (!request.key) return listAt(request, ["results"]);
  return [
    ...listAt(request, ["key"]),
    ...listAt(request, ["regional"]),
    ...listAt(request, ["regional_comparison", "results"]),
  ];
}

/** @param {Draft[]} printed */
function doubts(printed) {
  const results = auditedResults();
  if (!results.length) return undefined;
  const points = namesIn(results, "point");
  const unknown = namesIn(printed, "point").filter((name) => !points.includes(name));
  const ofPoints = pairingQuestion(
    unknown,
    points,
    ["The printed table", "the comparison"],
    (pairs) =>
      set(
        PRINTED,
        printed.map((each) => ({ ...each, point: pairs.get(each.point) ?? each.point })),
      ),
  );
  const labs = namesIn(results, "lab");
  const strangers = namesIn(printed, "lab").filter((lab) => !labs.includes(lab));
  if (ofPoints || !strangers.length) return ofPoints;
  const kept = printed.filter((each) => !strangers.includes(each.lab));
  return question(
    `There are no results of ${strangers.join(", ")} to check their numbers against.`,
    [
      [
        `Leave out those ${counted(printed.length - kept.length, "number")}`,
        () => set(PRINTED, kept.length ? kept : undefined),
      ],
    ],
  );
}

/** @type {(path: Path, column: { field: string }) => string | false} */
function verdictOf(path, { field }) {
  const findings = outcome.phase === "answered" && outcome.answer?.body.findings;
  return field === "printed" && findings && findings[Number(path.at(-1))]?.verdict;
}

export function auditData() {
  const printed = listAt(state.work, PRINTED);
  /** @type {Tab} */
  const subject = state.work.audit.subject ?? "comparison";
  /** @type {import("../controls/fields.js").Choice[]} */
  const subjects = [
    ["comparison", "The comparison"],
    ["link", "The link"],
    ["budget", "The budget"],
  ];
  return [
    doubts(printed),
    !requestOf(state.work, subject) &&
      question(`There is no ${subject} yet to check these numbers against.`, [
        [`Go to the ${subject}`, () => show({ tab: subject })],
      ]),
    filesView(),
    row(
      labelled(
        "Check against",
        menu(subjects, subject, (chosen) => set(["audit", "subject"], chosen)),
      ),
      textField("Values rounded to", ["audit", "input_resolution", "value"], {
        form: "number",
        hint: "their digits",
      }),
      textField("Uncertainties to", ["audit", "input_resolution", "uncertainty"], {
        form: "number",
        hint: "their digits",
      }),
    ),
    listSheet(
      "Printed numbers",
      PRINTED,
      [
        { heading: "Printed", field: "printed" },
        { heading: "Laboratory", field: "lab" },
        { heading: "Point", field: "point" },
        { heading: "Other", field: "other" },
        {
          heading: "Quantity",
          field: "quantity",
          form: "term",
          suggestions: choicesOf("PrintedNumber", "quantity").map((name) =>
            name.replaceAll("_", " "),
          ),
        },
        {
          heading: "Which number",
          field: "field",
          form: "term",
          suggestions: ["value", "expanded uncertainty", "standard uncertainty", "en"],
        },
        { heading: "Table", field: "table" },
      ],
      { kindOf: verdictOf },
    ),
    row(
      help("Drop or paste another table to add its numbers."),
      button("Remove all", () => set(["audit"], undefined)),
    ),
  ];
}
