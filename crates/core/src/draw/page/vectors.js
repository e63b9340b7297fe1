// Input vectors: the presets, and what the student types.

import { parseComplex } from "./complex.js";
import { parseResidue, residue } from "./residues.js";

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

/** @type {(circuit: Circuit) => string} */
export const randomPreset = ({ modulus }) => (modulus ? "random residues" : "random phases");

/** @type {(circuit: Circuit) => Record<string, (j: number, n: number) => Complex>} Sample j of n. */
export function presetsOf(circuit) {
  const { modulus } = circuit;
  /** @type {(whole: number) => Complex} */
  const number = (whole) => (modulus ? residue(BigInt(whole), modulus) : [whole, 0]);
  return {
    ramp: (j) => number(j),
    impulse: (j) => number(j === 0 ? 1 : 0),
    ones: () => number(1),
    ...(modulus ? {} : { cosine: (j, n) => [phasor(j / n, 15)[0], 0] }),
    square: (j, n) => number(2 * j < n ? 1 : -1),
    [randomPreset(circuit)]: () => (modulus ? number(Math.floor(Math.random() * modulus)) : phasor(Math.random(), 2)),
  };
}

/** @type {(name: string, circuit: Circuit) => Complex[]} */
export function preset(name, circuit) {
  const sample = presetsOf(circuit)[name];
  return Array.from({ length: circuit.inputs }, (_, j) => {
    const z = sample(j, circuit.inputs);
    return circuit.nets[j].kind ? [z[0], 0] : z;
  });
}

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
 * @param {Circuit} circuit
 * @returns {Complex[] | string}
 */
export function parseVector(text, { inputs: n, modulus, nets }) {
  const list = text.replace(/^[\s[]+|[\s\],]+$/g, "");
  const words = list === "" ? [] : list.split(/[,;]/.test(list) || n === 1 ? /[,;]/ : /\s+/);
  const vector = [];
  for (const word of words) {
    const sample = modulus ? parseResidue(word, modulus) : parseComplex(word);
    if (!sample) return `“${word.trim()}” is not ${modulus ? "a whole number" : "a number such as 3, -0.5 or 1+2i"}.`;
    if (sample[1] && nets[vector.length]?.kind === "real") return `The circuit takes real numbers, not ${word.trim()}.`;
    vector.push(sample);
  }
  return vector.length === n ? vector : `The circuit takes ${n} numbers, not ${vector.length}.`;
}
