// The text beside the picture: the counters, the table of outputs, and the unit pointed at.

import { effort, formula, isAdder } from "./circuit.js";
import { differ, tidy } from "./complex.js";
import { byId, element } from "./dom.js";

/** @typedef {import("./circuit.js").Circuit} Circuit */
/** @typedef {import("./complex.js").Complex} Complex */

/** @type {(circuit: Circuit, step: number) => void} */
export function showCounters(circuit, step) {
  const [now, all] = [effort(circuit, step), effort(circuit, circuit.stages)];
  byId("counters").textContent =
    `Step ${step} of ${circuit.stages} · work ${now.work} of ${all.work} · depth ${now.depth} of ${all.depth}`;
}

/**
 * @param {string[]} names
 * @param {Complex[]} outputs None while they are not yet known.
 * @param {Complex[]} healthy
 * @param {number[]} errors The rounding error of each output.
 */
export function showOutputs(names, outputs, healthy, errors) {
  const rows = healthy.map((expected, k) => {
    const actual = outputs.at(k);
    const isWrong = actual !== undefined && differ(actual, expected, errors[k]);
    const value = element("data", actual ? tidy(actual, errors[k], 5) : "…");
    value.value = actual ? JSON.stringify(actual) : "";
    const verdict = isWrong ? `≠ ${tidy(expected, errors[k], 5)}` : actual ? "the same" : "";
    const row = element("tr", element("th", names[k]), element("td", value), element("td", verdict));
    row.classList.toggle("wrong", isWrong);
    return row;
  });
  byId("outputs").replaceChildren(...rows);
}

/**
 * The name, formula and values of some units, each with a button.
 * @param {Circuit} circuit
 * @param {number[]} nets
 * @param {import("./picture.js").View} view
 * @param {boolean} guessing Whether the buttons guess rather than kill.
 */
export function showUnits(circuit, nets, { values, errors, isShown, dead }, guessing) {
  const term = (/** @type {Complex} */ z, /** @type {number} */ error) => {
    const text = tidy(z, error, 4);
    return /[+−]/.test(text) ? `(${text})` : text;
  };
  const reduced = circuit.modulus ? ` (mod ${circuit.modulus})` : "";
  const entries = nets.map((k) => {
    const net = circuit.nets[k];
    const symbol = net.constant?.symbol.replace("w", "ω");
    const names = formula(net, (operand) => circuit.nets[operand].name, symbol);
    const entry = element("div", element("p", element("strong", net.name), ` = ${names}`));
    if (!guessing && isShown(k)) {
      const factor = net.constant && term(net.constant.value, 0);
      const numbers = formula(net, (operand) => term(values[operand], errors[operand]), factor);
      const result = dead.has(k) ? ", but it is dead: 0" : ` = ${tidy(values[k], errors[k], 4)}${reduced}`;
      entry.append(element("p", `= ${numbers}${result}`));
    }
    if (!guessing || isAdder(net)) {
      const verb = guessing ? "Guess" : dead.has(k) ? "Repair" : "Kill";
      entry.append(Object.assign(element("button", `${verb} ${net.name}`), { value: k }));
    }
    return entry;
  });

  const inspector = byId("inspector");
  const focused = [...inspector.querySelectorAll("button")].findIndex((b) => b === document.activeElement);
  inspector.replaceChildren(...entries);
  inspector.querySelectorAll("button")[focused]?.focus();
}
