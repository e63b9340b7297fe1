// Complex numbers: their arithmetic, and their text.

/** @typedef {[number, number]} Complex The real and the imaginary part. */

/** @type {Complex} */
export const ZERO = [0, 0];

/** @type {(u: Complex, v: Complex) => Complex} */
export const add = (u, v) => [u[0] + v[0], u[1] + v[1]];

/** @type {(u: Complex, v: Complex) => Complex} */
export const subtract = (u, v) => [u[0] - v[0], u[1] - v[1]];

/** @type {(u: Complex, v: Complex) => Complex} */
export const multiply = (u, v) => [u[0] * v[0] - u[1] * v[1], u[0] * v[1] + u[1] * v[0]];

/** @type {(z: Complex) => number} */
export const magnitude = (z) => Math.hypot(z[0], z[1]);

/** @type {(values: Complex[]) => number} */
export const largest = (values) => values.reduce((most, z) => Math.max(most, magnitude(z)), 0);

/**
 * Whether two values differ by far more than their rounding `error`.
 * @type {(u: Complex, v: Complex, error: number) => boolean}
 */
export const differ = (u, v, error) => magnitude(subtract(u, v)) > 100 * error;

/**
 * A number for people, with no rounding dust. A whole number keeps all its digits.
 * @param {Complex} z
 * @param {number} error Its rounding error. A part within that is 0.
 * @param {number} digits
 * @param {string} unit The letter of the imaginary unit.
 */
export function tidy(z, error, digits, unit) {
  const [re, im] = z.map((x) => {
    if (Math.abs(x) <= error) return 0;
    const isLong = Math.abs(x) >= 10 ** digits && Math.abs(x) < 1e15;
    return isLong ? Math.round(x) : Number(x.toPrecision(digits));
  });
  const imaginary = `${im < 0 ? "-" : "+"}${Math.abs(im) === 1 ? "" : Math.abs(im)}${unit}`;
  const text = im === 0 ? `${re}` : re === 0 ? imaginary.replace(/^\+/, "") : re + imaginary;
  return text.replaceAll("-", "−");
}

/**
 * The text of a number in as few characters as these digits allow, such as −.088+1.2e4i.
 * @type {(text: string, digits: number) => string}
 */
export const abbreviated = (text, digits) =>
  text.replace(/[\d.]+(e[+−]\d+)?/g, (part) => {
    const x = Number(Number(part.replace("−", "-")).toPrecision(digits));
    const [plain, scientific] = [String(x).replace(/^0\./, "."), x.toExponential().replace("+", "")];
    return (plain.length < scientific.length ? plain : scientific).replace("-", "−");
  });

const UNSIGNED = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const COMPLEX = new RegExp(`^(?:([+-]?${UNSIGNED})(?=$|[+-]))?(?:([+-]?)(${UNSIGNED})?([ij]))?$`);

/**
 * Reads `3`, `-2.5i`, `1+2j` and their like.
 * @param {string} text
 * @returns {Complex | undefined}
 */
export function parseComplex(text) {
  const signs = text.trim().toLowerCase().replaceAll("−", "-").replace(/\s*([+-])\s*/g, "$1");
  const [whole, re = "0", sign, size = "1", unit] = COMPLEX.exec(signs) ?? [];
  /** @type {Complex} */
  const z = [Number(re), unit ? Number(sign + size) : 0];
  return whole && z.every(Number.isFinite) ? z : undefined;
}
