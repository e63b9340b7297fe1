// Restyling the picture. Each of its shapes names the nets that it stands for.

import { tidy } from "./complex.js";
import { numbersIn } from "./dom.js";

/**
 * @typedef {object} View What the student may see.
 * @property {import("./complex.js").Complex[]} values
 * @property {number[]} errors The rounding error of each value.
 * @property {(net: number) => boolean} isShown Whether a net's value is on show.
 * @property {Set<number>} dead
 * @property {Set<number>} spoiled
 * @property {number} firing The stage that has just fired, or 0.
 */

/** How many characters of a value the layout has left room for. */
const ROOM = 13;

export class Picture {
  /** @param {SVGSVGElement} svg */
  constructor(svg) {
    this.svg = svg;
    const width = svg.width.baseVal.valueInSpecifiedUnits;
    Object.assign(svg.style, { minWidth: `${0.8 * width}px`, maxWidth: `${1.25 * width}px` });

    /** @type {NodeListOf<SVGElement>} */
    this.panels = svg.querySelectorAll("[data-stages]");
    /** @type {NodeListOf<SVGElement>} */
    const shapes = svg.querySelectorAll("[data-nets]");
    this.shapes = [...shapes].map((shape) => ({
      shape,
      nets: numbersIn(shape, "nets"),
      healthy: shape.classList[0],
      prefix: shape.textContent?.startsWith("=") ? "= " : "",
    }));
  }

  /** @param {View} view */
  show({ values, errors, isShown, dead, spoiled, firing }) {
    for (const { shape, nets, healthy, prefix } of this.shapes) {
      const isSpoiled = nets.some((net) => spoiled.has(net));
      let style = isSpoiled ? `spoiled-${healthy}` : healthy;
      if (shape instanceof SVGGElement) {
        const isDead = nets.some((net) => dead.has(net));
        const broken = shape.querySelector("circle") ? "broken-unit" : "broken-block";
        style = isDead ? broken : isSpoiled ? "spoiled-unit" : healthy;
        shape.setAttribute("aria-pressed", String(isDead));
      }
      shape.classList.replace(shape.classList[0], style);

      if (healthy === "value") {
        const text = tidy(values[nets[0]], errors[nets[0]], 3);
        shape.textContent = isShown(nets[0]) ? prefix + text : "";
        shape.style.fontSize = text.length > ROOM ? `${(12 * ROOM) / text.length}px` : "";
      }
    }
    for (const panel of this.panels) {
      const [first, last] = numbersIn(panel, "stages");
      panel.setAttribute("class", first <= firing && firing <= last ? "firing-stage" : "stage");
    }
  }

  /** On a narrow screen, scrolls sideways to the stage that fires; or if none does, to the inputs. */
  follow() {
    const [frame, panel] = [this.svg.parentElement, this.svg.querySelector(".firing-stage")];
    if (!frame) return;
    const past = (panel?.getBoundingClientRect().right ?? 0) - frame.getBoundingClientRect().right;
    frame.scrollLeft = panel ? frame.scrollLeft + past + 8 : 0;
  }
}
