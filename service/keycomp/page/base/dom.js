// A view is a tree of plain objects. Patching the page to match it keeps the focus and the scroll.
// Text only ever becomes text nodes and attributes, so no name can turn into markup.

/** @typedef {{ tag: string, props: Record<string, any>, children: Node[] }} Branch */
/** @typedef {Branch | string} Node */
/** @typedef {Node | false | null | undefined | Children} Child */
/** @typedef {Child[]} Children */

const SVG = "http://www.w3.org/2000/svg";
/** What the user can change. These are set on the element itself, after its children. */
const LIVE = ["value", "checked", "indeterminate", "open"];

/**
 * An element of a view. A child that is false or missing keeps its place, as empty text.
 * @param {string} tag
 * @param {Record<string, any>} [props]
 * @param {...Child} children
 * @returns {Branch}
 */
export function h(tag, props = {}, ...children) {
  const flat = /** @type {any[]} */ (children).flat(Infinity);
  return { tag, props, children: flat.map((child) => child || "") };
}

/**
 * Make the children of an element, which show `before`, show `after`.
 * @param {Element} parent
 * @param {Node[]} before
 * @param {Node[]} after
 */
export function patchChildren(parent, before, after) {
  const nodes = [...parent.childNodes];
  after.forEach((view, index) => {
    const [node, old] = [nodes[index], before[index]];
    if (!node || old === undefined) parent.append(create(view, parent));
    else if (old === view) return;
    else if (typeof old === "string" && typeof view === "string") node.nodeValue = view;
    else if (isSameElement(old, view)) patch(/** @type {Element} */ (node), old, view);
    else node.replaceWith(create(view, parent));
  });
  for (const node of nodes.slice(after.length)) node.remove();
}

/** @type {(old: any, view: any) => boolean} */
const isSameElement = (old, view) => old.tag === view.tag && old.props.id === view.props.id;

/**
 * @param {Node} view
 * @param {Element} parent
 */
function create(view, parent) {
  if (typeof view === "string") return document.createTextNode(view);
  const isSvg = view.tag === "svg" || parent.namespaceURI === SVG;
  const element = isSvg
    ? document.createElementNS(SVG, view.tag)
    : document.createElement(view.tag);
  patch(element, h(view.tag), view);
  return element;
}

/**
 * @param {any} element
 * @param {any} old
 * @param {any} view
 */
function patch(element, old, view) {
  for (const name in { ...old.props, ...view.props }) {
    const value = view.props[name];
    if (value === old.props[name] || LIVE.includes(name)) continue;
    if (name.startsWith("on")) element[name] = value;
    else if (value == null || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : value);
  }
  patchChildren(element, old.children, view.children);
  for (const name of LIVE) {
    const value = view.props[name];
    if (value === undefined) continue;
    if (name === "value" && element.tagName === "INPUT") element.defaultValue = value;
    const isBeingTyped = name === "value" && element === document.activeElement;
    if (element[name] !== value && !(isBeingTyped && value === old.props.value))
      element[name] = value;
  }
}

/** @param {Record<string, unknown>} flags Class names, and whether each applies. */
export const classes = (flags) =>
  Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ") || undefined;

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {Record<string, any>} [props]
 */
export const button = (label, onclick, props = {}) =>
  h("button", { type: "button", onclick: () => onclick(), ...props }, label);
