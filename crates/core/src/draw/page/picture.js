// The shapes of the picture, each of which names the nets that it stands for: restyling them, and
// finding a unit by its position. Lengths are in the units of the SVG.

import { abbreviated } from "./complex.js";
import { numbersIn, svgElement } from "./dom.js";

/** @typedef {{nets: number[], box: DOMRect, main: number}} Glyph The symbol of some units. Selecting it selects `main`. */

/** Between a glyph and the outline that marks it. */
const OUTLINE_GAP = 4;

export class Picture {
  /**
   * @param {SVGSVGElement} svg
   * @param {import("./circuit.js").Circuit} circuit
   */
  constructor(svg, circuit) {
    /** @type {NodeListOf<SVGRectElement>} */
    this.panels = svg.querySelectorAll("[data-stages]");
    /** @type {NodeListOf<SVGGraphicsElement>} */
    const shapes = svg.querySelectorAll("[data-nets]");
    this.shapes = [...shapes].map((shape) => {
      // The layout wrote the longest value for which it left room.
      const placeholder = shape.textContent ?? "";
      const prefix = placeholder.startsWith("=") ? "= " : "";
      return { shape, nets: numbersIn(shape, "nets"), healthy: shape.classList[0], prefix, room: placeholder.length - prefix.length };
    });

    /** @type {Glyph[]} */
    this.glyphs = [];
    for (const { shape, nets } of this.shapes.filter(({ shape }) => shape instanceof SVGGElement)) {
      const [first, last] = [nets[0], nets[nets.length - 1]];
      const ends = isBox(shape) ? [first, last] : [last];
      shape.setAttribute("role", "img");
      shape.setAttribute("aria-label", ends.map((net) => circuit.nets[net].name).join(" to "));
      this.glyphs.push({ nets, box: shape.getBBox(), main: ends[0] });
    }
    this.outlines = { hovered: svgElement("rect", { id: "hovered" }), selected: svgElement("rect", { id: "selected" }) };
    svg.append(...Object.values(this.outlines));
  }

  /** @param {import("./view.js").View} view */
  show({ text, isShown, dead, spoiled, firing, showsUnits }) {
    for (const { shape, nets, healthy, prefix, room } of this.shapes) {
      const isSpoiled = nets.some((net) => spoiled.has(net));
      let style = isSpoiled ? `spoiled-${healthy}` : healthy;
      if (shape instanceof SVGGElement) {
        const broken = isBox(shape) ? "broken-block" : "broken-unit";
        style = nets.some((net) => dead.has(net)) ? broken : isSpoiled && showsUnits ? "spoiled-unit" : healthy;
      }
      if (shape.classList[0] !== style) shape.classList.replace(shape.classList[0], style);
      if (healthy !== "value") continue;

      const label = isShown(nets[0]) ? prefix + fitted((digits) => text(nets[0], digits), room) : "";
      if (shape.textContent !== label) shape.textContent = label;
    }
    for (const panel of this.panels) panel.setAttribute("class", panel === this.panelOf(firing) ? "firing-stage" : "stage");
  }

  /** @type {(kind: "hovered" | "selected", glyph: Glyph | undefined) => void} */
  outline(kind, glyph) {
    const { x, y, width, height } = glyph?.box ?? new DOMRect();
    const gap = glyph ? OUTLINE_GAP : 0;
    const attributes = { x: x - gap, y: y - gap, width: width + 2 * gap, height: height + 2 * gap, rx: 4 * gap };
    Object.entries(attributes).forEach(([name, value]) => this.outlines[kind].setAttribute(name, String(value)));
  }

  /** @param {number} stage */
  panelOf(stage) {
    return [...this.panels].find((panel) => {
      const [first, last] = numbersIn(panel, "stages");
      return first <= stage && stage <= last;
    });
  }

  /** @param {number} net */
  glyphOf(net) {
    return this.glyphs.find(({ nets }) => nets.includes(net));
  }

  /** The nearest glyph within `reach` of a point. @type {(point: DOMPoint, reach: number) => Glyph | undefined} */
  glyphNear({ x, y }, reach) {
    return this.cheapest(({ x: left, y: top, width, height }) => {
      const distance = Math.hypot(Math.max(left - x, 0, x - left - width), Math.max(top - y, 0, y - top - height));
      return distance <= reach ? distance : Infinity;
    });
  }

  /**
   * The next glyph in a direction, in the same row or column if there is one.
   * @type {(from: Glyph, direction: [number, number]) => Glyph | undefined}
   */
  glyphAfter({ box: from }, [right, down]) {
    return this.cheapest((box) => {
      const dx = box.x - from.x + (box.width - from.width) / 2;
      const dy = box.y - from.y + (box.height - from.height) / 2;
      const [ahead, aside] = [dx * right + dy * down, Math.abs(dx * down + dy * right)];
      return ahead > 1 ? ahead + 20 * aside : Infinity;
    });
  }

  /** @param {(box: DOMRect) => number} cost Infinite for a glyph that is no candidate. */
  cheapest(cost) {
    const costs = this.glyphs.map(({ box }) => cost(box));
    const least = Math.min(...costs);
    return least < Infinity ? this.glyphs[costs.indexOf(least)] : undefined;
  }
}

/**
 * A long value loses digits, so that all the text has one size.
 * @type {(textWith: (digits: number) => string, room: number) => string}
 */
function fitted(textWith, room) {
  const usual = textWith(3);
  if (usual.length <= room) return usual;
  const shorter = [textWith(2), ...[2, 1].map((digits) => abbreviated(textWith(digits), digits))];
  return shorter.find(({ length }) => length <= room) ?? "…";
}

/** @type {(shape: Element) => boolean} */
const isBox = (shape) => shape.firstElementChild instanceof SVGRectElement;
