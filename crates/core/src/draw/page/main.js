// The page's state, what each control does to it, and showing it.

import { addersOf, downstream, evaluate, isAdder, outputsOf, roundingErrors } from "./circuit.js";
import { differ, largest } from "./complex.js";
import { byId, element, find, setIdle } from "./dom.js";
import { Game } from "./game.js";
import { showCounters, showOutputs, showUnits } from "./panels.js";
import { Picture } from "./picture.js";
import { plot } from "./plot.js";
import { makeUnitsRespond } from "./pointer.js";
import { parseVector, preset, presetsOf, vectorText } from "./vectors.js";

/** @typedef {import("./complex.js").Complex} Complex */

/** Milliseconds a step when playing. */
const TICK = 900;

/** @type {{circuit: import("./circuit.js").Circuit, input: Complex[] | null, dead: number[], step: number | null}} */
const data = JSON.parse(byId("data").textContent ?? "");
const { circuit } = data;
const drawing = /** @type {SVGSVGElement} */ (byId("picture").firstElementChild);
const picture = new Picture(drawing);
const inputBox = find("input", HTMLInputElement);
const presets = find("preset", HTMLSelectElement);
const suspect = find("suspect", HTMLSelectElement);

const state = {
  input: data.input ?? preset("ramp", circuit),
  dead: new Set(data.dead),
  step: data.step ?? circuit.stages,
  /** The step that the picture last scrolled to. */
  followed: data.step ?? circuit.stages,
  /** The timer that plays the clock, or 0. */
  timer: 0,
  /** @type {number[]} The units of the glyph last pointed at. */
  pointed: [],
  /** @type {Game | undefined} */
  game: undefined,
};

/** The round that is being played, if any. */
const round = () => (state.game?.isOver ? undefined : state.game);

/** @returns {import("./picture.js").View} */
function openView() {
  const { input, dead, step } = state;
  const isShown = (/** @type {number} */ net) => circuit.nets[net].stage <= step;
  const spoiled = new Set([...downstream(circuit, dead)].filter(isShown));
  const values = evaluate(circuit, input, dead);
  return { values, errors: roundingErrors(circuit, values, dead), isShown, dead, spoiled, firing: step };
}

/**
 * During a round only the ports show, and only once a probe has been paid for.
 * @param {Game} game
 * @returns {import("./picture.js").View}
 */
function hiddenView(game) {
  const values = evaluate(circuit, state.input, new Set([game.culprit]));
  const healthy = evaluate(circuit, state.input);
  const outputs = game.probes.length > 0 ? circuit.outputs : [];
  const errors = roundingErrors(circuit, healthy);
  const wrong = outputs.filter((net) => differ(values[net], healthy[net], errors[net]));
  const shown = new Set(outputs);
  const isShown = (/** @type {number} */ net) => net < circuit.inputs || shown.has(net);
  return { values, errors, isShown, dead: new Set(), spoiled: new Set(wrong), firing: 0 };
}

function show() {
  const game = round();
  const view = game ? hiddenView(game) : openView();
  const healthy = evaluate(circuit, state.input);
  const isDone = game ? game.probes.length > 0 : state.step === circuit.stages;
  const outputs = isDone ? outputsOf(circuit, view.values) : [];

  picture.show(view);
  if (state.followed !== state.step) picture.follow();
  state.followed = state.step;
  plot(find("input-plot", SVGSVGElement), state.input);
  plot(find("output-plot", SVGSVGElement), outputs);
  showOutputs(circuit.outputNames, outputs, outputsOf(circuit, healthy), outputsOf(circuit, roundingErrors(circuit, healthy)));
  showCounters(circuit, state.step);
  if (state.pointed.length > 0) showUnits(circuit, state.pointed, view, game !== undefined);

  ["rewind", "back"].forEach((id) => setIdle(id, state.step === 0));
  setIdle("step", state.step === circuit.stages);
  setIdle("repair", state.dead.size === 0);
  byId("play").textContent = state.timer ? "Pause" : "Play";
  byId("run").textContent = game ? "Probe" : "Run";
  byId("clock").hidden = game !== undefined;
  byId("goal").hidden = byId("guessing").hidden = game === undefined;
  byId("show-probe").hidden = !state.game?.isOver;
  byId("explanation").replaceChildren(...(state.game?.explanation ?? []).map((step) => element("li", step)));
  if (state.game) byId("status").textContent = state.game.status;
}

/** @param {Complex[] | string} input A vector, or why there is none. */
function run(input) {
  const overflows = typeof input !== "string" && !Number.isFinite(largest(evaluate(circuit, input)));
  const problem = typeof input === "string" ? input : overflows ? "Those numbers overflow; scale them down." : "";
  byId("problem").textContent = problem;
  if (typeof input === "string" || overflows) return;
  state.input = input;
  inputBox.value = vectorText(input);
  round()?.probe(input);
}

/** @param {number} step */
function stopAt(step) {
  clearInterval(state.timer);
  state.timer = 0;
  state.step = Math.max(0, Math.min(step, circuit.stages));
}

function play() {
  if (state.timer) return stopAt(state.step);
  if (state.step === circuit.stages) state.step = 0;
  state.timer = window.setInterval(() => {
    state.step += 1;
    if (state.step >= circuit.stages) stopAt(state.step);
    show();
  }, TICK);
}

/** @param {number} net */
function press(net) {
  const game = round();
  if (!game) {
    if (!state.dead.delete(net)) state.dead.add(net);
  } else if (isAdder(circuit.nets[net])) {
    game.guess(net);
    if (game.isOver) reveal(game);
  }
}

/** @param {Game} game */
function reveal(game) {
  state.dead = new Set([game.culprit]);
  byId("hide").focus();
}

function hideFault() {
  stopAt(circuit.stages);
  state.dead.clear();
  state.game = Game.start(circuit);
  if (!state.game) byId("status").textContent = "This circuit has no adder whose death would show.";
  else inputBox.focus();
}

/**
 * Has a control change the state, and then shows the result.
 * @param {string} id
 * @param {string} type
 * @param {(event: Event) => void} action
 */
function on(id, type, action) {
  byId(id).addEventListener(type, (event) => {
    event.preventDefault();
    action(event);
    show();
  });
}

on("entry", "submit", () => run(parseVector(inputBox.value, circuit)));
on("preset", "change", () => {
  if (presets.value) run(preset(presets.value, circuit));
});
on("rewind", "click", () => stopAt(0));
on("back", "click", () => stopAt(state.step - 1));
on("step", "click", () => stopAt(state.step + 1));
on("play", "click", play);
on("repair", "click", () => state.dead.clear());
on("inspector", "click", ({ target }) => {
  if (target instanceof HTMLButtonElement) press(Number(target.value));
});
on("hide", "click", hideFault);
on("guessing", "submit", () => press(Number(suspect.value)));
on("give-up", "click", () => {
  state.game?.end("Here it is.");
  if (state.game) reveal(state.game);
});
on("show-probe", "click", () => run(state.game?.answer.input ?? state.input));
inputBox.addEventListener("input", () => (presets.value = ""));

makeUnitsRespond(drawing, circuit, {
  point(nets) {
    const game = round();
    state.pointed = nets;
    showUnits(circuit, nets, game ? hiddenView(game) : openView(), game !== undefined);
  },
  press(net) {
    press(net);
    show();
  },
});
presets.append(...Object.keys(presetsOf(circuit)).map((name) => new Option(name)));
suspect.append(...addersOf(circuit).map((net) => new Option(circuit.nets[net].name, String(net))));
if (circuit.modulus) byId("plot-key").textContent = `Residues modulo ${circuit.modulus}.`;
run(state.input);
show();
