// The one mutable state, and the events that replace it.

import { readFragment, writeFragment } from "./address.js";
import { unitNamed } from "./circuit.js";
import { byId } from "./dom.js";
import { MAX_SEED } from "./game.js";
import { listenForGestures } from "./gestures.js";
import { Picture } from "./picture.js";
import { BUTTONS, Renderer } from "./render.js";
import { activeRound, guess, killOrRepair, openingState, set, startRound, stepBy, tick } from "./state.js";
import { presetsOf } from "./vectors.js";
import { Viewport } from "./viewport.js";

/** @typedef {import("./state.js").State} State */

const TICK_MILLISECONDS = 900;

/** Browsers refuse more than 100 to 200 changes of the address in 10 seconds, and a pinch makes more. */
const ADDRESS_INTERVAL_MILLISECONDS = 120;

/** How far from a unit a tap still selects it. */
const TAP_REACH_PIXELS = 20;

/** @type {Record<string, [number, number]>} */
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {import("./state.js").PageData} */
const data = JSON.parse(byId("data").textContent ?? "");
const { circuit } = data;
const drawing = /** @type {SVGSVGElement} */ (byId("picture").firstElementChild);
const picture = new Picture(drawing, circuit);
const viewport = new Viewport(byId("picture"), drawing);
const renderer = new Renderer(circuit, picture, viewport);
const opening = openingState(data);

let state = opening;
let [clockTimer, addressTimer] = [0, 0];

/** @param {import("./state.js").Action} action */
function dispatch(action) {
  const previous = state;
  state = action({ ...state, notice: "" }, circuit);
  renderer.render(state, previous);
  if (!state.isPlaying || !previous.isPlaying || state.step !== previous.step) {
    clearTimeout(clockTimer);
    if (state.isPlaying) clockTimer = setTimeout(() => dispatch(tick), TICK_MILLISECONDS);
  }
  if (!addressTimer) saveAddress();
}

/** Writes the address now, and again after an interval if the state has changed by then. */
function saveAddress() {
  const saved = state;
  history.replaceState(null, "", writeFragment(state, opening, circuit));
  addressTimer = setTimeout(() => (state === saved ? (addressTimer = 0) : saveAddress()), ADDRESS_INTERVAL_MILLISECONDS);
}

/** Leaves the address as it is, so that a wrong one can be corrected. @param {string} url */
function load(url) {
  [clockTimer, addressTimer].forEach((timer) => clearTimeout(timer));
  addressTimer = 0;
  state = readFragment(new URL(url).hash, opening, circuit);
  renderer.render(state);
}

/** @param {import("./picture.js").Glyph | undefined} glyph */
function select(glyph) {
  const isSelected = glyph?.nets.includes(unitNamed(circuit, state.selected));
  if (glyph && !isSelected) dispatch(set({ selected: circuit.nets[glyph.main].name }));
}

/** @type {(id: string, type: string, handle: (control: HTMLInputElement) => void) => void} */
const on = (id, type, handle) => byId(id).addEventListener(type, ({ target }) => handle(/** @type {HTMLInputElement} */ (target)));

/** @type {Record<string, () => void>} */
const zoomCommands = {
  "zoom-in": () => dispatch(set({ zoom: viewport.nextZoom(1) })),
  "zoom-out": () => dispatch(set({ zoom: viewport.nextZoom(-1) })),
  fit: () => dispatch(set({ zoom: "fit" })),
};

Object.entries(BUTTONS).forEach(([id, action]) => on(id, "click", () => dispatch(action)));
Object.entries(zoomCommands).forEach(([id, command]) => on(id, "click", command));
// Enter in the box clicks #run, which is the form's default button.
byId("entry").addEventListener("submit", (event) => event.preventDefault());
on("input", "input", ({ value }) => dispatch(set({ input: value })));
on("preset", "change", ({ value }) => dispatch(set({ input: presetsOf(circuit)[value] ?? state.input })));
for (const id of ["members", "suspect"]) on(id, "change", ({ value }) => dispatch(set({ selected: value })));
on("hide", "click", () => dispatch(startRound(Math.floor(Math.random() * MAX_SEED))));
on("close", "click", () => dispatch(set({ game: null })));
// Ignores the second click of a double click. After a right guess, Close appears where Guess was.
byId("game").addEventListener("click", (event) => event.detail > 1 && event.stopPropagation(), { capture: true });
on("explanation", "click", (target) => {
  if (target.matches("button")) dispatch(set({ input: target.value }));
});
// Each of these buttons may hide itself, and the keyboard then continues from the game's reply.
for (const id of ["hide", "guess", "give-up", "close"]) {
  on(id, "click", (button) => button.offsetParent || byId("game").focus());
}

const glyphAt = (/** @type {import("./viewport.js").Point} */ point) =>
  picture.glyphNear(viewport.toPicture(point), TAP_REACH_PIXELS / viewport.scale);
listenForGestures(viewport, {
  tap: (point) => select(glyphAt(point)),
  hover: (point) => picture.outline("hovered", point && glyphAt(point)),
  zoom(scale, anchor) {
    viewport.anchor = anchor;
    dispatch(set({ zoom: viewport.zoomFor(scale) }));
  },
});

/**
 * What a key does. In a text box or a menu, only Page Up and Page Down have a command.
 * @type {(key: string, target: Element) => (() => void) | undefined}
 */
function commandOf(key, target) {
  // A presenter's remote control sends these two keys, wherever the focus was left.
  const steps = { PageDown: 1, PageUp: -1 }[key];
  if (steps && !target.closest("#details")) return () => dispatch(stepBy(steps));
  if (target.matches("input, select")) return undefined;
  if (target === viewport.frame && key in DIRECTIONS) {
    const from = picture.glyphOf(unitNamed(circuit, state.selected));
    return () => select(from ? picture.glyphAfter(from, DIRECTIONS[key]) : picture.glyphs.at(0));
  }
  if (target === viewport.frame && key === "Enter") return () => dispatch(activeRound(state, circuit) ? guess : killOrRepair);
  if (key === "Escape") return () => dispatch(set({ selected: "" }));
  return zoomCommands[{ "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", 0: "fit" }[key] ?? ""];
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || !(event.target instanceof Element)) return;
  const command = commandOf(event.key, event.target);
  if (command) event.preventDefault();
  command?.();
});
window.addEventListener("hashchange", ({ newURL }) => load(newURL));
window.addEventListener("resize", () => renderer.render(state, state));
load(location.href);
