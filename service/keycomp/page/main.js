// The flow of the page: source, request, answer, and what can follow from it.

import { ROUTES, call } from "./api.js";
import { kindOf, setChoices, showControlsFor, withChoices } from "./controls/choices.js";
import { showLayouts } from "./controls/layout.js";
import { changeMethod, chosenReference, setReference } from "./controls/reference.js";
import { byId, fill, option, save } from "./dom.js";
import { schemas } from "./schema.js";
import { imported, linkOf, read } from "./sources.js";
import { showPoint, showRequest } from "./tables.js";
import { showAudit } from "./views/audit.js";
import { showMethods } from "./views/methods.js";
import { showSummary } from "./views/summary.js";
import { showWarnings } from "./views/warnings.js";
import { act } from "./work.js";

// `answer` is null while the one on the page does not belong to the controls.
const state = { source: null, request: null, sent: null, answer: null, methods: null, audit: null, examples: [] };
const sourceField = (name) => document.querySelector(`[data-source=${name}]`);
const post = async (path, request) => (await call(path, JSON.stringify(request))).json();
const auditRequest = () => ({ [kindOf(state.sent)]: state.sent, printed: state.audit.printed, input_resolution: state.audit.steps });

function load(source) {
  if (source !== state.source && source.name !== state.source?.name) resetSettings(source);
  Object.assign(state, { source, request: null, answer: null });
  for (const id of ["check", "choose", "results"]) byId(id).hidden = true;
  byId("unlink").hidden = !source.before;
  const fallback = () => (byId("choose").hidden ? sourceField(source.field) : byId("choose"));
  return act(fallback, ["results"], async (current) => {
    const found = await current(read(source).catch((error) => ({ refusal: error, layouts: error.layouts })));
    await current(showLayouts(found.layouts));
    for (const each of document.querySelectorAll("[data-refocus]")) {
      byId(each.dataset.refocus)?.focus();
      delete each.dataset.refocus;
    }
    if (found.refusal) throw found.refusal;
    const known = await current(schemas());
    Object.assign(state, { request: found.request, audit: found.printed ? found : null });
    showWarnings("read-warnings", found.warnings, known);
    showRequest(found.request);
    setChoices(found.request, known);
    byId("check").hidden = byId("choose").hidden = false;
    await calculate(current);
    if (source.field === "link") byId("results-title").focus();
  });
}

// One file's settings must not settle the next file's ambiguities unseen.
function resetSettings(source) {
  if (state.source) for (const each of byId("reading").querySelectorAll("[name]")) each.value = "";
  if (!source.example) byId("example").value = "";
  byId("credit").textContent = state.examples.find((each) => each.name === source.example)?.source ?? "";
}

async function calculate(current) {
  Object.assign(state, { answer: null, methods: null });
  byId("methods-found").hidden = byId("audit-found").hidden = true;
  showControlsFor(state.request);
  const sent = (state.sent = withChoices(state.request));
  const answer = await current(post(ROUTES[kindOf(sent)].answer, sent));
  const names = answer.points.map((point) => point.point ?? "");
  const before = byId("point").value;
  fill(byId("point"), names.map((name) => option(name)));
  byId("point").value = names.includes(before) ? before : names[0];
  byId("point-field").hidden = !names[0];
  showWarnings("warnings", answer.warnings, await current(schemas()));
  showSummary(await current(graph({ graph: "summary" }).then((response) => response?.text())));
  state.answer = answer;
  await display(current);
  if (state.audit) showAudit(await current(post("v1/audit", auditRequest())));
}

const report = (query) => call(ROUTES[kindOf(state.sent)].report, JSON.stringify(state.sent), query);

// The numbers stand even where there is nothing to draw, or too much.
const graph = (query) => report({ format: "svg", ...query }).catch((error) => {
  if (![413, 422].includes(error.status)) throw error;
});

async function display(current) {
  const index = byId("point").selectedIndex;
  const kind = kindOf(state.sent);
  showPoint(kind, state.answer.points[index]);
  if (state.methods) showMethods(state.methods.points[index], useMethod);
  const drawn = await current(graph({ point: byId("point").value }).then((response) => response?.blob()));
  const picture = byId("graph");
  URL.revokeObjectURL(picture.src);
  // A budget of one point has its graph in the summary already.
  picture.hidden = !drawn || (kind === "budget" && state.answer.points.length === 1 && !state.sent.outputs);
  if (drawn) picture.src = URL.createObjectURL(drawn);
  picture.alt = `Graph of ${kind === "budget" ? "the shares" : "equivalence"}. The tables below hold its numbers.`;
  byId("results").hidden = false;
}

const recalculate = () => act(() => byId("choose"), ["results"], calculate);

// What follows from an answer waits for it, if a calculation was under way.
function follow(place, stale, action) {
  return act(() => byId(state.answer ? place : "choose"), state.answer ? stale : ["results"], async (current) => {
    if (!state.answer) await calculate(current);
    await action(current);
  });
}

function useMethod(reference) {
  const { significance, leave_one_out, ...own } = chosenReference(state.request.reference ?? {});
  setReference({ ...(own.method === reference.method && { values: own.values, pilot: own.pilot, weights: own.weights }), significance, leave_one_out, ...reference });
  byId("method").focus();
  recalculate();
}

async function download(current, calling) {
  const response = await current(calling);
  save(await current(response.blob()), response.headers.get("Content-Disposition").match(/"(.+)"/)[1]);
}

function loadFiles([...files]) {
  if (!files.length) return;
  const name = files.map((file) => file.name).join(", ");
  byId("file-name").textContent = name;
  load({ field: "file", name, files });
}

function listExamples() {
  return act(() => sourceField("example"), [], async (current) => {
    state.examples = await current(call("v1/examples").then((response) => response.json()));
    fill(byId("example"), [option("", "Choose…"), ...state.examples.map((each) => option(each.name, each.title))]);
  });
}

const on = (id, type, listener) => byId(id).addEventListener(type, listener);

function onFiles(id, listener) {
  on(id, "change", ({ target }) => {
    if (target.files.length) listener([...target.files]);
    target.value = ""; // So that choosing the same file again, once mended, counts as a change.
  });
}

on("example", "change", ({ target: { value } }) => value && load({ field: "example", name: value, example: value }));
onFiles("file", loadFiles);
on("read", "click", () => {
  const text = byId("paste").value;
  load({ field: "paste", name: text, files: [new File([text], "pasted cells")] });
});
on("reading", "change", () => state.source?.files && load(state.source));
on("method", "change", () => changeMethod(state.request.reference ?? {}));
on("choose", "change", recalculate);
on("again", "click", () => (state.request ? recalculate() : load(state.source)));
on("point", "change", () => follow("choose", ["results"], display));
on("compare", "click", () => follow("methods", ["methods-found"], async (current) => {
  state.methods = await current(post("v1/method-comparison", state.sent));
  showMethods(state.methods.points[byId("point").selectedIndex], useMethod);
}));
onFiles("key-file", async (files) => {
  let source;
  await follow("link", [], async (current) => {
    const options = { kind: "comparison", coverage_factor: byId("key-factor").value.trim() };
    const key = await current(imported(files, options).catch((error) => Promise.reject(new Error(error.message))));
    const request = linkOf(state.sent, key.request, byId("equivalences").checked);
    source = { field: "link", name: files[0].name, request, warnings: key.warnings, before: state.sent };
  });
  if (source) load(source);
});
on("unlink", "click", () => load({ field: "link", name: "regional", request: state.source.before }));
onFiles("printed-file", (files) => follow("audit", ["audit-found"], async (current) => {
  state.audit = null;
  const found = await current(imported(files, { kind: "printed" }).catch((error) => Promise.reject(new Error(error.message))));
  const answer = await current(post("v1/audit", { [kindOf(state.sent)]: state.sent, printed: found.printed, input_resolution: found.steps }));
  state.audit = found;
  showAudit(answer);
}));
for (const button of document.querySelectorAll("[data-format]")) {
  const { format, of } = button.dataset;
  button.addEventListener("click", () => follow(of ?? "downloads", [], (current) => download(current, of
    ? call("v1/audit/report", JSON.stringify(auditRequest()), { format })
    : report({ format, point: format === "svg" ? byId("point").value : "", pairs: byId("pairs").checked ? "" : "false" }))));
}
on("save-request", "click", () => {
  save(new Blob([JSON.stringify(state.sent, null, 2)], { type: "application/json" }), "request.json");
});
on("key-form", "submit", async (event) => {
  event.preventDefault();
  await listExamples();
  if (state.source) load(state.source);
});
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files") || event.target.matches?.("#key-file, #printed-file")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") loadFiles(event.dataTransfer.files);
  });
}
listExamples();
