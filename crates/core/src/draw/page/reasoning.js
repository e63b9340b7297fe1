// Which dead adders fit what was seen, and why one probe is enough. Every claim is found by
// simulating this circuit, so none rests on its being an FFT.

import { addersOf, evaluate, outputsOf, roundingErrors } from "./circuit.js";
import { ZERO, differ, magnitude, tidy } from "./complex.js";
import { arithmetic } from "./residues.js";
import { preset, randomPreset } from "./vectors.js";

/** @typedef {import("./circuit.js").Circuit} Circuit */
/** @typedef {import("./complex.js").Complex} Complex */

/** A probe: one input, and how each dead adder would show on it. */
export class Probe {
  /**
   * @param {Circuit} circuit
   * @param {Complex[]} input
   */
  constructor(circuit, input) {
    this.circuit = circuit;
    this.input = input;
    this.healthy = evaluate(circuit, input);
    this.rounding = roundingErrors(circuit, this.healthy);
    this.outputRounding = outputsOf(circuit, this.rounding);
  }

  /**
   * How far off each output is when this adder is dead.
   * @param {number} adder
   */
  errors(adder) {
    const broken = outputsOf(this.circuit, evaluate(this.circuit, this.input, new Set([adder])));
    const operations = arithmetic(this.circuit.modulus);
    return outputsOf(this.circuit, this.healthy).map((y, k) => operations.subtract(broken[k], y));
  }

  /** @param {number} adder */
  wrongOutputs(adder) {
    return this.errors(adder).flatMap((error, k) => (differ(error, ZERO, this.outputRounding[k]) ? [k] : []));
  }

  /**
   * The suspects that give the same outputs as the culprit does.
   * @param {number[]} suspects
   * @param {number} culprit
   */
  lookAlikes(suspects, culprit) {
    const seen = this.errors(culprit);
    return suspects.filter((adder) => !this.errors(adder).some((e, k) => differ(e, seen[k], this.outputRounding[k])));
  }

  /** The adders that give zero anyway. */
  idleAdders() {
    return addersOf(this.circuit).filter((adder) => !differ(this.healthy[adder], ZERO, this.rounding[adder]));
  }
}

/**
 * The best of a few random vectors, by its weakest adder.
 * @param {Circuit} circuit
 */
export function goodProbe(circuit) {
  const probes = Array.from({ length: 8 }, () => new Probe(circuit, preset(randomPreset(circuit), circuit)));
  const weakest = (/** @type {Probe} */ probe) =>
    Math.min(...addersOf(circuit).map((adder) => magnitude(probe.healthy[adder])));
  return probes.reduce((best, probe) => (weakest(probe) > weakest(best) ? probe : best));
}

/**
 * The steps from one probe to the culprit.
 * @param {Probe} probe
 * @param {number} culprit
 */
export function explain(probe, culprit) {
  const adders = addersOf(probe.circuit);
  const names = (/** @type {number[]} */ nets) => listed(nets.map((net) => probe.circuit.nets[net].name));
  const wrong = probe.wrongOutputs(culprit);
  const suspects = adders.filter((adder) => probe.wrongOutputs(adder).join() === wrong.join());
  const alike = probe.lookAlikes(suspects, culprit);
  const errors = probe.errors(culprit);
  const offBy = listed(wrong.map((k) => `${probe.circuit.outputNames[k]} by ${tidy(errors[k], probe.outputRounding[k], 3)}`));

  const busy = adders.length - probe.idleAdders().length;
  const steps = [
    "A dead adder shows only if it should have given something other than zero. One probe of " +
      `${randomPreset(probe.circuit)} keeps ${busy === adders.length ? "all" : `${busy} of`} ${adders.length} adders busy.`,
    `Which outputs are wrong narrows it down. That probe spoils ${listed(wrong.map((k) => probe.circuit.outputNames[k]))}, ` +
      `and only ${names(suspects)} would spoil just that.`,
  ];
  if (suspects.length > 1) {
    steps.push(`How they are wrong tells more. It moves ${offBy}, which fits only ${names(alike)}.`);
  }
  steps.push(
    alike.length === 1
      ? "So one probe would have sufficed."
      : "So one probe gets this far; those adders look alike from the outputs, and any of them counts.",
  );
  return steps;
}

/** @param {string[]} items */
function listed(items) {
  const shown = items.length > 6 ? [...items.slice(0, 4), `${items.length - 4} more`] : items;
  return new Intl.ListFormat("en-GB").format(shown);
}
