// Renaming a laboratory, a point or an artefact in all that speaks of it.

/** @import { Draft } from "../base/types.js" */

const FIELDS = {
  lab: ["lab", "labs", "source", "pilot", "linking_labs"],
  point: ["point"],
  artefact: ["artefact", "from_artefact", "to_artefact"],
};
/** Objects whose keys are names. */
const KEYED_BY = { lab: "weights", point: "point_names", artefact: "" };

/**
 * A copy with the new name. If that name is there already, the two become one.
 * @param {Draft} part
 * @param {keyof typeof FIELDS} kind
 * @param {string} name
 * @param {string} newName
 * @param {string} [field] The one that holds this part.
 * @returns {Draft}
 */
export function renamed(part, kind, name, newName, field = "") {
  if (Array.isArray(part)) return part.map((each) => renamed(each, kind, name, newName, field));
  if (!part || typeof part !== "object") {
    return part === name && FIELDS[kind].includes(field) ? newName : part;
  }
  const isKeyed = Boolean(field) && field === KEYED_BY[kind];
  const entries = Object.entries(part).map(([key, value]) =>
    isKeyed
      ? [key === name ? newName : key, value]
      : [key, renamed(value, kind, name, newName, key)],
  );
  return Object.fromEntries(entries);
}
