// The methods side by side at one point, with the one that is recommended.

import { inWords } from "../controls/reference.js";
import { byId, element, fill, scrolling, table } from "../dom.js";
import { matched, twoDigits } from "../tables.js";

const nameOf = ({ method, ...options }) =>
  [inWords(method), ...Object.entries(options).map(([name, value]) => (value === true ? name : `${name} ${value}`).replaceAll("_", " "))].join(", ");

export function showMethods(point, choose) {
  const button = (reference, words) => {
    const made = element("button", { type: "button", ariaLabel: `${words}: ${nameOf(reference)}` }, words);
    made.addEventListener("click", () => choose(reference));
    return made;
  };
  const applicable = point.methods.filter((each) => each.applicable);
  const listOf = (outcome, cell) => outcome.reference_values.map(cell).join("; ");
  const made = table(
    point.point ? `At ${point.point}` : "Each method",
    ["Method", "Value", "U", "Dark uncertainty", "|En| above 1", ""],
    applicable.map((each) => [
      nameOf({ method: each.method, ...each.options }),
      listOf(each, (value) => matched(value.value, value.expanded_uncertainty)),
      listOf(each, (value) => twoDigits(value.expanded_uncertainty)),
      each.dark_uncertainty == null ? "" : twoDigits(each.dark_uncertainty),
      each.discrepant_labs.join(", "),
      button({ method: each.method, ...each.options }, "Use"),
    ]),
  );
  const { reference: { labs, significance, leave_one_out: _, ...recommended }, reason } = point.recommended;
  const others = point.methods.filter((each) => !each.applicable).map((each) =>
    element("li", {}, `${nameOf({ method: each.method, ...each.options })}: ${each.reason}`));
  const named = Object.fromEntries(Object.entries(recommended).filter(([, value]) => typeof value !== "object"));
  fill(byId("methods-found"), [
    element("p", { className: "recommended" }, element("strong", {}, `Recommended: ${nameOf(named)}. `), `${reason} `, button(named, "Use it")),
    scrolling(made),
    element("details", {}, element("summary", {}, `${others.length} do not apply`), element("ul", {}, ...others)),
  ]);
  byId("methods-found").hidden = false;
}
