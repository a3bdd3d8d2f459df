// Whether a request from a file has the shape that the editors rely on: a list where a list is
// due, and so on. A wrong number or a missing field passes, since the page can correct that.

/** @import { Draft } from "../base/types.js" */
import { kindOf } from "./requests.js";

/** Each kind's schema, and the list that it cannot be without. */
const KINDS = {
  comparison: ["Comparison", "results"],
  link: ["Link", "key"],
  network: ["Network", "key"],
  budget: ["Budget", "components"],
  audit: ["Audit", "printed"],
};
/** @type {Record<string, string>} */
const SHAPES = { array: "a list", object: "an object", string: "a text" };

/** @param {Draft} value */
const shapeOf = (value) =>
  value === null ? "null" : Array.isArray(value) ? "array" : typeof value;

/**
 * What is wrong with the shape of this request, if anything is.
 * @param {Draft} request
 * @param {any} schemas Those of openapi.json.
 */
export function misshapen(request, schemas) {
  const [name = "", list = ""] = KINDS[kindOf(request)];
  if (!request[list]) return "It has no results, key, components or printed numbers.";

  /** @type {(schema: any) => any[]} */
  function alternatives(schema) {
    if (schema.$ref) return alternatives(schemas[schema.$ref.split("/").at(-1)]);
    return schema.anyOf?.flatMap(alternatives) ?? [schema];
  }

  /** @type {(value: Draft, schema: any, path: string) => string | undefined} */
  function check(value, schema, path) {
    const allowed = alternatives(schema);
    const fitting = allowed.find(({ type }) => type === shapeOf(value));
    if (!fitting) {
      const due = allowed.map(({ type }) => SHAPES[type]).find(Boolean);
      return due && `${path} must be ${due}.`;
    }
    if (!value || typeof value !== "object") return undefined;
    return Object.entries(value)
      .map(([key, part]) => {
        const own = fitting.items ?? fitting.properties?.[key] ?? fitting.additionalProperties;
        return own && check(part, own, `${path}/${key}`);
      })
      .find(Boolean);
  }
  return check(request, schemas[name], "");
}
