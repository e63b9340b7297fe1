// A probe: one input, and the outputs that it gives with each dead adder.

import { addersOf, evaluate, outputsOf, roundingErrors } from "./circuit.js";
import { ZERO, differ } from "./complex.js";
import { vectorText } from "./vectors.js";

export class Probe {
  /**
   * @param {import("./circuit.js").Circuit} circuit
   * @param {import("./complex.js").Complex[]} input
   */
  constructor(circuit, input) {
    this.circuit = circuit;
    this.input = input;
    this.text = vectorText(input, circuit);
    this.healthy = evaluate(circuit, input);
    this.rounding = roundingErrors(circuit, this.healthy);
    this.outputRounding = outputsOf(circuit, this.rounding);
  }

  /** @param {number} adder The one that is dead. */
  outputs(adder) {
    return outputsOf(this.circuit, evaluate(this.circuit, this.input, new Set([adder])));
  }

  /**
   * The positions of the outputs that differ from `seen` when this adder is dead.
   * @param {number} adder
   * @param {import("./complex.js").Complex[]} seen
   */
  mismatches(adder, seen) {
    return this.outputs(adder).flatMap((y, k) => (differ(y, seen[k], this.outputRounding[k]) ? [k] : []));
  }

  /** @param {number} adder */
  wrongOutputs(adder) {
    return this.mismatches(adder, outputsOf(this.circuit, this.healthy));
  }

  /** Whether two dead adders give the same outputs. @type {(adder: number, other: number) => boolean} */
  givesSameOutputs = (adder, other) => this.mismatches(adder, this.outputs(other)).length === 0;

  /** The adders whose healthy value is zero. */
  zeroAdders() {
    return addersOf(this.circuit).filter((adder) => !differ(this.healthy[adder], ZERO, this.rounding[adder]));
  }
}
