// Building elements. Text only ever goes in as text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children) made.append(child);
  return made;
}

export function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}

export const option = (value, text = value) => element("option", { value }, text);

// What is no number and no JSON is sent as it was typed, so that the service can say what is wrong with it.
export function typed(raw) {
  const text = raw.trim();
  if (/^[\d.,e+-]+$/i.test(text) && Number.isFinite(+text.replace(",", "."))) return +text.replace(",", ".");
  try {
    return text ? JSON.parse(text) : undefined;
  } catch {
    return text;
  }
}

export const scrolling = (made) =>
  element("div", { className: "scroll", tabIndex: 0, role: "region", ariaLabel: made.caption.textContent }, made);

export function table(caption, headings, rows) {
  const isText = headings.map((_, column) => rows.some((row) => /^[^-\d∞]/.test(row[column])));
  const cell = (tag, text, column, scope) =>
    element(tag, { className: isText[column] ? "text" : "", ...(scope && { scope }) }, text);
  const body = element("tbody");
  fill(body, rows.map((row) =>
    element("tr", {}, ...row.map((text, column) => (column ? cell("td", text, column) : cell("th", text, 0, "row"))))));
  const head = element("tr", {}, ...headings.map((text, column) => cell("th", text, column, "col")));
  return element("table", {}, element("caption", {}, caption), element("thead", {}, head), body);
}

export function save(blob, name) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
