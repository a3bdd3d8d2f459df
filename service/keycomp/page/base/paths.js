// Reading and changing a part of the work. A change makes a copy, so undo is a list of them.

/** @import { Draft, Path } from "./types.js" */

/** @type {(whole: Draft, path: Path) => Draft} */
export const valueAt = (whole, path) => path.reduce((part, key) => part?.[key], whole);

/** @type {(whole: Draft, path: Path) => Draft[]} */
export function listAt(whole, path) {
  const list = valueAt(whole, path);
  return Array.isArray(list) ? list : [];
}

/**
 * A copy with this value at the path. Undefined removes it, and all that this leaves empty.
 * @param {Draft} whole
 * @param {Path} path
 * @param {Draft} value
 * @returns {Draft}
 */
export function withValue(whole, [key, ...rest], value) {
  if (key === undefined) return value;
  const part = withValue(whole?.[key], rest, value);
  if (typeof key === "number") {
    const list = Array.isArray(whole) ? whole : [];
    const changed = part === undefined ? list.toSpliced(key, 1) : list.toSpliced(key, 1, part);
    return changed.length ? changed : undefined;
  }
  const changed = { ...whole, [key]: part };
  if (part === undefined) delete changed[key];
  return Object.keys(changed).length ? changed : undefined;
}

/** @type {(path: Path, start: Path) => boolean} */
export const startsWith = (path, start) => start.every((key, index) => path[index] === key);

/** @type {<T>(items: T[]) => T[]} */
export const distinct = (items) => [...new Set(items)];

/** @type {(entries: Draft[], field: string) => string[]} */
export const namesIn = (entries, field) =>
  distinct(entries.map((entry) => entry?.[field])).filter((name) => typeof name === "string");
