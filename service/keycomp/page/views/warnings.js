// Warnings by kind, the most serious first. Only the first kind starts open.

import { byId, element, fill } from "../dom.js";

export function showWarnings(id, warnings, schemas) {
  const titles = new Map(schemas.Notice.properties.code["x-kinds"]);
  const kinds = new Map([...titles.keys()].map((code) => [code, []]));
  for (const { code, message } of warnings) {
    if (!kinds.has(code)) kinds.set(code, []);
    kinds.get(code).push(message);
  }
  fill(byId(id), [...kinds].filter(([, messages]) => messages.length).map(([code, messages], index) => {
    const title = titles.get(code) ?? code[0].toUpperCase() + code.slice(1).replaceAll("_", " ");
    const list = element("ul", { tabIndex: 0 });
    fill(list, messages.map((message) => element("li", {}, message)));
    return element("details", { open: index === 0 || warnings.length <= 4 }, element("summary", {}, `${title} (${messages.length})`), list);
  }));
}
