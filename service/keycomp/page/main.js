// The workbench edits one request in each tab, and shows its answer beside it.
// Every action only changes the state. The whole screen then follows from that.

/** @import { Child, Node } from "./base/dom.js" */
/** @import { Tab } from "./base/types.js" */
import { answerPanel, faultInWords } from "./answer/panel.js";
import { tablesDialog } from "./answer/tables.js";
import { h, patchChildren } from "./base/dom.js";
import { listenForData } from "./controls/bringing.js";
import { header } from "./header.js";
import { cancel, followRequest, outcome } from "./state/answers.js";
import { loadCatalogue } from "./state/catalogue.js";
import { keep, onChange, redo, restore, show, state, undo } from "./state/store.js";
import { auditData, auditWelcome } from "./tabs/audit.js";
import { budgetData, budgetWelcome } from "./tabs/budget.js";
import { comparisonData, comparisonWelcome } from "./tabs/comparison.js";
import { filesView } from "./tabs/files.js";
import { linkData, linkWelcome } from "./tabs/link.js";

/** @type {Record<Tab, { empty: () => Child, data: () => Child }>} */
const VIEWS = {
  comparison: { empty: comparisonWelcome, data: comparisonData },
  link: { empty: linkWelcome, data: linkData },
  budget: { empty: budgetWelcome, data: budgetData },
  audit: { empty: auditWelcome, data: auditData },
};

const root = /** @type {HTMLElement} */ (document.getElementById("workbench"));
/** @type {Node[]} */
let onScreen = [];

function screen() {
  const { tab, work, status } = state;
  const [fault] = outcome.faults;
  const data = work[tab] ? VIEWS[tab].data() : [filesView() ?? VIEWS[tab].empty()];
  const panel = h(
    "div",
    {
      id: `panel-${tab}`,
      class: work[tab] ? "halves" : "whole",
      role: "tabpanel",
      "aria-labelledby": `tab-${tab}`,
    },
    h("section", { id: "data", "aria-label": "The data" }, data),
    work[tab] && answerPanel(),
  );
  // On a narrow screen the answer is out of sight, so its refusal is repeated here.
  const footer = h(
    "footer",
    {},
    h("p", { role: "status" }, status),
    fault && h("p", { class: "narrow-only", "aria-hidden": "true" }, faultInWords(fault)),
    outcome.phase === "answered" &&
      h(
        "nav",
        { class: "narrow-only" },
        h("a", { href: "#data" }, "Data"),
        h("a", { href: "#answer" }, "Answer"),
      ),
  );
  return [header(), h("main", {}, panel), footer, tablesDialog()];
}

function moveFocus() {
  const wanted = state.focus;
  if (wanted === "fault" && outcome.phase === "waiting") return;
  state.focus = null;
  const marked = [...root.querySelectorAll("[data-active]")].find(
    (each) => each.getAttribute("data-active") === wanted,
  );
  const target = wanted === "fault" ? root.querySelector(".faulty, [aria-invalid]") : marked;
  if (!(target instanceof HTMLElement)) return;
  root.querySelector(".doubted")?.scrollIntoView({ block: "nearest", inline: "center" });
  if (target.matches("td, th")) target.click();
  else target.focus();
  if (target instanceof HTMLInputElement) target.select();
}

onChange(() => {
  followRequest();
  const next = screen();
  patchChildren(root, onScreen, next);
  onScreen = next;
  if (state.focus) moveFocus();
  keep();
});

document.addEventListener("keydown", (event) => {
  const { key, ctrlKey, metaKey, shiftKey, target } = event;
  if (key === "Escape") cancel();
  if (!(ctrlKey || metaKey) || !["z", "y"].includes(key.toLowerCase())) return;
  // Text that is still being typed has the browser's own undo.
  const isTyping =
    target instanceof HTMLInputElement &&
    target.type === "text" &&
    target.value !== target.defaultValue;
  if (isTyping || target instanceof HTMLTextAreaElement) return;
  event.preventDefault();
  (shiftKey || key === "y" ? redo : undo)();
});
// The graph is drawn to the width that it has.
window.addEventListener("resize", () => show());

listenForData();
restore();
loadCatalogue();
show();
