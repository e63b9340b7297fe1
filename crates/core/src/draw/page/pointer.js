// Pointing at the units of the picture and pressing them, by mouse, finger or keyboard.

import { numbersIn, svgElement } from "./dom.js";

/** @type {Record<string, [number, number]>} */
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * The picture is one stop for the Tab key, and the arrow keys move within it.
 * @param {SVGSVGElement} svg
 * @param {import("./circuit.js").Circuit} circuit
 * @param {{point: (nets: number[]) => void, press: (net: number) => void}} actions
 */
export function makeUnitsRespond(svg, circuit, { point, press }) {
  /** @type {NodeListOf<SVGGElement>} */
  const groups = svg.querySelectorAll("g[data-nets]");
  const units = [...groups].map((group) => ({ group, box: group.getBBox() }));
  let current = units.at(0)?.group;

  for (const { group, box } of units) {
    const nets = numbersIn(group, "nets");
    const result = nets[nets.length - 1];
    // A box has several results, so its units are pressed from the list that pointing at it shows.
    const isRound = group.querySelector("circle") !== null;
    const names = (isRound ? [result] : [nets[0], result]).map((net) => circuit.nets[net].name);
    group.setAttribute("role", "button");
    group.setAttribute("aria-label", names.join(" to "));
    group.tabIndex = group === current ? 0 : -1;
    const reach = { x: box.x - 5, y: box.y - 5, width: box.width + 10, height: box.height + 10 };
    group.prepend(svgElement("rect", { class: "reach", rx: isRound ? 16 : 8, ...reach }));

    const choose = () => {
      current?.classList.remove("pointed");
      current?.setAttribute("tabindex", "-1");
      current = group;
      group.classList.add("pointed");
      group.tabIndex = 0;
      point(nets);
    };
    const activate = () => (isRound ? press(result) : focusInspector());
    group.addEventListener("pointerenter", choose);
    group.addEventListener("focus", choose);
    group.addEventListener("click", activate);
    group.addEventListener("keydown", (event) => {
      if (event.key in DIRECTIONS) nearest(units, box, DIRECTIONS[event.key])?.focus();
      else if (event.key === "Enter" || event.key === " ") activate();
      else return;
      event.preventDefault();
    });
  }
}

function focusInspector() {
  document.getElementById("inspector")?.querySelector("button")?.focus();
}

/**
 * The next unit in a direction, keeping to the row or the column if it can.
 * @param {{group: SVGGElement, box: DOMRect}[]} units
 * @param {DOMRect} from
 * @param {[number, number]} direction
 */
function nearest(units, from, [right, down]) {
  const candidates = units.flatMap(({ group, box }) => {
    const dx = box.x - from.x + (box.width - from.width) / 2;
    const dy = box.y - from.y + (box.height - from.height) / 2;
    const [ahead, aside] = [dx * right + dy * down, Math.abs(dx * down + dy * right)];
    return ahead > 1 ? [{ group, cost: ahead + 20 * aside }] : [];
  });
  return candidates.sort((a, b) => a.cost - b.cost).at(0)?.group;
}
