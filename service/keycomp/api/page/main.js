// The flow of the page: source, request, answer, downloads.

import { ROUTES, call } from "./api.js";
import { kindOf, setChoices, showControlsFor, withChoices } from "./choices.js";
import { byId, fill, option, save, showWarnings } from "./dom.js";
import { clearErrors, showError } from "./errors.js";
import { showLayouts } from "./layout.js";
import { showPoint, showRequest } from "./tables.js";

const state = { source: null, request: null, sent: null, answer: null, examples: [], turn: 0 };
const sourceField = (name) => document.querySelector(`[data-source=${name}]`);

// Only the latest action may touch the page, or a slow answer would overwrite a newer one.
async function act(fallback, stale, action) {
  const turn = ++state.turn;
  const current = async (promise) => {
    const result = await promise;
    if (turn !== state.turn) throw new Error("overtaken");
    return result;
  };
  clearErrors();
  byId("status").textContent = "Working…";
  byId("results").setAttribute("aria-busy", "true");
  try {
    await action(current);
  } catch (error) {
    if (turn !== state.turn) return;
    for (const id of stale) byId(id).hidden = true;
    showError(error, fallback());
  }
  byId("status").textContent = "";
  byId("results").setAttribute("aria-busy", "false");
}

async function read({ example, files }) {
  if (example) return { request: await (await call(`v1/examples/${example}`)).json(), warnings: [] };
  const bytes = new Uint8Array(await files[0].arrayBuffer());
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  if (files.length === 1 && text.trimStart().startsWith("{")) return { request: JSON.parse(text), warnings: [] };
  const settings = [...byId("reading").querySelectorAll("[name]")].map((each) => [each.name, each.value.trim()]);
  const form = new FormData();
  for (const file of files) form.append("file", file);
  const imported = await (await call("v1/import", form, Object.fromEntries(settings))).json();
  return { ...imported, request: imported.comparison ?? imported.budget ?? imported.link };
}

function load(source) {
  if (source !== state.source && source.name !== state.source?.name) resetSettings(source);
  state.source = source;
  for (const id of ["check", "choose", "results"]) byId(id).hidden = true;
  const fallback = () => (byId("choose").hidden ? sourceField(source.field) : byId("choose"));
  return act(fallback, ["results"], async (current) => {
    const { request, warnings, layouts, refusal } = await current(read(source).catch((error) => ({ refusal: error, layouts: error.layouts })));
    await current(showLayouts(layouts));
    for (const each of document.querySelectorAll("[data-refocus]")) {
      byId(each.dataset.refocus)?.focus();
      delete each.dataset.refocus;
    }
    if (refusal) throw refusal;
    state.request = request;
    showWarnings("read-warnings", warnings);
    showRequest(request);
    setChoices(request);
    byId("check").hidden = byId("choose").hidden = false;
    await calculate(current);
  });
}

// One file's settings must not settle the next file's ambiguities unseen.
function resetSettings(source) {
  if (state.source) for (const each of byId("reading").querySelectorAll("[name]")) each.value = "";
  if (!source.example) byId("example").value = "";
  byId("credit").textContent = state.examples.find((each) => each.name === source.example)?.source ?? "";
}

async function calculate(current) {
  showControlsFor(state.request);
  const sent = withChoices(state.request);
  const response = await current(call(ROUTES[kindOf(sent)].answer, JSON.stringify(sent)));
  Object.assign(state, { answer: await current(response.json()), sent });
  const names = state.answer.points.map((point) => point.point ?? "");
  const before = byId("point").value;
  fill(byId("point"), names.map((name) => option(name)));
  byId("point").value = names.includes(before) ? before : names[0];
  byId("point-field").hidden = !names[0];
  await display(current);
}

function report(format) {
  const point = format === "svg" ? byId("point").value : "";
  return call(ROUTES[kindOf(state.sent)].report, JSON.stringify(state.sent), { format, point });
}

async function display(current) {
  const point = state.answer.points[byId("point").selectedIndex];
  const kind = kindOf(state.sent);
  showWarnings("warnings", state.answer.warnings);
  showPoint(kind, point);
  const drawn = await current(report("svg").then((response) => response.blob()));
  const graph = byId("graph");
  URL.revokeObjectURL(graph.src);
  graph.src = URL.createObjectURL(drawn);
  graph.alt = `Graph of ${kind === "budget" ? "the shares" : "equivalence"}. The tables below hold its numbers.`;
  byId("results").hidden = false;
}

async function download(format) {
  clearErrors();
  try {
    const response = await report(format);
    save(await response.blob(), response.headers.get("Content-Disposition").match(/"(.+)"/)[1]);
  } catch (error) {
    showError(error, byId("results"));
  }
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

byId("example").addEventListener("change", ({ target: { value } }) => {
  if (value) load({ field: "example", name: value, example: value });
});
byId("file").addEventListener("change", ({ target }) => {
  loadFiles(target.files);
  target.value = ""; // So that choosing the same file again, once mended, counts as a change.
});
byId("read").addEventListener("click", () => {
  const text = byId("paste").value;
  load({ field: "paste", name: text, files: [new File([text], "pasted cells")] });
});
byId("reading").addEventListener("change", () => state.source?.files && load(state.source));
byId("choose").addEventListener("change", () => act(() => byId("choose"), ["results"], calculate));
byId("point").addEventListener("change", () => {
  // A calculation that is under way must not be overtaken by a view of the old answer.
  const busy = byId("results").getAttribute("aria-busy") === "true";
  act(() => byId("choose"), ["results"], busy ? calculate : display);
});
for (const button of document.querySelectorAll("[data-format]")) {
  button.addEventListener("click", () => download(button.dataset.format));
}
byId("save-request").addEventListener("click", () => {
  save(new Blob([JSON.stringify(state.sent, null, 2)], { type: "application/json" }), "request.json");
});
byId("key-form").addEventListener("submit", async (event) => {
  event.preventDefault();
  await listExamples();
  if (state.source) load(state.source);
});
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") loadFiles(event.dataTransfer.files);
  });
}
listExamples();
