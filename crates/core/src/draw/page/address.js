// The state as the fragment of a URL, such as `#input=0,2,3,-1&dead=s2.add1&step=2`.

import { isAdder, unitNamed } from "./circuit.js";
import { MAX_SEED, roundOf } from "./game.js";
import { activeRound, sortedNames, startRound, withMove } from "./state.js";
import { parseVector } from "./vectors.js";
import { quoted } from "./words.js";

/** @typedef {import("./circuit.js").Circuit} Circuit */
/** @typedef {import("./state.js").State} State */

/** In percent. */
export const MAX_ZOOM = 800;

const SETTINGS = ["input", "dead", "step", "unit", "zoom", "game"];
const MOVES = /** @type {const} */ (["probe", "guess", "give-up"]);

class AddressError extends Error {}

/**
 * @param {State} state
 * @param {State} opening It supplies the fields that a fragment leaves out.
 * @param {Circuit} circuit
 */
export function writeFragment({ input, dead, step, selected, zoom, game }, opening, circuit) {
  // Reading a finished game sets `dead` and `unit`, so they are written even if they are empty.
  const isOver = game !== null && roundOf(circuit, game).isOver;
  const fields = [`input=${encoded(input)}`];
  if (isOver || dead.length + opening.dead.length > 0) fields.push(`dead=${encoded(dead.join())}`);
  fields.push(`step=${step}`);
  if (isOver || selected) fields.push(`unit=${encoded(selected)}`);
  if (zoom !== "auto") fields.push(`zoom=${zoom}`);
  if (game) fields.push(`game=${game.seed}`, ...game.moves.map(({ kind, text }) => (text ? `${kind}=${encoded(text)}` : kind)));
  return `#${fields.join("&")}`;
}

/**
 * Commas and plus signs stay readable. A lone surrogate has no encoding, so it is replaced.
 * @param {string} text
 */
function encoded(text) {
  const compact = text.replace(/,\s+/g, ",").replace(/\p{Surrogate}/gu, "\ufffd");
  return encodeURIComponent(compact).replace(/%2[BC]/g, decodeURIComponent);
}

/**
 * The state that a fragment describes. If any field is wrong, none is used, and the notice says why.
 * An invalid input is a state like any other: it goes in the box, which shows its problem.
 * @type {(fragment: string, opening: State, circuit: Circuit) => State}
 */
export function readFragment(fragment, opening, circuit) {
  try {
    const fields = fragment.replace(/^#/, "").split("&").filter((field) => field !== "").map(decodedField);
    const repeated = SETTINGS.find((setting) => fields.filter(([key]) => key === setting).length > 1);
    if (repeated) throw new AddressError(`it has ${repeated} more than once`);
    // The game is replayed first, and the other fields then replace what it has set.
    const isOfGame = (/** @type {string[]} */ [key]) => key === "game" || !SETTINGS.includes(key);
    const ordered = [...fields.filter(isOfGame), ...fields.filter((field) => !isOfGame(field))];
    const state = ordered.reduce((state, [key, text]) => ({ ...state, ...readField(key, text, state, circuit) }), opening);
    return activeRound(state, circuit) ? { ...state, dead: [], step: circuit.stages } : state;
  } catch (error) {
    if (!(error instanceof AddressError)) throw error;
    return { ...opening, notice: `The address was ignored: ${error.message}.` };
  }
}

/** @param {string} field */
function decodedField(field) {
  const [key, ...rest] = field.split("=");
  try {
    return [key, rest.join("=")].map(decodeURIComponent);
  } catch {
    throw new AddressError(`${quoted(field)} has an invalid % escape`);
  }
}

/** @type {(key: string, text: string, state: State, circuit: Circuit) => Partial<State>} */
function readField(key, text, state, circuit) {
  switch (key) {
    case "input":
      return { input: text.replace(/,\s*/g, ", ").replace(/[\r\n]/g, " ") };
    case "dead":
      return { dead: sortedNames(text ? text.split(",").map((name) => checkedUnit(name, circuit)) : []) };
    case "step":
      return { step: wholeNumber(key, text, 0, circuit.stages) };
    case "unit":
      return { selected: text && checkedUnit(text, circuit) };
    case "zoom":
      return { zoom: text === "fit" ? text : wholeNumber(key, text, 1, MAX_ZOOM) };
    case "game": {
      const started = startRound(wholeNumber(key, text, 0, MAX_SEED))(state, circuit);
      if (!started.game) throw new AddressError("this circuit has no adder to hide in a game");
      return started;
    }
    default:
      return withMove(state, circuit, readMove(key, text, state, circuit));
  }
}

/** @type {(key: string, text: string, state: State, circuit: Circuit) => import("./game.js").Move} */
function readMove(key, text, state, circuit) {
  const kind = MOVES.find((move) => move === key);
  if (!kind) throw new AddressError(`${quoted(key)} is not one of its fields, which are ${[...SETTINGS, ...MOVES].join(", ")}`);
  if (!activeRound(state, circuit)) throw new AddressError(`it has ${kind} outside a game`);
  if (kind === "give-up" && text) throw new AddressError("give-up has no value");
  if (kind === "guess" && !isAdder(circuit.nets[unitNamed(circuit, checkedUnit(text, circuit))])) {
    throw new AddressError(`its guess ${text} is not an adder`);
  }
  const input = kind === "probe" && parseVector(text, circuit);
  if (typeof input === "string") throw new AddressError(`it has an invalid probe. ${input.slice(0, -1)}`);
  return { kind, text: text.replace(/,\s*/g, ", ") };
}

/** @type {(name: string, circuit: Circuit) => string} */
function checkedUnit(name, circuit) {
  if (unitNamed(circuit, name) < 0) throw new AddressError(`this circuit has no unit ${quoted(name)}`);
  return name;
}

/** @type {(key: string, text: string, least: number, most: number) => number} */
function wholeNumber(key, text, least, most) {
  if (/^\d+$/.test(text) && least <= Number(text) && Number(text) <= most) return Number(text);
  throw new AddressError(`${key} must be a whole number from ${least} to ${most}, not ${quoted(text)}`);
}
