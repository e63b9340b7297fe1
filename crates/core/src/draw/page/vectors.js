// Input vectors: the presets, and what the student types.

import { evaluate } from "./circuit.js";
import { largest, parseComplex } from "./complex.js";
import { parseResidue, residue } from "./residues.js";
import { counted, quoted } from "./words.js";

/** @typedef {import("./complex.js").Complex} Complex */

/**
 * A point on the unit circle, rounded so that it reads well in the input box.
 * @type {(turns: number, places: number) => Complex}
 */
function phasor(turns, places) {
  const round = (/** @type {number} */ x) => Number(x.toFixed(places));
  return [round(Math.cos(2 * Math.PI * turns)), round(Math.sin(2 * Math.PI * turns))];
}

/** @typedef {import("./circuit.js").Circuit} Circuit */

/**
 * The text of each preset. The random one is new at each call.
 * @param {Circuit} circuit
 * @returns {Record<string, string>}
 */
export function presetsOf(circuit) {
  const { modulus, inputs: n } = circuit;
  /** @type {(whole: number) => Complex} */
  const number = (whole) => (modulus ? residue(BigInt(whole), modulus) : [whole, 0]);
  const text = (/** @type {(j: number) => Complex} */ sample) => vectorText(vectorOf(circuit, sample), circuit);
  return {
    ramp: text(number),
    impulse: text((j) => number(j === 0 ? 1 : 0)),
    ones: text(() => number(1)),
    ...(modulus ? {} : { cosine: text((j) => [phasor(j / n, 15)[0], 0]) }),
    square: text((j) => number(2 * j < n ? 1 : -1)),
    ...(modulus
      ? { "random residues": text(() => number(Math.floor(Math.random() * modulus))) }
      : { "random phases": text(() => phasor(Math.random(), 2)) }),
  };
}

/**
 * A sample for each input, with no imaginary part where the input is real.
 * @type {(circuit: Circuit, sample: (j: number) => Complex) => Complex[]}
 */
export const vectorOf = ({ inputs, nets }, sample) =>
  Array.from({ length: inputs }, (_, j) => (nets[j].kind ? [sample(j)[0], 0] : sample(j)));

/**
 * With every digit, so that it reads back as it is.
 * @type {(vector: Complex[], circuit: Circuit) => string}
 */
export const vectorText = (vector, { imaginaryUnit }) =>
  vector.map(([re, im]) => (im ? `${re}${im < 0 ? "" : "+"}${im}${imaginaryUnit}` : `${re}`)).join(", ");

/**
 * The vector that was typed, or what is wrong with it.
 * @param {string} text
 * @param {Circuit} circuit
 * @returns {Complex[] | string}
 */
export function parseVector(text, circuit) {
  const { inputs: n, modulus, nets } = circuit;
  const list = text.replace(/^[\s[]+|[\s\],]+$/g, "");
  const words = list === "" ? [] : list.split(/[,;]/.test(list) || n === 1 ? /[,;]/ : /\s+/);
  const vector = [];
  for (const word of words) {
    const sample = modulus ? parseResidue(word, modulus) : parseComplex(word);
    if (!sample) return `${quoted(word)} is not ${modulus ? "a whole number" : "a number such as 3, -0.5 or 1+2i"}.`;
    if (sample[1] && nets[vector.length]?.kind === "real") return `The circuit takes real numbers, not ${word.trim()}.`;
    vector.push(sample);
  }
  if (vector.length !== n) return `The circuit takes ${counted(n, "number")}, not ${vector.length}.`;
  return Number.isFinite(largest(evaluate(circuit, vector))) ? vector : "Those numbers overflow; scale them down.";
}
