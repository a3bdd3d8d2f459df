// Which points of two tables may be the same, as "1 kHz" and "500 V, 1000 Hz" may.

/** @type {Record<string, number>} */
const PREFIXES = { p: -12, n: -9, µ: -6, μ: -6, u: -6, m: -3, k: 3, M: 6, G: 9 };
const QUANTITY = /^(-?\d+(?:\.\d+)?)([pnµμumkMG]?)(Hz|V|A|Ω|W|g|m|s|Pa|K|F|H)$/;

/**
 * A name's parts as they are written, by a form in which 1 kV and 1000 V are alike.
 * @param {string} name
 */
function partsOf(name) {
  const parts = name.split(/, |;| \/ /).map((part) => part.trim());
  return new Map(
    parts.map((part) => {
      const compact = part.replace(/\s/g, "");
      const [, digits, prefix = "", unit] = QUANTITY.exec(compact) ?? [];
      return [unit ? `${Number(`${digits}e${PREFIXES[prefix] ?? 0}`)}${unit}` : compact, part];
    }),
  );
}

/**
 * The ways to pair each name with another that has all its parts, or only parts of it.
 * @param {string[]} names
 * @param {string[]} others
 * @returns {Map<string, Map<string, string>>} By what one side says and the other does not.
 */
export function pairings(names, others) {
  const ways = new Map();
  const free = others
    .filter((other) => !names.includes(other))
    .map((other) => ({ other, parts: partsOf(other) }));
  for (const name of names.filter((each) => !others.includes(each))) {
    const own = partsOf(name);
    for (const { other, parts } of free) {
      const [fewer, more] = own.size < parts.size ? [own, parts] : [parts, own];
      if (![...fewer.keys()].every((form) => more.has(form))) continue;
      const rest = [...more]
        .filter(([form]) => !fewer.has(form))
        .map(([, part]) => part)
        .join(", ");
      ways.set(rest, (ways.get(rest) ?? new Map()).set(name, other));
    }
  }
  return ways;
}

/** @type {(names: string[], others: string[]) => Map<string, string>} */
export const sameByForm = (names, others) => pairings(names, others).get("") ?? new Map();
