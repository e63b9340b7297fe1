// "Find the fault": one round, from hiding a dead adder to explaining where it was.

import { addersOf } from "./circuit.js";
import { Probe, explain, goodProbe } from "./reasoning.js";

/** @type {(count: number, one: string, many: string) => string} */
const counted = (count, one, many) => `${count} ${count === 1 ? one : many}`;

export class Game {
  /**
   * A new round, unless the circuit has no adder whose death would show.
   * @param {import("./circuit.js").Circuit} circuit
   */
  static start(circuit) {
    const probe = goodProbe(circuit);
    const adders = addersOf(circuit);
    while (adders.length > 0) {
      const [adder] = adders.splice(Math.floor(Math.random() * adders.length), 1);
      if (probe.wrongOutputs(adder).length > 0) return new Game(probe, adder);
    }
    return undefined;
  }

  /**
   * @param {Probe} answer A probe that shows the culprit.
   * @param {number} culprit
   */
  constructor(answer, culprit) {
    this.answer = answer;
    this.culprit = culprit;
    /** @type {Probe[]} */
    this.probes = [];
    this.guesses = 0;
    this.isOver = false;
    this.status = "No probes yet. Type an input or pick a preset.";
    /** @type {string[]} */
    this.explanation = [];
  }

  /** @param {import("./complex.js").Complex[]} input */
  probe(input) {
    const probe = new Probe(this.answer.circuit, input);
    this.probes.push(probe);
    const wrong = probe.wrongOutputs(this.culprit).length;
    this.status = `Probe ${this.probes.length}: `;
    this.status += wrong
      ? `${counted(wrong, "output is", "outputs are")} wrong.`
      : `every output is right, since this input leaves ${counted(probe.idleAdders().length, "adder", "adders")} at zero anyway.`;
  }

  /** @param {number} adder */
  guess(adder) {
    this.guesses += 1;
    const fits = (/** @type {Probe} */ probe) => probe.lookAlikes([adder], this.culprit).length > 0;
    if (fits(this.answer)) return this.end("Found.");
    const refuting = this.probes.findIndex((probe) => !fits(probe));
    const why = refuting < 0 ? "your probes do not rule it out, so try another" : `probe ${refuting + 1} rules it out`;
    this.status = `It is not ${this.answer.circuit.nets[adder].name}; ${why}.`;
  }

  /** @param {string} opening */
  end(opening) {
    const { name } = this.answer.circuit.nets[this.culprit];
    const [probes, guesses] = [counted(this.probes.length, "probe", "probes"), counted(this.guesses, "guess", "guesses")];
    this.isOver = true;
    this.status = `${opening} The dead adder is ${name}. You used ${probes} and ${guesses}.`;
    this.explanation = explain(this.answer, this.culprit);
  }
}
