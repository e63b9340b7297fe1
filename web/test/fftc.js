// Running fftc.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const binary = process.env.FFTC ?? fileURLToPath(new URL("../../target/debug/fftc", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "fftc-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const printed = new Map();

function fftc(...args) {
  const key = JSON.stringify(args);
  if (!printed.has(key)) printed.set(key, execFileSync(binary, args, { encoding: "utf8" }));
  return printed.get(key);
}

/** The outputs according to `fftc sim`. */
export function simulate(spec, input, faults = [], options = []) {
  const broken = faults.flatMap((fault) => ["--fault", fault]);
  return JSON.parse(fftc("sim", spec, "--input", input, "--json", ...broken, ...options)).outputs[0];
}

const drawn = [];

/** The URL of a drawing. */
export function draw(args, extension = "html") {
  const key = JSON.stringify(args);
  if (!drawn.includes(key)) drawn.push(key);
  const path = join(folder, `${drawn.indexOf(key)}.${extension}`);
  fftc("draw", ...args, "-o", path);
  return pathToFileURL(path).href;
}

/** The data that a page embeds. */
export function pageData(...args) {
  const html = readFileSync(new URL(draw(args)), "utf8");
  return JSON.parse(/<script id="data".*?>(.*?)<\/script>/.exec(html)[1]);
}

export const areClose = (a, b) =>
  a.length === b.length && a.every((z, k) => z !== null && Math.hypot(z[0] - b[k][0], z[1] - b[k][1]) < 1e-9);
