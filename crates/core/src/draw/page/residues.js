// Integers modulo M. A residue is held as a complex number with no imaginary part, so that all that
// shows or compares values works alike on both.

import { add, multiply, subtract } from "./complex.js";

/** @typedef {import("./complex.js").Complex} Complex */
/** @typedef {(u: Complex, v: Complex) => Complex} Operation */

/** @type {(whole: bigint, modulus: number) => Complex} */
export function residue(whole, modulus) {
  const m = BigInt(modulus);
  return [Number(((whole % m) + m) % m), 0];
}

/**
 * The operations modulo M, or with no modulus those on complex numbers.
 * @param {number | null} modulus
 * @returns {{add: Operation, subtract: Operation, multiply: Operation}}
 */
export function arithmetic(modulus) {
  if (!modulus) return { add, subtract, multiply };
  return {
    add: ([u], [v]) => residue(BigInt(u) + BigInt(v), modulus),
    subtract: ([u], [v]) => residue(BigInt(u) - BigInt(v), modulus),
    multiply: ([u], [v]) => residue(BigInt(u) * BigInt(v), modulus),
  };
}

/**
 * Reads a whole number of any size, and reduces it.
 * @param {string} text
 * @param {number} modulus
 */
export function parseResidue(text, modulus) {
  const digits = text.trim().replace("−", "-");
  return /^[+-]?\d+$/.test(digits) ? residue(BigInt(digits), modulus) : undefined;
}
