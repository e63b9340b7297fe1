// Finding and making elements.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return found;
}

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => find(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {...(Node | string)} children
 */
export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
export function svgElement(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  made.textContent = text;
  return made;
}

/**
 * The numbers in one of an element's `data-` attributes.
 * @type {(shape: SVGElement, key: string) => number[]}
 */
export const numbersIn = (shape, key) => shape.dataset[key]?.split(" ").map(Number) ?? [];

/**
 * Leaves unchanged text alone, so that a screen reader does not announce it again.
 * @type {(id: string, text: string) => void}
 */
export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/**
 * Leaves unchanged content alone, so that it keeps the focus and its scroll position.
 * @type {(id: string, children: (Node | string)[]) => void}
 */
export function setChildren(id, children) {
  const next = element("div", ...children);
  if (byId(id).innerHTML !== next.innerHTML) byId(id).replaceChildren(...next.childNodes);
}
