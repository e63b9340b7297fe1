// How the probes of a finished round lead to its dead adder. Every claim is found by simulating
// this circuit, so none rests on its being an FFT.

import { addersOf, downstream } from "./circuit.js";
import { tidy } from "./complex.js";
import { counted, listed } from "./words.js";

/** @typedef {import("./game.js").Round} Round */
/** @typedef {import("./probe.js").Probe} Probe */

/**
 * @typedef {object} Entry A paragraph of the log of a round.
 * @property {string} text
 * @property {{title: string, input: string}} [probe] The probe that it is about, to be shown before it.
 */

/**
 * The student's probes with their results; once the round is over, with what follows from them.
 * @param {Round} round
 * @returns {Entry[]}
 */
export function explain(round) {
  const { circuit, hiddenAdder, probes } = round;
  const own = (/** @type {number} */ k) => ({ title: `Your probe ${k + 1}`, input: probes[k].text });
  if (!round.isOver) return probes.map((probe, k) => ({ probe: own(k), text: `Result: ${round.result(probe)}.` }));

  let suspects = addersOf(circuit);
  /** @type {(probe: Probe, heading: Entry["probe"]) => Entry} */
  const apply = (probe, heading) => {
    const { text, remaining } = eliminate(round, probe, suspects);
    suspects = remaining;
    return { probe: heading, text };
  };
  const entries = probes.map((probe, k) => apply(probe, own(k)));
  const fewestZerosFirst = [...round.references].sort((a, b) => a.zeroAdders().length - b.zeroAdders().length);
  for (const probe of fewestZerosFirst) {
    if (suspects.every((adder) => probe.givesSameOutputs(adder, hiddenAdder))) continue;
    entries.push(apply(probe, { title: "A probe that you did not run", input: probe.text }));
  }
  return [...entries, { text: conclusion(round, suspects) }];
}

/**
 * Compares what one probe shows with what each suspect would give: first which outputs are wrong,
 * and then their values.
 * @param {Round} round
 * @param {Probe} probe
 * @param {number[]} suspects
 */
function eliminate({ circuit, hiddenAdder }, probe, suspects) {
  const names = (/** @type {number[]} */ nets) => listed(nets.map((net) => circuit.nets[net].name));
  const [wrong, seen] = [probe.wrongOutputs(hiddenAdder), probe.outputs(hiddenAdder)];
  const sameOutputs = suspects.filter((adder) => probe.wrongOutputs(adder).join() === wrong.join());
  const remaining = sameOutputs.filter((adder) => probe.givesSameOutputs(adder, hiddenAdder));

  const outputs = listed(wrong.map((k) => circuit.outputNames[k]));
  const sentences = [wrong.length > 0 ? `It makes ${outputs} wrong.` : "It leaves every output right."];
  if (remaining.length === suspects.length) sentences.push("That rules out no further adder.");
  else if (sameOutputs.length === suspects.length) sentences.push(`All ${suspects.length} suspects would do that.`);
  else sentences.push(`Of ${suspects.length} suspects, ${sameOutputs.length} would do that if dead: ${names(sameOutputs)}.`);

  const rival = sameOutputs.find((adder) => !remaining.includes(adder));
  if (rival !== undefined) {
    const [k] = probe.mismatches(rival, seen);
    const [given, predicted] = [seen, probe.outputs(rival)].map((y) => tidy(y[k], probe.outputRounding[k], 5, circuit.imaginaryUnit));
    sentences.push(`It gives ${circuit.outputNames[k]} = ${given}, where a dead ${names([rival])} would give ${predicted}.`);
    sentences.push(`The values fit only ${names(remaining)}.`);
  }
  return { text: sentences.join(" "), remaining };
}

/** @type {(round: Round, suspects: number[]) => string} */
function conclusion({ circuit, hiddenAdder }, suspects) {
  const { name } = circuit.nets[hiddenAdder];
  if (suspects.length > 1) {
    const names = listed(suspects.map((net) => circuit.nets[net].name));
    return `When dead, ${names} give the same outputs on every input that the page tried, so each is a right answer.`;
  }
  const others = addersOf(circuit).length - 1;
  if (others === 0) return `Only ${name} fits, since the circuit has no other adder.`;
  const reached = downstream(circuit, new Set([hiddenAdder]));
  const outputs = listed(circuit.outputNames.filter((_, k) => reached.has(circuit.outputs[k])));
  return (
    `Why only ${name} fits: a dead adder changes only the outputs that it is wired to, here ${outputs}, ` +
    "by amounts that depend on the value that it should have given. " +
    `The ${counted(others, "other adder")} would change other outputs, or the same ones by other amounts.`
  );
}
