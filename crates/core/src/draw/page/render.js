// Drawing a state. Nothing else changes what the page says.

import { addersOf, unitNamed } from "./circuit.js";
import { byId, find, setText } from "./dom.js";
import { roundOf } from "./game.js";
import { showCounters, showFormula, showMembers, showOutputs, showRound } from "./panels.js";
import { plot } from "./plot.js";
import { activeRound, giveUp, guess, killOrRepair, playOrPause, repairAll, runOrProbe, stepBy } from "./state.js";
import { presetsOf } from "./vectors.js";
import { viewOf } from "./view.js";

/** @typedef {import("./state.js").State} State */

/** The action of each button that needs nothing but the state. */
export const BUTTONS = {
  run: runOrProbe,
  rewind: stepBy(-Infinity),
  back: stepBy(-1),
  step: stepBy(1),
  play: playOrPause,
  kill: killOrRepair,
  repair: repairAll,
  guess,
  "give-up": giveUp,
};

export class Renderer {
  /**
   * @param {import("./circuit.js").Circuit} circuit
   * @param {import("./picture.js").Picture} picture
   * @param {import("./viewport.js").Viewport} viewport
   */
  constructor(circuit, picture, viewport) {
    this.circuit = circuit;
    this.picture = picture;
    this.viewport = viewport;
    this.presets = presetsOf(circuit);
    byId("preset").append(...Object.keys(this.presets).map((name) => new Option(name)));
    byId("suspect").append(...addersOf(circuit).map((net) => new Option(circuit.nets[net].name)));
    byId("table").style.setProperty("--outputs", `${circuit.outputs.length}`);
    if (circuit.modulus) setText("plot-key", `Residues modulo ${circuit.modulus}`);
  }

  /**
   * @param {State} state
   * @param {State} [previous] The state on the screen. It decides only what can be skipped, and what to scroll to.
   */
  render(state, previous) {
    const { circuit, picture, viewport } = this;
    const hasChanged = (/** @type {(keyof State)[]} */ ...keys) => keys.some((key) => state[key] !== previous?.[key]);
    const selected = unitNamed(circuit, state.selected);
    const [view, glyph] = [viewOf(state, circuit), picture.glyphOf(selected)];

    if (hasChanged("input", "dead", "step", "game")) {
      picture.show(view);
      plot(find("input-plot", SVGSVGElement), view.input, circuit.modulus);
      plot(find("output-plot", SVGSVGElement), view.outputs.map(({ value }) => value), circuit.modulus);
      showOutputs(circuit, view);
      showCounters(circuit, state.step);
    }
    if (hasChanged("game")) showRound(state.game && roundOf(circuit, state.game));
    picture.outline("selected", glyph);
    showFormula(circuit, view, selected, activeRound(state, circuit) !== null);
    showMembers(circuit, glyph?.nets ?? [], state.selected);
    this.showEntry(state, view.problem);
    this.showButtons(state);

    viewport.arrange();
    viewport.show(state.zoom, glyph?.box);
    const hasProbed = hasChanged("game") && state.game?.moves.at(-1)?.kind === "probe";
    if (hasChanged("step") || hasProbed) this.followClock(hasProbed ? circuit.stages : state.step);
    if (glyph && hasChanged("selected")) viewport.reveal(glyph.box);
    if (hasChanged("game")) byId("details").scrollTop = byId("log").scrollTop = 0;
  }

  /** @type {(state: State, problem: string) => void} */
  showEntry({ input, notice }, problem) {
    const [box, menu] = [find("input", HTMLInputElement), find("preset", HTMLSelectElement)];
    if (box.value !== input) box.value = input;
    box.setAttribute("aria-invalid", String(problem !== ""));
    setText("problem", problem);
    setText("notice", notice);
    // The menu names a preset only while the box holds it. Two presets may be equal.
    menu.value = [menu.value, ...Object.keys(this.presets)].find((name) => this.presets[name] === input) ?? "";
  }

  /** @param {State} state */
  showButtons(state) {
    const isInRound = activeRound(state, this.circuit) !== null;
    // A button with nothing to do is dimmed but keeps the focus, which a disabled one would lose.
    for (const [id, action] of Object.entries(BUTTONS)) {
      byId(id).setAttribute("aria-disabled", String(action(state, this.circuit) === state));
    }
    setText("run", isInRound ? "Probe" : "Run");
    setText("play", state.isPlaying ? "Pause" : "Play");
    setText("kill", `${state.dead.includes(state.selected) ? "Repair" : "Kill"} ${state.selected}`.trim());
    setText("hide", state.game ? "Hide another" : "Hide a fault");
    for (const id of ["kill", "repair", "hide"]) byId(id).hidden = isInRound;
    for (const id of ["guessing", "goal"]) byId(id).hidden = !isInRound;
    byId("invitation").hidden = state.game !== null;
    byId("close").hidden = isInRound || !state.game;
    document.body.classList.toggle("has-game", state.game !== null);
    const suspects = find("suspect", HTMLSelectElement);
    suspects.value = state.selected;
    if (suspects.selectedIndex < 0) suspects.value = "";
  }

  /** Scrolls to the inputs, to the stage that has just fired, or after the last one to the outputs. @param {number} step */
  followClock(step) {
    const { picture, viewport } = this;
    const panel = picture.panelOf(step)?.getBBox();
    if (step === 0) viewport.scrollToEndAt(0);
    else if (step === this.circuit.stages) viewport.scrollToEndAt(viewport.size.width);
    else if (panel) viewport.scrollToEndAt(panel.x + panel.width);
  }
}
