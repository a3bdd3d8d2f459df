// The report's own summary: its picture, whose description holds its words.

import { byId, element, fill } from "../dom.js";

export function showSummary(text) {
  const picture = text && new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  const description = picture?.querySelector("desc");
  fill(byId("summary-words"), (description?.textContent.split("\n") ?? []).map((words) => element("p", {}, words)));
  description?.remove();
  picture?.setAttribute("aria-label", "The summary's picture. The tables below hold its numbers.");
  fill(byId("summary-picture"), picture ? [picture] : []);
}
