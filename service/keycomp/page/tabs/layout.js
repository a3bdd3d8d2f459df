// A table as it was read, with a menu for the role of each column and a tick for each row.

/** @import { Schemas } from "../base/types.js" */
import { classes, h } from "../base/dom.js";
import { wordsFor } from "../base/words.js";
import { inWords, menu } from "../controls/fields.js";
import { fieldOf } from "../state/catalogue.js";
import { answerWith } from "../state/intake.js";

const READ = ["result", "component"];
const ROWS_AROUND_A_DOUBT = 12;

/**
 * A row or a column of the table, under the name that an option calls it by.
 * @typedef {{ name: string, role?: string | null, reason?: string | null, power?: number | null }} Line
 */

/**
 * @param {string} file
 * @param {Schemas["TableLayout"]} layout
 * @param {string} [cell] The one that a question or an error is about.
 */
export function layoutTable(file, { columns, rows, cells = [], sideways, sheet, kind }, cell) {
  /** @type {Line[]} */
  const ofColumns = columns.map(({ column, ...line }) => ({ ...line, name: column }));
  /** @type {Line[]} */
  const ofRows = rows.map(({ row, ...line }) => ({ ...line, name: String(row) }));
  // In a table that runs sideways, the rows have the roles.
  const [withRoles, withTicks] = sideways ? [ofRows, ofColumns] : [ofColumns, ofRows];
  /** @param {object} options */
  const correct = (options) => answerWith({ file_options: { [file]: options } });
  /** @param {Line} line */
  function control(line) {
    if (kind === "printed") return line.name;
    return withRoles.includes(line)
      ? roleMenu(line, withRoles, correct)
      : readTick(line, withTicks, correct);
  }

  const doubted = Number(cell?.replace(/\D/g, "") ?? 0);
  const isNear = (/** @type {number} */ row) =>
    !cell || row <= 3 || Math.abs(row - doubted) <= ROWS_AROUND_A_DOUBT;
  const body = ofRows
    .filter(({ name }) => Number(name) <= cells.length && isNear(Number(name)))
    .map((line) => {
      const texts = ofColumns.map(({ name, role }) => {
        const look = classes({
          doubted: name + line.name === cell,
          skipped: !role || line.role === "skipped",
        });
        return h("td", { class: look }, cells[Number(line.name) - 1]?.[indexOf(name)]);
      });
      return h("tr", {}, h("th", { scope: "row", title: line.reason }, control(line)), texts);
    });
  const head = ofColumns.map((line) =>
    h("th", { scope: "col", title: line.reason }, control(line)),
  );
  const table = h(
    "table",
    {},
    sheet && h("caption", {}, sheet),
    h("thead", {}, h("tr", {}, h("td"), head)),
    h("tbody", {}, body),
  );
  return h(
    "div",
    { class: "layout", tabindex: 0, role: "group", "aria-label": `${file}, as it was read` },
    table,
  );
}

/** @param {string} letters */
const indexOf = (letters) =>
  [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1;

/** @type {(line: Line, all: Line[], correct: (options: object) => void) => import("../base/dom.js").Child} */
function roleMenu(line, all, correct) {
  /** @type {string[]} */
  const roles = fieldOf("ColumnLayout", "role")["x-roles"] ?? [];
  const roleOf = (/** @type {Line} */ { role }) => (role && roles.includes(role) ? role : "");
  /** @param {string} role */
  function onChoice(role) {
    const entries = all.flatMap((each) => {
      const own = each === line ? role : roleOf(each);
      const scale = typeof each.power === "number" ? `*1e${each.power}` : "";
      return own ? [`${each.name}:${own}${scale}`] : [];
    });
    correct({ columns: entries.join(",") });
  }
  /** @type {import("../controls/fields.js").Choice[]} */
  const choices = [
    ["", "Not read"],
    ...inWords(roles.filter((role) => role !== "en")),
    ["en", "En"],
  ];
  return [
    line.name,
    " ",
    menu(choices, roleOf(line), onChoice, { "aria-label": `What ${line.name} holds` }),
  ];
}

/** @type {(line: Line, all: Line[], correct: (options: object) => void) => import("../base/dom.js").Child} */
function readTick(line, all, correct) {
  const isRead = (/** @type {Line} */ { role }) => READ.includes(role ?? "");
  const onchange = () =>
    correct({
      rows: all
        .filter((each) => isRead(each) !== (each === line))
        .map(({ name }) => name)
        .join(","),
      // The ticks show what earlier answers did, and now stand in their place.
      skip_rows: "",
      keep_rows: "",
    });
  const label = `Read ${line.name}, now: ${wordsFor(line.role ?? "skipped")}`;
  return h(
    "label",
    {},
    h("input", { type: "checkbox", checked: isRead(line), "aria-label": label, onchange }),
    line.name,
  );
}
