// From an example or files to a request.

import { call } from "./api.js";
import { byId } from "./dom.js";

export async function imported(files, options) {
  const bytes = new Uint8Array(await files[0].arrayBuffer());
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  if (files.length === 1 && text.trimStart().startsWith("{")) return fromJson(JSON.parse(text));
  const form = new FormData();
  for (const file of files) form.append("file", file);
  const found = await (await call("v1/import", form, options)).json();
  return { ...found, request: found.comparison ?? found.budget ?? found.link };
}

// A saved audit holds its request, and the printed numbers beside it.
function fromJson(saved) {
  const request = saved.printed ? saved.comparison ?? saved.link ?? saved.budget : saved;
  return { request, printed: saved.printed, steps: saved.input_resolution, warnings: [] };
}

export async function read({ example, files, request, warnings = [] }) {
  if (request) return { request, warnings };
  if (example) return { request: await (await call(`v1/examples/${example}`)).json(), warnings };
  const settings = [...byId("reading").querySelectorAll("[name]")].map((each) => [each.name, each.value.trim()]);
  return imported(files, Object.fromEntries(settings));
}

// As the command line does it: a link takes no dates, artefacts or marks from a table of degrees of equivalence.
export function linkOf(comparison, key, alreadyEquivalences) {
  if (!Array.isArray(key?.results)) throw new Error("The key comparison must be a table of degrees of equivalence.");
  if (key.unit && comparison.unit && key.unit !== comparison.unit) {
    throw new Error(`The key results are in ${key.unit}, the regional ones in ${comparison.unit}.`);
  }
  const entries = ({ results }) => results.map(({ date, artefact, in_reference: _, ...entry }) => entry);
  const regional = alreadyEquivalences ? { regional: entries(comparison) } : { regional_comparison: comparison };
  return { name: comparison.name, unit: comparison.unit ?? key.unit, coverage: comparison.coverage, key: entries(key), ...regional };
}
