// "Find the fault". The state holds a seed and the student's moves; the round is computed from them.

import { addersOf, unitNamed } from "./circuit.js";
import { Probe } from "./probe.js";
import { parseVector, vectorOf } from "./vectors.js";
import { counted } from "./words.js";

/** @typedef {import("./circuit.js").Circuit} Circuit */
/** @typedef {{kind: "probe" | "guess" | "give-up", text: string}} Move The text is an input, an adder's name, or empty. */
/** @typedef {{seed: number, moves: Move[]}} Game */

/** Two dead adders count as the same fault if this many random inputs do not tell them apart. */
const REFERENCE_PROBES = 12;

export const MAX_SEED = 999_999_999;

/** @type {WeakMap<Game, Round>} */
const rounds = new WeakMap();

/**
 * @param {Circuit} circuit
 * @param {Game} game Its probes are valid inputs, and its guesses are adders.
 */
export function roundOf(circuit, game) {
  const round = rounds.get(game) ?? new Round(circuit, game);
  rounds.set(game, round);
  return round;
}

export class Round {
  /**
   * @param {Circuit} circuit
   * @param {Game} game
   */
  constructor(circuit, { seed, moves }) {
    const random = seededIntegers(seed);
    const textsOf = (/** @type {Move["kind"]} */ kind) => moves.filter((move) => move.kind === kind).map(({ text }) => text);
    this.circuit = circuit;
    this.moves = moves;
    this.references = Array.from({ length: REFERENCE_PROBES }, () => randomProbe(circuit, random));
    /** The dead adder, or −1 if no dead adder would change an output. */
    this.hiddenAdder = chooseHiddenAdder(circuit, this.references, random);
    this.probes = textsOf("probe").flatMap((text) => {
      const input = parseVector(text, circuit);
      return typeof input === "string" ? [] : [new Probe(circuit, input)];
    });
    this.guesses = textsOf("guess").map((name) => unitNamed(circuit, name));
    this.isFound = this.guesses.some((adder) => this.isCorrect(adder));
    this.isOver = this.isFound || textsOf("give-up").length > 0;
  }

  /** @param {number} adder */
  isCorrect(adder) {
    return [...this.probes, ...this.references].every((probe) => probe.givesSameOutputs(adder, this.hiddenAdder));
  }

  /** The reply to the last move. */
  reply() {
    const { circuit, hiddenAdder, probes, guesses } = this;
    const last = this.moves.at(-1);
    if (!last) return "One adder is now dead. Type an input or pick a preset, and press Probe.";
    if (this.isOver) {
      const cost = `${counted(probes.length, "probe")} and ${counted(guesses.length, "guess", "guesses")}`;
      const equivalent = this.isFound && guesses.at(-1) !== hiddenAdder ? `, and ${last.text} gives the same outputs` : "";
      return `${this.isFound ? "Found. " : ""}The dead adder is ${circuit.nets[hiddenAdder].name}${equivalent}. You used ${cost}.`;
    }
    if (last.kind === "probe") return `Probe ${probes.length}: ${this.result(probes[probes.length - 1])}.`;
    const refuting = probes.findIndex((probe) => !probe.givesSameOutputs(guesses[guesses.length - 1], hiddenAdder));
    if (refuting >= 0) return `It is not ${last.text}; probe ${refuting + 1} rules it out.`;
    return `It is not ${last.text}. ${probes.length > 0 ? "Your probes do not rule it out, so try another" : "Run a probe first"}.`;
  }

  /** @param {Probe} probe */
  result(probe) {
    const [wrong, zeros] = [probe.wrongOutputs(this.hiddenAdder).length, probe.zeroAdders().length];
    if (wrong > 0) return `${counted(wrong, "output is", "outputs are")} wrong`;
    return `every output is right${zeros > 0 ? `. This input leaves ${counted(zeros, "adder")} at 0 even when healthy` : ""}`;
  }
}

/**
 * A counter and an integer hash, so that a seed gives the same round in every browser.
 * @param {number} seed
 * @returns {(limit: number) => number} An integer from 0 to limit − 1.
 */
function seededIntegers(seed) {
  const mix = (/** @type {number} */ x) => Math.imul(x ^ (x >>> 15), 0x9e3779b1);
  let count = 0;
  return (limit) => Math.floor(((mix(mix(mix(seed) + ++count)) >>> 0) / 2 ** 32) * limit);
}

/**
 * Small whole numbers, which can be checked by hand. Only a conjugator needs complex ones.
 * @type {(circuit: Circuit, random: (limit: number) => number) => Probe}
 */
function randomProbe(circuit, random) {
  const isComplex = !circuit.modulus && circuit.nets.some(({ op }) => op === "conjugate");
  const part = () => (circuit.modulus ? random(Math.min(circuit.modulus, 100)) : random(19) - 9);
  return new Probe(circuit, vectorOf(circuit, () => [part(), isComplex ? part() : 0]));
}

/** @type {(circuit: Circuit, probes: Probe[], random: (limit: number) => number) => number} */
function chooseHiddenAdder(circuit, probes, random) {
  const adders = addersOf(circuit);
  while (adders.length > 0) {
    const [adder] = adders.splice(random(adders.length), 1);
    if (probes.some((probe) => probe.wrongOutputs(adder).length > 0)) return adder;
  }
  return -1;
}
