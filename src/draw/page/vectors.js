// Input vectors: the presets, and what the student types.

import { parseComplex } from "./complex.js";

/** @typedef {import("./complex.js").Complex} Complex */

/**
 * A point on the unit circle, rounded so that it reads well in the input box.
 * @type {(turns: number, places: number) => Complex}
 */
function phasor(turns, places) {
  const round = (/** @type {number} */ x) => Number(x.toFixed(places));
  return [round(Math.cos(2 * Math.PI * turns)), round(Math.sin(2 * Math.PI * turns))];
}

/** @type {Record<string, (j: number, n: number) => Complex>} Sample j of n. */
export const PRESETS = {
  ramp: (j) => [j, 0],
  impulse: (j) => [j === 0 ? 1 : 0, 0],
  ones: () => [1, 0],
  cosine: (j, n) => [phasor(j / n, 15)[0], 0],
  square: (j, n) => [2 * j < n ? 1 : -1, 0],
  "random phases": () => phasor(Math.random(), 2),
};

/** @type {(name: string, n: number) => Complex[]} */
export const preset = (name, n) => Array.from({ length: n }, (_, j) => PRESETS[name](j, n));

/**
 * With every digit, so that it reads back as it is.
 * @param {Complex[]} vector
 */
export function vectorText(vector) {
  return vector.map(([re, im]) => (im ? `${re}${im < 0 ? "" : "+"}${im}i` : `${re}`)).join(", ");
}

/**
 * The vector that was typed, or what is wrong with it.
 * @param {string} text
 * @param {number} n
 * @returns {Complex[] | string}
 */
export function parseVector(text, n) {
  const list = text.replace(/^[\s[]+|[\s\],]+$/g, "");
  const words = list === "" ? [] : list.split(/[,;]/.test(list) || n === 1 ? /[,;]/ : /\s+/);
  const vector = [];
  for (const word of words) {
    const sample = parseComplex(word);
    if (!sample) return `“${word.trim()}” is not a number such as 3, -0.5 or 1+2i.`;
    vector.push(sample);
  }
  return vector.length === n ? vector : `The circuit takes ${n} numbers, not ${vector.length}.`;
}
