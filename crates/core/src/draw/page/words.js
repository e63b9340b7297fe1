// Counts, lists and quotations in messages.

const MAX_QUOTED_CHARACTERS = 30;

/** @type {(count: number, one: string, many?: string) => string} */
export const counted = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;

/** @param {string[]} items */
export function listed(items) {
  const shown = items.length > 6 ? [...items.slice(0, 4), `${items.length - 4} more`] : items;
  return new Intl.ListFormat("en-GB").format(shown);
}

/** @param {string} text */
export function quoted(text) {
  const trimmed = text.trim();
  return `“${trimmed.slice(0, MAX_QUOTED_CHARACTERS)}${trimmed.length > MAX_QUOTED_CHARACTERS ? "…" : ""}”`;
}
