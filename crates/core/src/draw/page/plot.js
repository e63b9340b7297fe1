// The small plots of the input and the outputs.

import { largest, magnitude, tidy } from "./complex.js";
import { svgElement } from "./dom.js";

const PLOT = { width: 280, height: 110, left: 36, axis: 50, reach: 42 };

/**
 * A bar for each magnitude, a dot for each real part and a square for each imaginary part.
 * @param {SVGSVGElement} svg
 * @param {import("./complex.js").Complex[]} samples None while they are not yet known.
 */
export function plot(svg, samples) {
  const { width, height, left, axis, reach } = PLOT;
  const top = largest(samples) || 1;
  const pitch = (width - left) / samples.length;
  const size = Math.min(3, Math.max(1, pitch / 3));
  const y = (/** @type {number} */ value) => axis - (value / top) * reach;

  const marks = samples.flatMap((z, k) => {
    const x = left + (k + 0.5) * pitch;
    const bar = { x: x - 0.35 * pitch, y: y(magnitude(z)), width: 0.7 * pitch };
    const square = { x: x - size, y: y(z[1]) - size, width: 2 * size, height: 2 * size };
    const isNumbered = k % Math.ceil(samples.length / 8) === 0;
    return [
      svgElement("rect", { class: "magnitude", ...bar, height: axis - bar.y }),
      svgElement("rect", { class: "imaginary", ...square }),
      svgElement("circle", { class: "real", cx: x, cy: y(z[0]), r: size }),
      ...(isNumbered ? [svgElement("text", { x, y: height - 2, "text-anchor": "middle" }, `${k}`)] : []),
    ];
  });
  const ticks = (samples.length ? [top, 0, -top] : [0]).map((value) =>
    svgElement("text", { x: left - 4, y: y(value) + 3, "text-anchor": "end" }, tidy([value, 0], 0, 3)),
  );
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  svg.replaceChildren(svgElement("path", { class: "axis", d: `M${left} ${axis}H${width}` }), ...ticks, ...marks);
}
