// The controls of step 3: set from a request, and laid over it again.

import { byId, element, fill, option, typed } from "../dom.js";
import { chosenReference, drawControls, inWords, setReference, showControlsOf } from "./reference.js";

const COVERAGES = [{ factor: 2 }, { factor: 1 }, { probability: 0.95 }, { probability: 0.9545 }];
const INCLUDED = ["relative", "cmc"];
// Lists that the page offers as one number for all points, by the name of that number.
const ONE_FOR_ALL = { transfer_uncertainties: "standard_uncertainty", proficiency: "standard_deviation", link_uncertainties: "reproducibility" };

export const kindOf = (request) => ("key" in request ? "link" : "components" in request ? "budget" : "comparison");

const resultsOf = (request) => (Array.isArray(request.results) ? request.results.filter(Boolean) : []);
const notKeptOut = (request) =>
  new Set(resultsOf(request).filter((result) => result.in_reference !== false).map((result) => result.lab));
const isOneForAll = (list, name) => !list?.length || (list.length === 1 && Object.keys(list[0] ?? {}).join() === ONE_FOR_ALL[name]);

export function setChoices(request, schemas) {
  const reference = request.reference ?? {};
  const labs = [...new Set(resultsOf(request).map((result) => result.lab))];
  const contributing = notKeptOut(request);
  fill(byId("labs"), labs.map((lab) => {
    const checked = contributing.has(lab) && (reference.labs ?? labs).includes(lab);
    return element("label", {}, element("input", { type: "checkbox", value: lab, checked }), ` ${lab}`);
  }));
  drawControls(schemas.Reference, labs);
  setReference(reference);

  const own = JSON.stringify(request.coverage ?? COVERAGES[0]);
  const coverages = new Set([...COVERAGES.map((each) => JSON.stringify(each)), own]);
  fill(byId("coverage"), [...coverages].map((text) => {
    const { factor, probability } = JSON.parse(text);
    return option(text, factor ? `k = ${factor}` : `${+(100 * probability).toPrecision(8)} %`);
  }));
  byId("coverage").value = own;
  const linkMethod = schemas.Link.properties.method;
  fill(byId("link-method"), linkMethod.enum.map((name) => option(name, inWords(name))));
  byId("link-method").value = request.method ?? linkMethod["x-default"];
  for (const id of ["same_lab_correlation", "link_correlation"]) byId(id).value = request[id] ?? "";
  for (const id of INCLUDED) byId(id).checked = Boolean(request.include?.includes(id));
  byId("monte_carlo").checked = Boolean(request.monte_carlo);
  for (const [name, field] of Object.entries(ONE_FOR_ALL)) {
    const control = byId(name);
    control.disabled = !isOneForAll(request[name], name);
    control.value = control.disabled ? "as in the request" : request[name]?.[0]?.[field] ?? "";
  }
}

export function showControlsFor(request) {
  const kind = kindOf(request);
  for (const each of document.querySelectorAll("[data-kind]")) each.hidden = each.dataset.kind !== kind;
  for (const each of document.querySelectorAll("[data-link]")) each.hidden = kind !== "link" || each.dataset.link !== byId("link-method").value;
  showControlsOf(byId("method").value);
  const results = resultsOf(request);
  const repeats = new Set(results.map((result) => JSON.stringify([result.lab, result.point]))).size < results.length;
  byId("repeats").hidden = !(repeats || request.same_lab_correlation != null) || byId("method").value === "linear_trend";
}

export function withChoices(request) {
  const chosen = { ...request, coverage: JSON.parse(byId("coverage").value) };
  const kind = kindOf(request);
  for (const [name, field] of Object.entries(ONE_FOR_ALL)) {
    const value = typed(byId(name).value);
    if (byId(name).closest(".field[hidden]") || byId(name).disabled) continue;
    chosen[name] = value === undefined ? undefined : [{ [field]: value }];
  }
  if (kind === "budget") return { ...chosen, monte_carlo: byId("monte_carlo").checked ? request.monte_carlo ?? {} : undefined };
  if (kind === "link") {
    const method = byId("link-method").value || request.method;
    return { ...chosen, method, link_correlation: method === "least_squares" ? typed(byId("link_correlation").value) : undefined };
  }

  const boxes = [...byId("labs").querySelectorAll("input")];
  const ticked = new Set(boxes.filter((box) => box.checked).map((box) => box.value));
  const listed = new Set(boxes.map((box) => box.value));
  const unknown = (request.reference?.labs ?? []).filter((lab) => !listed.has(lab));
  const labs = ticked.size === boxes.length && !unknown.length ? undefined : [...ticked, ...unknown];
  chosen.reference = { ...chosenReference(request.reference ?? {}), labs };
  chosen.same_lab_correlation = byId("repeats").hidden ? undefined : typed(byId("same_lab_correlation").value);
  const include = [...(request.include ?? []).filter((name) => !INCLUDED.includes(name)), ...INCLUDED.filter((id) => byId(id).checked)];
  chosen.include = include.length ? include : undefined;

  // The ticks overrule the file's marks. A mark on just some of a laboratory's results stays, as does one that supersedes.
  const partly = notKeptOut(request);
  const overruled = (result) =>
    result?.in_reference === true || (result?.in_reference === false && !partly.has(result.lab) && result.in_doe !== false);
  if (Array.isArray(request.results)) {
    chosen.results = request.results.map((result) => (overruled(result) ? { ...result, in_reference: undefined } : result));
  }
  return chosen;
}
