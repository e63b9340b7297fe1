// The plots of the input and the outputs. Positions are percentages, so a plot fills any space
// while its text keeps its size.

import { largest, magnitude, tidy } from "./complex.js";
import { svgElement } from "./dom.js";

/**
 * A bar for each magnitude, a dot for each real part and a square for each imaginary part.
 * Residues have a bar and a dot, on an axis from 0 to M − 1.
 * @param {SVGSVGElement} svg
 * @param {import("./complex.js").Complex[]} samples None while they are not known.
 * @param {number | null} modulus
 */
export function plot(svg, samples, modulus) {
  const top = modulus ? modulus - 1 : largest(samples) || 1;
  /** In percent of the height, from the top. */
  const level = (/** @type {number} */ value) => (1 - value / top) * (modulus ? 100 : 50);
  const [pitch, size] = [100 / samples.length, samples.length > 16 ? 2 : 4];

  const marks = samples.flatMap((z, k) => {
    const [x, barTop] = [`${(k + 0.5) * pitch}%`, level(magnitude(z))];
    const bar = { x: `${(k + 0.15) * pitch}%`, y: `${barTop}%`, width: `${0.7 * pitch}%`, height: `${level(0) - barTop}%` };
    const square = { x, y: `${level(z[1])}%`, width: 2 * size, height: 2 * size, transform: `translate(${-size} ${-size})` };
    const isNumbered = k % Math.ceil(samples.length / 8) === 0;
    return [
      svgElement("rect", { class: "magnitude", ...bar }),
      ...(modulus ? [] : [svgElement("rect", { class: "imaginary", ...square })]),
      svgElement("circle", { class: "real", cx: x, cy: `${level(z[0])}%`, r: size }),
      ...(isNumbered ? [svgElement("text", { class: "index", x, y: "100%", dy: "1.25em" }, `${k}`)] : []),
    ];
  });
  const levels = modulus ? [top, 0] : samples.length > 0 ? [top, 0, -top] : [0];
  const labels = levels.map((value) => tidy([value, 0], 0, 3, ""));
  const ticks = levels.map((value, k) => svgElement("text", { class: "tick", x: -4, y: `${level(value)}%`, dy: "0.35em" }, labels[k]));
  const axis = svgElement("line", { class: "axis", x2: "100%", y1: `${level(0)}%`, y2: `${level(0)}%` });
  svg.style.setProperty("--tick-width", `${Math.max(5, ...labels.map((label) => label.length)) + 0.5}ch`);
  svg.replaceChildren(axis, ...ticks, ...marks);
}
