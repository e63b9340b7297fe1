// Evaluating the embedded circuit. It is a list of adders and multipliers, each after those that
// it reads; nothing here knows what they add up to.

import { ZERO, magnitude } from "./complex.js";
import { arithmetic } from "./residues.js";

/** @typedef {import("./complex.js").Complex} Complex */

/**
 * @typedef {object} Net A value in the circuit, and the unit that drives it.
 * @property {string} name
 * @property {number} stage
 * @property {"input" | "constant" | "add" | "subtract" | "multiply" | "product" | "conjugate"} op
 * @property {number[]} operands Positions of earlier nets.
 * @property {{symbol: string, value: Complex}} [constant]
 * @property {"real" | "real-part"} [kind] An input that refuses an imaginary part, or ignores it.
 */

/**
 * @typedef {object} Circuit
 * @property {number} inputs Input k is net k.
 * @property {number[]} outputs The net behind each output.
 * @property {string[]} outputNames As the picture has them.
 * @property {number} stages
 * @property {Net[]} nets
 * @property {number | null} modulus M, if the values are residues.
 * @property {string} imaginaryUnit
 */

/**
 * The value on every net.
 * @param {Circuit} circuit
 * @param {Complex[]} input
 * @param {Set<number>} dead The nets that are stuck at zero.
 */
export function evaluate(circuit, input, dead = new Set()) {
  /** @type {Complex[]} */
  const values = [];
  const operations = arithmetic(circuit.modulus);
  circuit.nets.forEach((net, k) => {
    const [u, v] = net.operands;
    /** @type {Complex | undefined} */
    const given = net.kind ? [input[k][0], 0] : input[k];
    values.push(dead.has(k) ? ZERO : (given ?? fire(operations, net, values[u], values[v])));
  });
  return values;
}

/** @type {(operations: ReturnType<typeof arithmetic>, net: Net, u: Complex, v: Complex) => Complex} */
function fire({ add, subtract, multiply }, { op, constant }, u, v) {
  if (constant) return op === "multiply" ? multiply(u, constant.value) : constant.value;
  if (op === "conjugate") return [u[0], -u[1]];
  return op === "add" ? add(u, v) : op === "subtract" ? subtract(u, v) : multiply(u, v);
}

/**
 * A bound on the rounding error of every net in a run, by the method of `sim/rounding.rs`.
 * @param {Circuit} circuit
 * @param {Complex[]} values
 * @param {Set<number>} dead
 */
export function roundingErrors(circuit, values, dead = new Set()) {
  const roundoff = circuit.modulus ? 0 : (Number.EPSILON / 2) * (4 + Math.sqrt(circuit.stages));
  const inputs = circuit.nets.filter(({ op }) => op === "input").length;
  /** @type {number[]} */
  const errors = [];
  circuit.nets.forEach(({ op, operands, constant }, k) => {
    const multiplies = op === "multiply" || op === "product";
    const gain = (/** @type {number} */ port) =>
      multiplies ? magnitude(constant?.value ?? values[operands[1 - port]]) : 1;
    const passedOn = operands.map((operand, port) => errors[operand] * gain(port));
    const roundings = op === "input" ? inputs : multiplies ? 2 : 1;
    const own = roundings * roundoff * magnitude(values[k]);
    errors.push(dead.has(k) ? 0 : Math.hypot(own, ...passedOn));
  });
  return errors;
}

/** @type {<T>(circuit: Circuit, values: T[]) => T[]} */
export const outputsOf = (circuit, values) => circuit.outputs.map((net) => values[net]);

/**
 * Some nets, and all that depend on them.
 * @param {Circuit} circuit
 * @param {Set<number>} sources
 */
export function downstream(circuit, sources) {
  const reached = new Set(sources);
  circuit.nets.forEach(({ operands }, k) => {
    if (operands.some((operand) => reached.has(operand))) reached.add(k);
  });
  return reached;
}

/** @type {(net: Net) => boolean} */
export const isAdder = ({ op }) => op === "add" || op === "subtract";

/** Orders the names of units by stage, then kind, then row. */
export const compareNames = new Intl.Collator("en", { numeric: true }).compare;

/** @type {(circuit: Circuit) => number[]} By stage, then row. */
export const addersOf = ({ nets }) =>
  [...nets.keys()].filter((k) => isAdder(nets[k])).sort((a, b) => compareNames(nets[a].name, nets[b].name));

/** @type {(circuit: Circuit, name: string) => number} The net that a unit drives, or −1. */
export const unitNamed = ({ nets }, name) => nets.findIndex((net) => net.name === name && net.operands.length > 0);

/**
 * How many units have fired by the end of a step, and the longest chain of them.
 * @param {Circuit} circuit
 * @param {number} step
 */
export function effort(circuit, step) {
  /** @type {number[]} */
  const depths = [];
  for (const { operands } of circuit.nets.filter((net) => net.stage <= step)) {
    depths.push(Math.max(0, ...operands.map((operand) => depths[operand] + 1)));
  }
  return { work: depths.filter((depth) => depth > 0).length, depth: Math.max(...depths) };
}
