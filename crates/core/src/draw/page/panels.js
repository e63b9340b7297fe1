// The text beside the picture: the counters, the table of outputs, the selected unit and the game.

import { compareNames, effort } from "./circuit.js";
import { tidy } from "./complex.js";
import { byId, element, find, setChildren, setText } from "./dom.js";
import { explain } from "./explanation.js";

/** @typedef {import("./circuit.js").Circuit} Circuit */
/** @typedef {import("./view.js").View} View */

const FORMULA_DIGITS = 4;

/** @type {(circuit: Circuit, step: number) => void} */
export function showCounters(circuit, step) {
  const [now, all] = [effort(circuit, step), effort(circuit, circuit.stages)];
  setText("counters", `Step ${step} of ${circuit.stages} · work ${now.work} of ${all.work} · depth ${now.depth} of ${all.depth}`);
}

/** @type {(circuit: Circuit, view: View) => void} */
export function showOutputs({ outputNames }, { outputs, pending }) {
  const rows = outputNames.map((name, k) => {
    const output = outputs.at(k);
    const value = element("data", ...breakable(output?.text ?? "…"));
    value.value = output ? JSON.stringify(output.value) : "";
    const verdict = output?.isWrong ? `≠\u00a0${output.healthy}` : output ? "the same" : "";
    const row = element("tr", element("th", name), element("td", value), element("td", ...breakable(verdict)));
    row.classList.toggle("wrong", output?.isWrong === true);
    return row;
  });
  setChildren("outputs", rows);
  setText("pending", pending);
}

/** A line may break between the real and the imaginary part. @param {string} number */
function breakable(number) {
  const [real, imaginary] = number.split(/(?<=\d)(?=[+−])/);
  return imaginary ? [real, element("wbr"), imaginary] : [real];
}

/**
 * The formula of the selected unit, in names and then in numbers.
 * @param {Circuit} circuit
 * @param {View} view
 * @param {number} k Its net, or −1.
 * @param {boolean} isHidden Whether a round hides the values inside the circuit.
 */
export function showFormula(circuit, { text, isShown, dead, problem }, k, isHidden) {
  byId("unit-help").hidden = k >= 0;
  if (k < 0) return setChildren("inspector", []);
  const { name, op, operands, constant, stage } = circuit.nets[k];
  const sign = op === "add" ? " + " : op === "subtract" ? " − " : " × ";
  const expression = (/** @type {string[]} */ terms) => (op === "conjugate" ? `conj ${terms[0]}` : terms.join(sign));
  const bracketed = (/** @type {string} */ number) => (/[+−]/.test(number) ? `(${number})` : number);

  const factor = constant ? [symbolOf(constant.symbol), sign] : [];
  const names = element("p", element("strong", name), " = ", ...factor, expression(operands.map((net) => circuit.nets[net].name)));
  const isKnown = !isHidden && isShown(k);
  const terms = operands.map((net) => (isKnown ? bracketed(text(net, FORMULA_DIGITS)) : circuit.nets[net].name));
  if (constant) terms.unshift(bracketed(tidy(constant.value, 0, FORMULA_DIGITS, circuit.imaginaryUnit)));

  const reduced = circuit.modulus ? ` (mod\u00a0${circuit.modulus})` : "";
  let numbers = constant || isKnown ? `= ${expression(terms)}` : "";
  if (dead.has(k)) numbers += numbers ? ", but it is dead: 0" : "It is dead: 0";
  else if (isKnown) numbers += ` =\u00a0${text(k, FORMULA_DIGITS)}${reduced}`;
  else if (numbers) numbers += reduced;
  else if (!problem) numbers = isHidden ? "Its value is hidden in this round." : `It fires at step ${stage}.`;
  setChildren("inspector", [names, element("p", numbers)]);
}

/** A root of unity such as `w8^3` gets its scripts. @param {string} symbol */
function symbolOf(symbol) {
  const [, letter, order, power] = /^([wW])(\d+)\^(-?\d+)$/.exec(symbol) ?? [];
  if (!letter) return symbol;
  return element("span", letter.replace("w", "ω"), element("sub", order), element("sup", power.replace("-", "−")));
}

/**
 * A menu of the units in the selected glyph, if it has several.
 * @type {(circuit: Circuit, nets: number[], selected: string) => void}
 */
export function showMembers(circuit, nets, selected) {
  const names = nets.map((net) => circuit.nets[net].name).sort(compareNames);
  setChildren("members", names.map((name) => new Option(name)));
  Object.assign(find("members", HTMLSelectElement), { value: selected, hidden: names.length < 2 });
}

/** @param {import("./game.js").Round | null} round */
export function showRound(round) {
  setText("status", round?.reply() ?? "");
  const items = (round ? explain(round) : []).map(({ probe, text }) => {
    if (!probe) return element("li", text);
    const button = Object.assign(element("button", "Use as input"), { value: probe.input });
    return element("li", element("p", element("strong", `${probe.title}: `), element("span", probe.input), " ", button), element("p", text));
  });
  setChildren("explanation", items);
}
