// The controls of step 3: set from a request, and laid over it again.

import { byId, element, fill, option } from "./dom.js";

const COVERAGES = [{ factor: 2 }, { factor: 1 }, { probability: 0.95 }, { probability: 0.9545 }];
const SHARED = ["significance"];
const OWN_CONTROLS = {
  weighted_mean: ["exclusion"],
  linear_trend: ["pilot"],
  dersimonian_laird: ["bootstrap"],
  hierarchical_bayes: ["effects", "dark_uncertainty_scale"],
};

export const kindOf = (request) => ("key" in request ? "link" : "components" in request ? "budget" : "comparison");

const resultsOf = (request) => (Array.isArray(request.results) ? request.results.filter(Boolean) : []);
const notKeptOut = (request) =>
  new Set(resultsOf(request).filter((result) => result.in_reference !== false).map((result) => result.lab));
const methodOf = (request) => request.reference?.method ?? "weighted_mean";

// What is no number is sent as it was typed, so that the service can say what is wrong with it.
function valueOf(id) {
  const control = byId(id);
  if (control.type === "checkbox") return control.checked || undefined;
  const text = control.value.trim();
  if (control.tagName === "SELECT" || !text) return control.value || undefined;
  return /^[\d.,e+-]+$/i.test(text) && Number.isFinite(+text.replace(",", ".")) ? +text.replace(",", ".") : text;
}

export function setChoices(request) {
  const reference = request.reference ?? {};
  const results = resultsOf(request);
  const labs = [...new Set(results.map((result) => result.lab))];
  const contributing = notKeptOut(request);
  fill(byId("labs"), labs.map((lab) => {
    const checked = contributing.has(lab) && (reference.labs ?? labs).includes(lab);
    return element("label", {}, element("input", { type: "checkbox", value: lab, checked }), ` ${lab}`);
  }));
  fill(byId("pilot"), [option("", "Choose…"), ...labs.map((lab) => option(lab))]);

  const own = JSON.stringify(request.coverage ?? COVERAGES[0]);
  const coverages = new Set([...COVERAGES.map((each) => JSON.stringify(each)), own]);
  fill(byId("coverage"), [...coverages].map((text) => {
    const { factor, probability } = JSON.parse(text);
    return option(text, factor ? `k = ${factor}` : `${+(100 * probability).toPrecision(8)} %`);
  }));
  byId("coverage").value = own;
  byId("method").value = methodOf(request);
  byId("method").querySelector("[value=assigned]").disabled = !reference.values;
  for (const id of ["exclusion", "pilot", "dark_uncertainty_scale"]) byId(id).value = reference[id] ?? "";
  byId("effects").value = reference.effects ?? "gaussian";
  for (const id of ["bootstrap", "leave_one_out"]) byId(id).checked = Boolean(reference[id]);
  byId("same_lab_correlation").value = request.same_lab_correlation ?? "";
  byId("monte_carlo").checked = Boolean(request.monte_carlo);
}

export function showControlsFor(request) {
  const kind = kindOf(request);
  const method = kind === "comparison" ? byId("method").value : null;
  for (const each of document.querySelectorAll("[data-kind]")) each.hidden = each.dataset.kind !== kind;
  for (const each of document.querySelectorAll("[data-method]")) each.hidden = each.dataset.method !== method;
  const results = resultsOf(request);
  const repeats = new Set(results.map((result) => JSON.stringify([result.lab, result.point]))).size < results.length;
  byId("repeats").hidden = !(repeats || request.same_lab_correlation != null) || method === "linear_trend";
}

export function withChoices(request) {
  const chosen = { ...request, coverage: JSON.parse(byId("coverage").value) };
  if (kindOf(request) === "budget") {
    chosen.monte_carlo = byId("monte_carlo").checked ? request.monte_carlo ?? {} : undefined;
  }
  if (kindOf(request) !== "comparison") return chosen;

  // A method that the page does not know goes back as it came, to be refused by name.
  const method = byId("method").value || methodOf(request);
  const kept = Object.entries(request.reference ?? {})
    .filter(([name]) => method === methodOf(request) || SHARED.includes(name));
  const controls = ["leave_one_out", ...(OWN_CONTROLS[method] ?? [])].map((id) => [id, valueOf(id)]);
  const boxes = [...byId("labs").querySelectorAll("input")];
  const ticked = new Set(boxes.filter((box) => box.checked).map((box) => box.value));
  const listed = new Set(boxes.map((box) => box.value));
  const unknown = (request.reference?.labs ?? []).filter((lab) => !listed.has(lab));
  const labs = ticked.size === boxes.length && !unknown.length ? undefined : [...ticked, ...unknown];
  chosen.reference = { ...Object.fromEntries([...kept, ...controls]), method, labs };
  chosen.same_lab_correlation = byId("repeats").hidden ? undefined : valueOf("same_lab_correlation");

  // The ticks overrule the file's marks, but a mark on just some of a laboratory's results stays.
  const partly = notKeptOut(request);
  const overruled = (result) => result?.in_reference === true || (result?.in_reference === false && !partly.has(result.lab));
  if (Array.isArray(request.results)) {
    chosen.results = request.results.map((result) => (overruled(result) ? { ...result, in_reference: undefined } : result));
  }
  return chosen;
}
