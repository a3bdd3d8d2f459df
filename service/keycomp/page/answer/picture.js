// The En picture: every laboratory at every point. A click on a column shows its graph.

/** @import { PointView, Standing } from "./standings.js" */
import { classes, h } from "../base/dom.js";
import { fixed } from "../base/numbers.js";
import { distinct } from "../base/paths.js";
import { unbroken } from "../base/words.js";
import { pointsOnShow } from "../controls/pager.js";
import { show } from "../state/store.js";
import { inNumbers } from "./graph.js";

/** @type {(view: PointView | undefined) => Map<string, Standing>} */
export const byName = (view) => new Map(view?.standings.map((each) => [each.name, each]));

/** @param {Standing} standing */
const scoreText = ({ score }) => (score == null ? "–" : fixed(score));

/** @type {(standing: Standing | undefined, before: Standing | undefined, withNumbers: boolean) => import("../base/dom.js").Child} */
function tile(standing, before, withNumbers) {
  if (!standing) return h("td", { class: "missing" });
  // A z score signals above 2, where En does above 1.
  const size = Math.abs(standing.score ?? 0) / (standing.expanded === undefined ? 2 : 1);
  const moved = before && scoreText(before) !== scoreText(standing);
  const look = classes({
    near: size > 0.5,
    high: size > 1 && standing.value > 0,
    low: size > 1 && standing.value < 0,
    changed: moved,
  });
  const title = `${inNumbers(standing)}${moved ? `. It was ${inNumbers(before)}` : ""}`;
  return h("td", { class: look, title }, withNumbers ? inNumbers(standing) : scoreText(standing));
}

/**
 * @param {PointView[]} views
 * @param {Map<string | null, PointView>} before
 * @param {string | null} chosen
 * @param {boolean} withNumbers Whether d ± U stands in place of En.
 */
export function picture(views, before, chosen, withNumbers) {
  const names = distinct(views.flatMap((view) => view.standings.map(({ name }) => name)));
  const points = new Set(
    pointsOnShow(
      views.map(({ point }) => point),
      names.length,
    ),
  );
  const columns = views
    .filter(({ point }) => points.has(point))
    .map((view) => ({
      point: view.point,
      now: byName(view),
      earlier: byName(before.get(view.point)),
    }));
  const headings = columns.map(({ point }) =>
    h(
      "th",
      { scope: "col", class: classes({ chosen: point === chosen }) },
      unbroken(point ?? "Result"),
    ),
  );
  const rows = names.map((name) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, name),
      columns.map(({ now, earlier }) => tile(now.get(name), earlier.get(name), withNumbers)),
    ),
  );
  /** @param {any} event */
  function onclick({ target }) {
    const column = columns[target.closest("td, th")?.cellIndex - 1];
    if (column) show({ point: column.point });
  }
  const table = h(
    "table",
    { onclick },
    h("thead", {}, h("tr", {}, h("td"), headings)),
    h("tbody", {}, rows),
  );
  return h(
    "div",
    { class: "picture", tabindex: 0, role: "group", "aria-label": "Each laboratory at each point" },
    table,
  );
}
