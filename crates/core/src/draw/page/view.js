// What a state lets the student see of the circuit's values.

import { downstream, evaluate, roundingErrors, unitNamed } from "./circuit.js";
import { differ, tidy } from "./complex.js";
import { activeRound } from "./state.js";
import { parseVector, vectorOf, vectorText } from "./vectors.js";

/** @typedef {import("./complex.js").Complex} Complex */

/**
 * @typedef {object} View
 * @property {string} problem What is wrong with the input, or empty. If it is wrong, no value is shown.
 * @property {Complex[]} input Empty if it is wrong.
 * @property {(net: number) => boolean} isShown Whether a net's value may be shown.
 * @property {(net: number, digits: number) => string} text A net's value.
 * @property {{value: Complex, text: string, healthy: string, isWrong: boolean}[]} outputs Empty until they are known.
 * @property {string} pending Why the outputs are not known, or empty.
 * @property {Set<number>} dead
 * @property {Set<number>} spoiled
 * @property {boolean} showsUnits Whether spoiled units are marked, as their wires are.
 * @property {number} firing The stage that has just fired, or 0.
 */

const TABLE_DIGITS = 5;

/** @type {(state: import("./state.js").State, circuit: import("./circuit.js").Circuit) => View} */
export function viewOf(state, circuit) {
  const [round, parsed] = [activeRound(state, circuit), parseVector(state.input, circuit)];
  const problem = typeof parsed === "string" ? parsed : "";
  const input = typeof parsed === "string" ? vectorOf(circuit, () => [0, 0]) : parsed;
  const dead = new Set(round ? [round.hiddenAdder] : state.dead.map((name) => unitNamed(circuit, name)));
  const [values, healthy] = [evaluate(circuit, input, dead), evaluate(circuit, input)];
  const healthyErrors = roundingErrors(circuit, healthy);
  const errors = round ? healthyErrors : roundingErrors(circuit, values, dead);
  const isWrong = (/** @type {number} */ net) => differ(values[net], healthy[net], healthyErrors[net]);

  let pending = "";
  if (problem) pending = "The input is not valid.";
  else if (!round && state.step < circuit.stages) pending = `They appear at step ${circuit.stages}. Press Step or Run.`;
  else if (round?.probes.every(({ text }) => text !== vectorText(input, circuit))) pending = "Press Probe to see them for this input.";
  const outputs = (pending ? [] : circuit.outputs).map((net) => {
    const [text, expected] = [values, healthy].map((all) => tidy(all[net], healthyErrors[net], TABLE_DIGITS, circuit.imaginaryUnit));
    return { value: values[net], text, healthy: expected, isWrong: isWrong(net) };
  });
  /** @type {View["text"]} */
  const text = (net, digits) => tidy(values[net], errors[net], digits, circuit.imaginaryUnit);
  const common = { problem, input: problem ? [] : input, text, outputs, pending };

  if (round) {
    // Only the ports are shown, and the outputs only for an input that has been probed.
    const probed = new Set(pending ? [] : circuit.outputs);
    const isShown = (/** @type {number} */ net) => !problem && (net < circuit.inputs || probed.has(net));
    return { ...common, isShown, dead: new Set(), spoiled: new Set([...probed].filter(isWrong)), showsUnits: false, firing: 0 };
  }
  const isShown = (/** @type {number} */ net) => !problem && circuit.nets[net].stage <= state.step;
  return { ...common, isShown, dead, spoiled: new Set([...downstream(circuit, dead)].filter(isShown)), showsUnits: true, firing: state.step };
}
