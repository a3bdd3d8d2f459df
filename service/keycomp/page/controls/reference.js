// A control for each field of a reference, drawn from the schema so that none can be missing.

import { byId, element, fill, option, typed } from "../dom.js";

// These have controls of their own.
const OWN = ["method", "labs"];
const NAMES = { dersimonian_laird: "DerSimonian-Laird", mandel_paule: "Mandel-Paule", reml: "REML", algorithm_a: "Algorithm A", en: "Largest En" };
let schema;

export const inWords = (name) =>
  NAMES[name] ?? name[0].toUpperCase() + name.slice(1).replaceAll("_", " ").replace("bayes", "Bayes").replace(/\bdoe\b/, "degrees of equivalence");
const fields = () => Object.keys(schema.properties).filter((name) => !OWN.includes(name));
const formsOf = (name) => (schema.properties[name].anyOf ?? [schema.properties[name]]).filter((form) => form.type !== "null");
const ownDefaults = (method) => schema["x-own-fields"][method] ?? {};
const isShared = (name) => Object.values(schema["x-own-fields"]).every((own) => !(name in own));
const applies = (name, method) => isShared(name) || name in ownDefaults(method);
const defaultOf = (name, method) => ownDefaults(method)[name] ?? schema.properties[name]["x-default"] ?? null;

export function drawControls(reference, labs) {
  schema = reference;
  fill(byId("method"), schema.properties.method.enum.map((name) => option(name, inWords(name))));
  fill(byId("options"), fields().map((name) => {
    const control = controlFor(name, labs);
    const words = schema.properties[name].description.replace(/^[\w -]+: /, "");
    const text = schema.properties[name].title;
    const label = control.type === "checkbox"
      ? [element("label", {}, control, ` ${text}`)]
      : [element("label", { htmlFor: name }, text), control];
    const field = element("div", { className: "field" }, ...label, element("small", {}, words[0].toUpperCase() + words.slice(1)));
    field.dataset.pointer = `/reference/${name}`;
    return field;
  }));
}

function controlFor(id, labs) {
  const [form, ...others] = formsOf(id);
  const choices = id === "pilot" ? labs.map((lab) => option(lab)) : form.enum?.map((name) => option(name, inWords(name)));
  if (choices) {
    const hasDefault = Object.keys(schema["x-own-fields"]).some((method) => defaultOf(id, method));
    return element("select", { id }, ...(hasDefault ? [] : [option("", "None")]), ...choices);
  }
  if (form.type === "boolean" && !others.length) return element("input", { id, type: "checkbox" });
  const placeholder = schema.properties[id].examples ? `such as ${JSON.stringify(schema.properties[id].examples[0])}` : "";
  return element(["array", "object"].includes(form.type) ? "textarea" : "input", { id, placeholder, spellcheck: false });
}

export function setReference(reference) {
  const method = reference.method ?? schema.properties.method["x-default"];
  byId("method").value = method;
  for (const name of fields()) {
    const value = reference[name] ?? defaultOf(name, method);
    if (byId(name).type === "checkbox") byId(name).checked = Boolean(value);
    else byId(name).value = typeof value === "object" && value ? JSON.stringify(value) : value ?? "";
  }
}

export function showControlsOf(method) {
  for (const name of fields()) byId(name).closest(".field").hidden = !applies(name, method);
}

// What the page does not know goes back as it came, to be refused by name.
export function chosenReference(given, method = byId("method").value || given.method) {
  const unknown = Object.entries(given).filter(([name]) => !(name in schema.properties));
  const values = fields().filter((name) => applies(name, method)).map((name) => {
    const control = byId(name);
    const value = control.type === "checkbox" ? control.checked : control.tagName === "SELECT" ? control.value || undefined : typed(control.value);
    return [name, value === defaultOf(name, method) ? undefined : value];
  });
  return { method, ...Object.fromEntries([...unknown, ...values]) };
}

// A change of method keeps what all methods share, and takes the rest from the request or the defaults.
export function changeMethod(given) {
  const method = byId("method").value;
  const shared = Object.entries(chosenReference({})).filter(([name]) => isShared(name));
  const own = method === (given.method ?? schema.properties.method["x-default"]) ? given : {};
  setReference({ ...own, ...Object.fromEntries(shared), method });
}
