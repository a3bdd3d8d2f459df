// The files that were brought in: each with its own layout, warnings, errors and questions.

/** @import { Schemas } from "../base/types.js" */
/** @import { Intake } from "../state/intake.js" */
import { button, h } from "../base/dom.js";
import { counted, typedNumber } from "../base/numbers.js";
import { inPlainWords } from "../base/words.js";
import { fold, help, labelled, row } from "../controls/fields.js";
import { question } from "../controls/questions.js";
import { answerWith, closeIntake, intakes, readAgain } from "../state/intake.js";
import { state } from "../state/store.js";
import { layoutTable } from "./layout.js";

const FILE_OPTIONS = [
  { name: "lab", label: "Laboratory" },
  { name: "point", label: "Common to all points" },
  { name: "coverage_factor", label: "Coverage factor k" },
  { name: "sheet", label: "Sheet" },
  { name: "encoding", label: "Encoding" },
];

export function filesView() {
  const intake = intakes[state.tab];
  if (!intake) return undefined;
  if (intake.refusal) return refusedView(intake, intake.refusal);
  const { found } = intake;
  if (!found) return undefined;
  const failed = found.checks?.filter((check) => !check.agrees).length;
  const note = [notesIn(found.warnings), failed && `${counted(failed, "total")} in doubt`];
  return fold(
    `How ${intake.files.length > 1 ? `the ${intake.files.length} files were` : "the table was"} read`,
    { id: "files", note: note.filter(Boolean).join(", ") },
    () => [
      help("A change here reads the files again, in place of any edits that you have made since."),
      notesView(
        found.warnings.filter((each) => !intake.files.some((file) => isAbout(each, file, intake))),
      ),
      intake.files.map((file) => fileView(file, intake, found)),
    ],
  );
}

/** @type {(file: File, intake: Intake, found: Schemas["Imported"]) => import("../base/dom.js").Child} */
function fileView(file, intake, found) {
  const notes = found.warnings.filter((each) => isAbout(each, file, intake));
  const body = () => [
    notesView(notes),
    layoutsOf(file, intake, found.layouts ?? []).map((layout) => layoutTable(file.name, layout)),
    optionsView(file, intake),
  ];
  if (intake.files.length === 1) return body();
  return fold(file.name, { id: `file ${file.name}`, note: notesIn(notes) }, body);
}

/** @param {Schemas["Notice"][]} notes */
const notesIn = (notes) => (notes.length ? counted(notes.length, "note") : "");

/** @type {(notice: Schemas["Notice"], file: File, intake: Intake) => boolean} */
const isAbout = ({ message }, file, { files }) => files.length === 1 || message.includes(file.name);

/** @type {(file: File, intake: Intake, layouts: Schemas["TableLayout"][]) => Schemas["TableLayout"][]} */
const layoutsOf = (file, { files }, layouts) =>
  layouts.filter((each) => files.length === 1 || each.file === file.name);

/** @param {Schemas["Notice"][]} notes */
const notesView = (notes) =>
  notes.length > 0 &&
  h(
    "ul",
    { class: "notes" },
    notes.map(({ message }) => h("li", {}, inPlainWords(message))),
  );

/** @type {(intake: Intake, refusal: import("../base/api.js").Refusal) => import("../base/dom.js").Child} */
function refusedView(intake, { faults: [fault], questions: [asked], layouts }) {
  const file =
    intake.files.length === 1
      ? intake.files[0]
      : intake.files.find(({ name }) => name === fault?.file);
  const doubt = asked
    ? question(
        inPlainWords(asked.text),
        asked.choices.map(({ label, options }) => [label, () => answerWith(options)]),
      )
    : h("p", { class: "refusal", role: "alert" }, inPlainWords(fault?.message ?? ""));
  const [layout] = file ? layoutsOf(file, intake, layouts) : [];
  const others = intake.files.filter((each) => each !== file);
  return h(
    "section",
    { class: "intake", "aria-label": "Reading the files" },
    h("h2", {}, `Reading ${file ? `“${file.name}”` : "the files"} as ${intake.target.words}`),
    doubt,
    file && layout && layoutTable(file.name, layout, fault?.cell ?? undefined),
    file &&
      fold("Tell it more about this file", { id: "file options" }, () => optionsView(file, intake)),
    row(
      file &&
        others.length > 0 &&
        button("Go on without this file", () =>
          readAgain({ files: others, options: withoutOptionsOf(file, intake) }),
        ),
      button("Give up", closeIntake),
    ),
  );
}

/** @type {(file: File, intake: Intake) => object} */
function withoutOptionsOf({ name }, { options }) {
  const { [name]: _, ...others } = options.file_options ?? {};
  return { ...options, file_options: others };
}

/** @type {(file: File, intake: Intake) => import("../base/dom.js").Child} */
function optionsView(file, intake) {
  const own = intake.options.file_options?.[file.name] ?? {};
  const fields = FILE_OPTIONS.map(({ name, label }) => {
    /** @param {any} event */
    function onchange({ target: { value } }) {
      const given = name === "coverage_factor" ? typedNumber(value) : value.trim() || undefined;
      answerWith({ file_options: { [file.name]: { [name]: given } } });
    }
    return labelled(
      label,
      h("input", { value: String(own[name] ?? ""), placeholder: "as the file says", onchange }),
      "short",
    );
  });
  const forget = () =>
    readAgain({ options: intake.files.length > 1 ? withoutOptionsOf(file, intake) : {} });
  return row(fields, button("Forget my answers", forget));
}
