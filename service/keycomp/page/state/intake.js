// Reading files. The service reads them, and asks where they leave a doubt.

/** @import { Draft, Schemas, Tab, Work } from "../base/types.js" */
import { asRefusal, callForJson, Refusal } from "../base/api.js";
import { forgetAnswers } from "./answers.js";
import { catalogue } from "./catalogue.js";
import { compareMethods } from "./methods.js";
import { requestOf, withRequest } from "./requests.js";
import { misshapen } from "./shape.js";
import { change, show, state } from "./store.js";

const MOST_RESULTS_TO_RECOMMEND_FOR = 400;

/**
 * Where files go.
 * @typedef {object} Target
 * @property {string} words What the files should hold.
 * @property {Record<string, string>} options Of the import.
 * @property {(work: Work, found: Schemas["Imported"], files: File[]) => Work} place
 */

/**
 * @typedef {object} Intake
 * @property {Target} target
 * @property {File[]} files
 * @property {Draft} options
 * @property {Work} [base] The work before these files, which each new reading starts from.
 * @property {Schemas["Imported"]} [found]
 * @property {Refusal} [refusal]
 */

/** @type {Partial<Record<Tab, Intake>>} */
export const intakes = {};

/**
 * Show a whole request, in the tab that it belongs to.
 * @param {Draft} request
 * @param {string} status
 */
export function openRequest(request, status) {
  const { work, tab } = withRequest(state.work, request);
  delete intakes[state.tab];
  delete intakes[tab];
  opened(work, tab, status);
}

/** @type {(work: Work, tab: Tab, status: string) => void} */
function opened(work, tab, status) {
  forgetAnswers();
  change(work, status);
  show({ tab, point: null });
  const results = tab === "comparison" && requestOf(work, tab)?.results;
  if (results && results.length <= MOST_RESULTS_TO_RECOMMEND_FOR) compareMethods();
}

/** @param {Schemas["Example"]} example */
export async function openExample({ name, source }) {
  try {
    openRequest(await callForJson(`v1/examples/${name}`), `From ${source}.`);
  } catch (error) {
    show({ status: asRefusal(error).message });
  }
}

/** @type {(target: Target, files: File[]) => Promise<void>} */
export async function takeIn(target, files) {
  if (!files.length) return;
  // Copies, since a file may change on disk before it is read again.
  const copies = await Promise.all(
    files.map(async (file) => new File([await file.arrayBuffer()], file.name)),
  );
  await read(state.tab, { target, files: copies, options: {} });
}

/**
 * Read the files again, with these options added to those that they have.
 * @param {Draft} more
 */
export function answerWith({ file_options: ofFiles = {}, ...more }) {
  const intake = intakes[state.tab];
  if (!intake) return;
  const byFile = { ...intake.options.file_options };
  for (const [name, own] of Object.entries(ofFiles)) byFile[name] = { ...byFile[name], ...own };
  const options = { ...intake.options, ...more, file_options: byFile };
  if (more.point_names)
    options.point_names = { ...intake.options.point_names, ...more.point_names };
  read(state.tab, { ...intake, options });
}

/** @param {Partial<Intake>} changes */
export function readAgain(changes) {
  const intake = intakes[state.tab];
  if (intake) read(state.tab, { ...intake, ...changes });
}

export function closeIntake() {
  delete intakes[state.tab];
  show({ status: "" });
}

/** @type {(tab: Tab, intake: Intake) => Promise<void>} */
async function read(tab, { target, files, options, base }) {
  /** @type {Intake} */
  const intake = { target, files, options, base };
  intakes[tab] = intake;
  show({ status: "Reading…" });
  try {
    const request = await requestIn(files);
    const found = request ? undefined : await imported(intake);
    if (intakes[tab] !== intake) return;
    if (found) place(tab, intake, found);
    else if (target.options.kind && request.results)
      place(tab, intake, { comparison: request, warnings: [] });
    else openRequest(request, `Opened ${files[0]?.name}.`);
  } catch (error) {
    if (intakes[tab] !== intake) return;
    intake.refusal = asRefusal(error);
    show({ status: "", focus: "first-choice" });
  }
}

/** @type {(tab: Tab, intake: Intake, found: Schemas["Imported"]) => void} */
function place(tab, intake, found) {
  const whole = found.link ?? found.network;
  if (whole) {
    openRequest(whole, `Opened ${intake.files[0]?.name}.`);
    return;
  }
  const home = found.budget ? "budget" : tab;
  // Only this tab's part goes back to what it was: the others may have been edited since.
  const before = { ...state.work, [home]: (intake.base ?? state.work)[home] };
  const work = found.budget
    ? { ...before, budget: found.budget }
    : intake.target.place(before, found, intake.files);
  delete intakes[tab];
  intakes[home] = Object.assign(intake, { found, base: before });
  opened(
    work,
    home,
    found.warnings.length ? "Read. Check the notes on how, above the data." : "Read.",
  );
}

/**
 * The request in a single JSON file, which needs no reading.
 * @param {File[]} files
 */
async function requestIn([file, ...others]) {
  if (!file || others.length) return undefined;
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 255: "utf-16le", 254: "utf-16be" }[bytes[0] ?? 0] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  if (!text.trimStart().startsWith("{")) return undefined;
  let request;
  try {
    request = JSON.parse(text);
  } catch (error) {
    throw new Refusal({ detail: `${file.name} is not valid JSON. ${asRefusal(error).message}` });
  }
  const schemas = catalogue.schemas ?? (await callForJson("openapi.json")).components.schemas;
  const fault = misshapen(request, schemas);
  if (fault) throw new Refusal({ detail: `${file.name} is not a request. ${fault}` });
  return request;
}

/** @type {(intake: Intake) => Promise<Schemas["Imported"]>} */
function imported({ target, files, options }) {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  for (const [name, value] of Object.entries({ ...target.options, ...options })) {
    form.append(name, typeof value === "object" ? JSON.stringify(value) : String(value));
  }
  return callForJson("v1/import", { body: form });
}
