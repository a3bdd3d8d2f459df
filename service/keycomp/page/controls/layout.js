// The grid of a file with each column's role above it. A correction sets columns= or rows=.

import { byId, element, fill, option } from "../dom.js";
import { roles } from "../schema.js";

const DATA = ["result", "component"];
const letters = (index) => (index < 26 ? "" : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));

export async function showLayouts(layouts = []) {
  const known = layouts.length ? await roles() : [];
  fill(byId("layouts"), layouts.map((layout, index) => grid(layout, known, index)));
  byId("layout").hidden = !layouts.length;
}

function grid(layout, known, number) {
  // In a table that runs sideways, the rows have the roles and the columns hold the data.
  const columns = layout.columns.map((each) => ({ ...each, place: each.column }));
  const rows = layout.rows.map((each) => ({ ...each, place: String(each.row) }));
  const [withRoles, withData] = layout.sideways ? [rows, columns] : [columns, rows];
  const correct = (id, text, focused) => {
    byId(id).value = text;
    byId(id).dataset.refocus = focused;
    byId(id).dispatchEvent(new Event("change", { bubbles: true }));
  };
  const control = (entry, word) => {
    const id = `layout-${number}-${entry.place}`;
    if (withRoles.includes(entry)) {
      const menu = element("select", { id, ariaLabel: `Role of ${word} ${entry.place}` }, option("", "skip"), ...known.map((role) => option(role)));
      menu.value = known.includes(entry.role) ? entry.role : "";
      menu.addEventListener("change", () => {
        entry.role = menu.value;
        correct("columns", withRoles.filter((each) => known.includes(each.role)).map((each) => `${each.place}:${each.role}`).join(), id);
      });
      return menu;
    }
    const box = element("input", { id, type: "checkbox", checked: DATA.includes(entry.role), ariaLabel: `Read ${word} ${entry.place}` });
    box.addEventListener("change", () => {
      entry.role = box.checked ? DATA[0] : "skipped";
      correct("rows", ranges(withData), id);
    });
    return box;
  };
  const isSkipped = (entry) => (withRoles.includes(entry) ? !known.includes(entry.role) : ![...DATA, "heading"].includes(entry.role));
  const index = new Map(Array.from({ length: layout.cells[0]?.length ?? 0 }, (_, column) => [letters(column), column]));
  const shown = columns.filter((column) => index.has(column.column));
  const head = element("tr", {}, element("td"), ...shown.map((column) =>
    element("th", { scope: "col" }, element("div", {}, column.column), control(column, "column"))), element("td"));
  const body = rows.filter((row) => row.row <= layout.cells.length).map((row) =>
    element("tr", { className: isSkipped(row) ? "skipped" : row.role === "heading" ? "heading" : "" },
      element("th", { scope: "row" }, control(row, "row"), ` ${row.row}`),
      ...shown.map((column) => element("td", { className: isSkipped(column) ? "skipped" : "" }, layout.cells[row.row - 1][index.get(column.column)])),
      element("td", { className: "reason" }, row.reason ?? "")));
  const name = [layout.file, layout.sheet].filter(Boolean).join(", ") || "The table";
  const more = body.length < rows.length || shown.length < columns.length ? " (its first rows and columns)" : "";
  const table = element("table", { className: "grid" }, element("caption", {}, name + more), element("thead", {}, head), element("tbody", {}, ...body));
  return element("div", { className: "scroll boxed", tabIndex: 0, role: "region", ariaLabel: name }, table);
}

function ranges(entries) {
  const runs = [];
  entries.forEach((entry, index) => {
    if (!DATA.includes(entry.role)) return;
    if (DATA.includes(entries[index - 1]?.role)) runs.at(-1)[1] = entry.place;
    else runs.push([entry.place]);
  });
  return runs.map((run) => run.join("-")).join();
}
