// The state of the page, and what each control does to it. A state is plain data, and is never
// modified: each function here returns the next one.

import { compareNames, isAdder, unitNamed } from "./circuit.js";
import { roundOf } from "./game.js";
import { parseVector, presetsOf, vectorText } from "./vectors.js";

/** @typedef {import("./circuit.js").Circuit} Circuit */
/** @typedef {number | "fit" | "auto"} Zoom A percentage of the picture's own size, or a rule for choosing one. */

/**
 * @typedef {object} State The address holds all but the last two.
 * @property {string} input The text of the box, valid or not. No other copy of the input exists.
 * @property {string[]} dead Names of units.
 * @property {number} step
 * @property {string} selected The name of a unit, or empty.
 * @property {Zoom} zoom
 * @property {import("./game.js").Game | null} game
 * @property {boolean} isPlaying
 * @property {string} notice Why an address or a new round was refused, or empty.
 */

/** @typedef {(state: State, circuit: Circuit) => State} Action */

/**
 * @typedef {object} PageData What `html.rs` embeds.
 * @property {Circuit} circuit
 * @property {import("./complex.js").Complex[] | null} input
 * @property {number[]} dead
 * @property {number | null} step
 */

/** @type {(data: PageData) => State} */
export const openingState = ({ circuit, input, dead, step }) => ({
  input: input ? vectorText(input, circuit) : presetsOf(circuit).ramp,
  dead: sortedNames(dead.map((net) => circuit.nets[net].name)),
  step: Math.min(step ?? 0, circuit.stages),
  selected: "",
  zoom: "auto",
  game: null,
  isPlaying: false,
  notice: "",
});

/** @type {(names: string[]) => string[]} */
export const sortedNames = (names) => [...new Set(names)].sort(compareNames);

/**
 * The round that is being played, if any.
 * @param {State} state
 * @param {Circuit} circuit
 */
export function activeRound({ game }, circuit) {
  const round = game && roundOf(circuit, game);
  return round?.isOver ? null : round;
}

/** @type {(fields: Partial<State>) => Action} */
export const set = (fields) => (state) => ({ ...state, ...fields });

/** @type {(steps: number) => Action} */
export const stepBy = (steps) => (state, circuit) => {
  const step = Math.max(0, Math.min(state.step + steps, circuit.stages));
  if (activeRound(state, circuit) || (step === state.step && !state.isPlaying)) return state;
  return { ...state, step, isPlaying: false };
};

/** @type {Action} */
export function playOrPause(state, circuit) {
  if (activeRound(state, circuit) || circuit.stages === 0) return state;
  return { ...state, isPlaying: !state.isPlaying, step: state.step === circuit.stages ? 0 : state.step };
}

/** @type {Action} */
export const tick = (state, { stages }) => ({ ...state, step: state.step + 1, isPlaying: state.step + 1 < stages });

/** Runs the clock to its end; or in a round, spends a probe on a new, valid input. @type {Action} */
export function runOrProbe(state, circuit) {
  const [round, input] = [activeRound(state, circuit), parseVector(state.input, circuit)];
  if (typeof input === "string") return state;
  if (!round) return stepBy(Infinity)(state, circuit);
  const text = vectorText(input, circuit);
  return round.probes.some((probe) => probe.text === text) ? state : withMove(state, circuit, { kind: "probe", text });
}

/** @type {Action} */
export function killOrRepair(state, circuit) {
  const { dead, selected } = state;
  if (!selected || activeRound(state, circuit)) return state;
  return { ...state, dead: dead.includes(selected) ? dead.filter((name) => name !== selected) : sortedNames([...dead, selected]) };
}

/** @type {Action} */
export const repairAll = (state) => (state.dead.length > 0 ? { ...state, dead: [] } : state);

/** @type {(seed: number) => Action} */
export const startRound = (seed) => (state, circuit) => {
  const game = { seed, moves: [] };
  if (roundOf(circuit, game).hiddenAdder < 0) return { ...state, notice: "This circuit has no adder that changes an output when dead." };
  return { ...state, game, dead: [], selected: "", step: circuit.stages, isPlaying: false };
};

/** Guesses the selected unit, if it is an adder that has not been guessed. @type {Action} */
export function guess(state, circuit) {
  const [round, net] = [activeRound(state, circuit), unitNamed(circuit, state.selected)];
  if (!round || net < 0 || !isAdder(circuit.nets[net]) || round.guesses.includes(net)) return state;
  return withMove(state, circuit, { kind: "guess", text: state.selected });
}

/** @type {Action} */
export const giveUp = (state, circuit) =>
  activeRound(state, circuit) ? withMove(state, circuit, { kind: "give-up", text: "" }) : state;

/**
 * A move that ends the round also reveals and selects the dead adder.
 * @type {(state: State, circuit: Circuit, move: import("./game.js").Move) => State}
 */
export function withMove(state, circuit, move) {
  if (!state.game) return state;
  const game = { ...state.game, moves: [...state.game.moves, move] };
  const { isOver, hiddenAdder } = roundOf(circuit, game);
  const { name } = circuit.nets[hiddenAdder];
  return isOver ? { ...state, game, dead: [name], selected: name, step: circuit.stages } : { ...state, game };
}
