// The grid of laboratories by points, for a comparison's results or for degrees of equivalence.

/** @import { Draft, Path, Work } from "../base/types.js" */
/** @import { Cell } from "./sheet.js" */
/** @import { Row } from "./result-rows.js" */
import { typedNumber } from "../base/numbers.js";
import { listAt, namesIn, valueAt, withValue } from "../base/paths.js";
import { holdsFault, isFault } from "../state/answers.js";
import { contributes, withLabs, withResults } from "../state/contributors.js";
import { renamed } from "../state/names.js";
import { isBlank, takesFirstTab, UNCERTAINTIES } from "../state/requests.js";
import { change, chosenPoint, show, state } from "../state/store.js";
import { pager, pointsOnShow } from "./pager.js";
import {
  common,
  factorOf,
  pointsOf,
  resultsOf,
  rowsOf,
  uncertaintyText,
  withResult,
  withRow,
  withUncertainty,
} from "./result-rows.js";
import { sheet } from "./sheet.js";

const HEADING_ROWS = 2;

/**
 * @param {string} label
 * @param {Path} path Of the list.
 * @param {{ withArtefacts?: boolean }} [options]
 */
export function grid(label, path, { withArtefacts = false } = {}) {
  /** @type {import("./sheet.js").Model} */
  const model = (work, onlyRow) => new Grid(work, path, withArtefacts).cells(onlyRow);
  const results = listAt(state.work, path);
  return [
    sheet(path.join("-"), label, model, HEADING_ROWS),
    pager(pointsOf(results), rowsOf(results).length),
  ];
}

class Grid {
  /**
   * @param {Work} work
   * @param {Path} path
   * @param {boolean} withArtefacts
   */
  constructor(work, path, withArtefacts) {
    this.work = work;
    this.path = path;
    this.results = listAt(work, path);
    this.rows = rowsOf(this.results);
    this.points = pointsOf(this.results);
    this.shown = pointsOnShow(this.points, this.rows.length);
    this.factor = common(this.results, factorOf).value;
    /** Only reported results can be taken out of a reference value. */
    this.comparison = path.at(-1) === "results" ? valueAt(work, path.slice(0, -1)) : undefined;
    /** @type {("artefact" | "date")[]} */
    this.details = withArtefacts ? ["artefact", "date"] : [];
  }

  /** @type {(onlyRow?: number) => Cell[][]} */
  cells(onlyRow) {
    const fresh = { repeat: 0, indexes: new Map() };
    const body = [...this.rows, fresh].map((row, index) => {
      if (onlyRow !== undefined && onlyRow !== HEADING_ROWS + index) return [];
      const results = this.shown.flatMap((point) => this.#result(row, point));
      return [...this.#stubs(row), ...results, { text: "" }];
    });
    return [...this.#headings(), ...body];
  }

  /** @returns {Cell[][]} */
  #headings() {
    const labs = namesIn(this.results, "lab");
    /** @type {Cell[]} */
    const stubs = [
      ...(this.comparison ? [this.#labTick(labs, this.results, "All laboratories")] : []),
      { text: "Laboratory", heads: "col", kind: "lab" },
      ...this.details.map((field) => heading(field === "date" ? "Date" : "Artefact")),
      heading("k"),
    ];
    const hasTypes = this.results.some((result) => result?.type_a != null);
    const uncertainty = (this.factor === 1 ? "u" : "U") + (hasTypes ? ", or A / B" : "");
    /** @type {Cell[]} */
    const ofPoint = [
      heading(this.comparison ? "Value" : "d"),
      heading(uncertainty),
      ...(this.comparison ? [{ text: "" }] : []),
    ];
    return [
      [
        ...stubs.map(({ kind }) => ({ text: "", kind: /lab/.test(kind ?? "") ? kind : undefined })),
        ...this.shown.map((point) => this.#pointName(point, ofPoint.length)),
        {
          text: "",
          hint: "+ point",
          label: "Name of a new point",
          write: (name) => this.#withNewPoint(name),
        },
      ],
      [...stubs, ...this.shown.flatMap(() => ofPoint), { text: "" }],
    ];
  }

  /** @type {(point: string | undefined, span: number) => Cell} */
  #pointName(point, span) {
    return {
      text: point ?? "",
      hint: "Name the point",
      label: `Name of the point ${point ?? ""}`,
      heads: "colgroup",
      kind: point === chosenPoint(this.points) ? "point chosen" : "point",
      span,
      onVisit: () => show({ point: point ?? null }),
      write: (name) => this.#withPointName(point, name),
    };
  }

  /** @type {(row: Row) => Cell[]} */
  #stubs(row) {
    const own = resultsOf(this.results, row);
    const who = row.lab ?? "a new laboratory";
    /** @type {(field: string) => boolean} */
    const isFaulty = (field) =>
      [...row.indexes.values()].some((index) => holdsFault([...this.path, index, field]));
    /** @type {(read: (result: Draft) => Draft, hint?: string) => { text: string, hint?: string }} */
    const shared = (read, hint) => {
      const { value, differs } = common(own, read);
      return { text: String(value ?? ""), hint: differs ? "several" : hint };
    };
    const ofLab = this.results.filter((result) => result?.lab === row.lab);
    const tick =
      this.comparison && row.lab
        ? this.#labTick([row.lab], ofLab, row.lab)
        : { text: "", kind: "lab-tick" };
    return [
      ...(this.comparison ? [tick] : []),
      {
        text: row.lab ?? "",
        hint: "+ laboratory",
        label: `Name of ${who}`,
        heads: "row",
        kind: "lab",
        isFaulty: isFaulty("lab"),
        write: (name) => this.#withLabName(row, name),
      },
      ...this.details.map((field) => ({
        ...shared((result) => result[field], field === "date" && own.length ? "yyyy-mm-dd" : ""),
        label: `The ${field} of ${who}`,
        isFaulty: isFaulty(field),
        write: (/** @type {string} */ text) =>
          this.#with(
            withRow(this.results, row, (result) => withValue(result, [field], text || undefined)),
          ),
      })),
      {
        ...shared(factorOf, own.length ? String(this.factor ?? "?") : ""),
        label: `Coverage factor of ${who}: 1 for standard uncertainties`,
        kind: "number factor",
        isFaulty: isFaulty("coverage_factor"),
        write: (text) =>
          this.#with(
            withRow(this.results, row, (each) =>
              withUncertainty(each, uncertaintyText(each), typedNumber(text)),
            ),
          ),
      },
    ];
  }

  /** @type {(row: Row, point: string | undefined) => Cell[]} */
  #result(row, point) {
    const index = row.indexes.get(point);
    const result = this.results[index ?? -1] ?? {};
    const path = [...this.path, index ?? -1];
    const whose = [
      row.lab ?? "a new laboratory",
      row.artefact && `on ${row.artefact}`,
      point && `at ${point}`,
    ]
      .filter(Boolean)
      .join(" ");
    const isOut = this.comparison && !isBlank(result) && !contributes(this.comparison, result);
    const look = `number${isOut ? " out" : ""}${isBlank(result) && row.indexes.size ? " missing" : ""}`;
    const onVisit = () => show({ point: point ?? null });
    /** @type {(edit: (result: Draft) => Draft) => Work} */
    const edited = (edit) => this.#with(withResult(this.results, row, point, edit));
    /** @type {Cell[]} */
    const numbers = [
      {
        text: String(result.value ?? ""),
        label: `Value of ${whose}`,
        kind: `${look} first`,
        isFaulty: isFault(path) || holdsFault([...path, "value"]),
        onVisit,
        write: (text) => edited((each) => this.#withValue(row, each, text)),
      },
      {
        text: uncertaintyText(result),
        label: `Uncertainty of ${whose}`,
        kind: `${look} uncertainty`,
        isFaulty: isFault(path) || UNCERTAINTIES.some((field) => holdsFault([...path, field])),
        onVisit,
        write: (text) => edited((each) => withUncertainty(each, text, this.#factorFor(row, each))),
      },
    ];
    if (!this.comparison) return numbers;
    if (isBlank(result)) return [...numbers, { text: "", kind: look }];
    const press = () =>
      this.#changeComparison(
        withResults(this.comparison, [result], isOut),
        `${whose} is ${isOut ? "in" : "out of"} the reference value.`,
      );
    return [
      ...numbers,
      {
        text: "",
        kind: "dot",
        label: `The result of ${whose} in the reference value`,
        checked: !isOut,
        press,
        onVisit,
      },
    ];
  }

  /** @type {(labs: string[], results: Draft[], who: string) => Cell} */
  #labTick(labs, results, who) {
    const { value, differs } = common(
      results.filter((each) => !isBlank(each)),
      (each) => contributes(this.comparison, each),
    );
    const inside = value === false;
    return {
      text: "",
      kind: "lab-tick",
      label: `${who} in the reference value`,
      checked: differs ? "mixed" : !inside,
      press: () =>
        this.#changeComparison(
          withLabs(this.comparison, labs, inside),
          `${who}: ${inside ? "in" : "out of"} the reference value.`,
        ),
    };
  }

  /** @type {(row: Row, result: Draft) => Draft} */
  #factorFor(row, result) {
    return factorOf(result) ?? common(resultsOf(this.results, row), factorOf).value ?? this.factor;
  }

  /**
   * A blank may hold its row's factor. A value with no uncertainty yet must not.
   * @type {(row: Row, result: Draft, text: string) => Draft}
   */
  #withValue(row, result, text) {
    const changed = withValue(result, ["value"], typedNumber(text)) ?? {};
    return uncertaintyText(changed) || result.coverage_factor
      ? changed
      : withUncertainty(changed, "", this.#factorFor(row, result));
  }

  /** @type {(comparison: Draft, status: string) => void} */
  #changeComparison(comparison, status) {
    change(withValue(this.work, this.path.slice(0, -1), comparison), status);
  }

  /** @type {(results: Draft[], work?: Work) => Work} */
  #with(results, work = this.work) {
    return withValue(work, this.path, results);
  }

  /**
   * The options that speak of a name follow it, and so does a link of this comparison.
   * @type {(kind: "lab" | "point", name: string, newName: string) => Work}
   */
  #renamed(kind, name, newName) {
    if (!this.comparison) return this.#with(renamed(this.results, kind, name, newName));
    const work = withValue(
      this.work,
      this.path.slice(0, -1),
      renamed(this.comparison, kind, name, newName),
    );
    if (this.path[0] !== "comparison" || !work.link || !takesFirstTab(work.link)) return work;
    return { ...work, link: { ...renamed(work.link, kind, name, newName), key: work.link.key } };
  }

  /**
   * An empty name removes the row.
   * @type {(row: Row, name: string) => Work}
   */
  #withLabName(row, name) {
    const own = new Set(row.indexes.values());
    if (!name) return this.#with(this.results.filter((_, index) => !own.has(index)));
    const isOnlyRow = this.rows.filter((each) => each.lab === row.lab).length === 1;
    if (row.lab && isOnlyRow) return this.#renamed("lab", row.lab, name);
    return this.#with(withRow(this.results, row, (result) => ({ ...result, lab: name })));
  }

  /**
   * Another point's name joins the two. An empty one removes the point, unless it is the only one.
   * @type {(point: string | undefined, name: string) => Work}
   */
  #withPointName(point, name) {
    if (point && name) return this.#renamed("point", point, name);
    const isHere = (/** @type {Draft} */ result) => (result?.point ?? undefined) === point;
    if (!name && this.points.length > 1)
      return this.#with(this.results.filter((each) => !isHere(each)));
    const named = (this.results.length ? this.results : [{}]).map((each) =>
      isHere(each) ? (withValue(each, ["point"], name || undefined) ?? {}) : each,
    );
    return this.#with(named);
  }

  /** @type {(name: string) => Work} */
  #withNewPoint(name) {
    const [first] = this.rows;
    if (!first) return this.#withPointName(undefined, name);
    const named = this.results.map((result) => ({ ...result, point: result?.point ?? "Point 1" }));
    return this.#with(withResult(named, rowsOf(named)[0] ?? first, name, (blank) => blank));
  }
}

/** @type {(text: string) => Cell} */
const heading = (text) => ({
  text,
  heads: "col",
  kind: /^([kuUd]\b|Value)/.test(text) ? "number" : undefined,
});
