// A table that is edited like a spreadsheet: by arrow keys, by typing, and by pasting a block.
// Only the active cell holds an input, so that thousands of cells stay light.

/** @import { Work } from "../base/types.js" */
import { classes, h } from "../base/dom.js";
import { unbroken } from "../base/words.js";
import { change, show, state } from "../state/store.js";

/**
 * @typedef {object} Cell
 * @property {string} text
 * @property {string} [label] What a screen reader calls it.
 * @property {(text: string) => Work} [write] The work with this text in the cell.
 * @property {() => void} [press] Makes it a button.
 * @property {boolean | "mixed"} [checked] Makes that button a checkbox.
 * @property {string} [kind] Its classes.
 * @property {string} [hint] Shown while it is empty.
 * @property {string[]} [suggestions]
 * @property {boolean} [isFaulty]
 * @property {"col" | "colgroup" | "row"} [heads]
 * @property {number} [span]
 * @property {() => void} [onVisit]
 */

/**
 * The rows of cells. If only one row is wanted, a large sheet may leave the others empty.
 * @typedef {(work: Work, onlyRow?: number) => Cell[][]} Model
 */
/** @typedef {{ id: string, model: Model, rows: Cell[][] }} Sheet */
/** @typedef {[row: number, column: number]} Place */

/** @type {Map<string, Place>} */
const activePlaces = new Map();
/** @type {Record<string, Place>} */
const STEPS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  Enter: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** @param {Cell | undefined} cell */
const isUsable = (cell) => Boolean(cell?.write ?? cell?.press);

/**
 * @param {string} id
 * @param {string} label
 * @param {Model} model
 * @param {number} [headingRows]
 */
export function sheet(id, label, model, headingRows = 1) {
  const self = { id, model, rows: model(state.work) };
  const [activeRow, activeColumn] = activePlace(self, headingRows);
  const rows = self.rows.map((cells, row) =>
    h(
      "tr",
      {},
      cells.map((cell, column) =>
        cellView(self, cell, [row, column], row === activeRow && column === activeColumn),
      ),
    ),
  );
  const table = h(
    "table",
    {
      role: "grid",
      "aria-label": label,
      onkeydown: (/** @type {KeyboardEvent} */ event) => onKey(self, event),
    },
    h("thead", {}, rows.slice(0, headingRows)),
    h("tbody", {}, rows.slice(headingRows)),
  );
  return h("div", { class: "sheet", id }, table);
}

/** @type {(self: Sheet, headingRows: number) => Place} */
function activePlace({ id, rows }, headingRows) {
  let place = activePlaces.get(id);
  if (!place || !isUsable(rows[place[0]]?.[place[1]])) {
    const row = Math.max(headingRows, Math.min(place?.[0] ?? 0, rows.length - 1));
    place = [row, rows[row]?.findIndex((cell) => cell.write) ?? 0];
    activePlaces.set(id, place);
  }
  return place;
}

/** @type {(self: Sheet, cell: Cell, place: Place, isActive: boolean) => import("../base/dom.js").Branch} */
function cellView(self, cell, place, isActive) {
  const props = {
    class: classes({ [cell.kind ?? ""]: cell.kind, faulty: cell.isFaulty, typed: cell.write }),
    scope: cell.heads,
    colspan: cell.span,
    onclick: isUsable(cell) ? () => onClick(self, cell, place, isActive) : undefined,
  };
  const text =
    (cell.heads === "colgroup" ? unbroken(cell.text) : cell.text) ||
    (cell.hint && h("span", { class: "hint" }, cell.hint));
  const content = cell.press
    ? buttonView(self, cell, isActive)
    : [text, isActive && inputView(self, cell, place)];
  return h(cell.heads ? "th" : "td", props, content);
}

/** @type {(self: Sheet, cell: Cell, isActive: boolean) => import("../base/dom.js").Branch} */
function buttonView({ id }, { label, checked, text }, isActive) {
  const asCheckbox =
    checked === undefined ? {} : { role: "checkbox", "aria-checked": String(checked) };
  const props = { type: "button", tabindex: isActive ? 0 : -1, "aria-label": label, title: label };
  return h("button", { ...props, ...asCheckbox, "data-active": isActive && id }, text);
}

/** @type {(self: Sheet, cell: Cell, place: Place) => import("../base/dom.js").Child} */
function inputView(self, cell, place) {
  const list = cell.suggestions?.length ? `${self.id}-suggestions` : undefined;
  const input = h("input", {
    "data-active": self.id,
    "aria-label": cell.label,
    "aria-invalid": cell.isFaulty && "true",
    value: cell.text,
    placeholder: cell.hint,
    list,
    size: 1,
    autocomplete: "off",
    spellcheck: "false",
    onchange: (/** @type {any} */ { target }) => write(self, place, [[target.value]]),
    onpaste: (/** @type {ClipboardEvent} */ event) => onPaste(self, place, event),
  });
  return [
    input,
    list &&
      h(
        "datalist",
        { id: list },
        cell.suggestions?.map((value) => h("option", { value })),
      ),
  ];
}

/** @type {(self: Sheet, place: Place) => void} */
function visit({ id, rows }, place) {
  activePlaces.set(id, place);
  rows[place[0]]?.[place[1]]?.onVisit?.();
  show({ focus: id });
}

/** @type {(self: Sheet, cell: Cell, place: Place, isActive: boolean) => void} */
function onClick(self, cell, place, isActive) {
  // A click in the input that has the focus only places the caret.
  if (!isActive || !document.activeElement?.matches("input")) visit(self, place);
  cell.press?.();
}

/** @type {(self: Sheet, event: KeyboardEvent) => void} */
function onKey(self, event) {
  const input = event.target instanceof HTMLInputElement ? event.target : undefined;
  const place = activePlaces.get(self.id);
  if (input && event.key === "Escape") input.value = input.defaultValue;
  if (input && event.key === "F2") input.setSelectionRange(input.value.length, input.value.length);
  const step = stepFor(event, input);
  if (!place || !step) return;
  if (input) {
    write(self, place, [[input.value]]);
    // Or the input would report its text once more, as it loses the focus.
    input.value = input.defaultValue;
  }
  // What was typed may have added a row or a column.
  const now = { ...self, rows: self.model(state.work) };
  const next = nextPlace(now.rows, place, step);
  if (!next && event.key === "Tab") return;
  event.preventDefault();
  visit(now, next ?? place);
}

/** @type {(event: KeyboardEvent, input: HTMLInputElement | undefined) => Place | undefined} */
function stepFor({ key, shiftKey, altKey, ctrlKey, metaKey }, input) {
  if (altKey || ctrlKey || metaKey) return undefined;
  // After typing, Tab goes on along the row. Otherwise it leaves the sheet, which is one stop.
  if (key === "Tab")
    return input && input.value !== input.defaultValue ? [0, shiftKey ? -1 : 1] : undefined;
  if (shiftKey || (key === "Enter" && !input)) return undefined;
  if (input && key === "ArrowLeft" && input.selectionStart !== 0) return undefined;
  if (input && key === "ArrowRight" && input.selectionEnd !== input.value.length) return undefined;
  return STEPS[key];
}

/**
 * The nearest cell in a direction that can be used. Up and down keep under the same heading.
 * @type {(rows: Cell[][], from: Place, step: Place) => Place | undefined}
 */
function nextPlace(rows, [row, column], [down, across]) {
  const left = (rows[row] ?? []).slice(0, column).reduce((sum, cell) => sum + (cell.span ?? 1), 0);
  for (let distance = 1; ; distance += 1) {
    const cells = rows[row + down * distance];
    const index = down ? indexAt(cells ?? [], left) : column + across * distance;
    if (!cells?.[index]) return undefined;
    if (isUsable(cells[index])) return [row + down * distance, index];
  }
}

/** @type {(cells: Cell[], left: number) => number} */
function indexAt(cells, left) {
  let end = 0;
  return cells.findIndex((cell) => {
    end += cell.span ?? 1;
    return end > left;
  });
}

/** @type {(self: Sheet, place: Place, event: ClipboardEvent) => void} */
function onPaste(self, place, event) {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (!/[\t\n]/.test(text)) return;
  event.preventDefault();
  const block = text
    .replace(/\r?\n$/, "")
    .split(/\r?\n/)
    .map((line) => line.split("\t"));
  write(self, place, block);
  show({ focus: self.id });
}

/**
 * Put a block of texts in, from a place on, as one step. It passes over the cells of buttons.
 * @type {(self: Sheet, from: Place, block: string[][]) => void}
 */
function write({ model }, [top, left], block) {
  let work = state.work;
  let leftOver = 0;
  block.forEach((texts, down) => {
    const row = top + down;
    const writable = () => (model(work, row)[row] ?? []).slice(left).filter((each) => each.write);
    let cells = writable();
    texts.forEach((typed, across) => {
      const text = typed.trim();
      const cell = cells[across];
      if (!cell?.write) leftOver += text ? 1 : 0;
      else if (text !== cell.text) {
        work = cell.write(text);
        cells = writable();
      }
    });
  });
  change(work);
  if (leftOver)
    show({ status: `${leftOver} of the pasted cells lay outside the table, and were left out.` });
}
