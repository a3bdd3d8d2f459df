// All the tables at one point. They are the report's own, so that each is described only once.

import { asRefusal } from "../base/api.js";
import { button, h } from "../base/dom.js";
import { report } from "../state/downloads.js";
import { requestOf } from "../state/requests.js";
import { show, state } from "../state/store.js";

/** @type {import("../base/dom.js").Child} */
let content;
const dialog = () => /** @type {HTMLDialogElement} */ (document.getElementById("tables"));

/**
 * Only the text and the shape of the report's tables are taken over.
 * @type {(element: Element) => import("../base/dom.js").Child}
 */
function copied(element) {
  if (element.matches("colgroup")) return undefined;
  const isLeaf = element.matches("th, td, caption, p");
  const props = {
    scope: element.getAttribute("scope"),
    colspan: element.getAttribute("colspan"),
    class: element.matches("td, th") && element.className,
  };
  return h(
    element.localName,
    props,
    isLeaf ? element.textContent?.replace(/^Table \d+\. /, "") : [...element.children].map(copied),
  );
}

/**
 * This page's policy forbids inline styles, even in a document that is only read.
 * @param {string} html
 */
const withoutStyles = (html) =>
  html.replace(/<style>.*?<\/style>/gs, "").replace(/(<[^<>]*?) style="[^"]*"/g, "$1");

/** @param {string | null} point */
export async function showTables(point) {
  const waiting = h("p", {}, "Working…");
  content = waiting;
  dialog().showModal();
  show();
  let tables;
  try {
    const response = await report(requestOf(state.work, state.tab), point ? { point } : {});
    const parsed = new DOMParser().parseFromString(
      withoutStyles(await response.text()),
      "text/html",
    );
    tables = [...parsed.querySelectorAll(".table")].map((each) =>
      h("div", { class: "plain", tabindex: 0 }, [...each.children].map(copied)),
    );
  } catch (error) {
    tables = h("p", { class: "refusal" }, asRefusal(error).message);
  }
  if (content === waiting) content = tables;
  show();
}

export const tablesDialog = () =>
  h(
    "dialog",
    { id: "tables", "aria-label": "The report's tables" },
    h(
      "div",
      { class: "row between" },
      h("h2", {}, "The report's tables"),
      button("Close", () => dialog().close()),
    ),
    content,
  );
