// What the browser tests share: running fftc, and opening what it draws in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const binary = process.env.FFTC ?? fileURLToPath(new URL("../../target/debug/fftc", import.meta.url));
const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert.ok(executablePath, "Chromium is not on the PATH; install it, or set CHROMIUM");

const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking"] });
const folder = mkdtempSync(join(tmpdir(), "fftc-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

const fftc = (...args) => execFileSync(binary, args, { encoding: "utf8" });

/** The outputs according to `fftc sim`. */
export function simulate(spec, input, faults = [], options = []) {
  const broken = faults.flatMap((fault) => ["--fault", fault]);
  return JSON.parse(fftc("sim", spec, "--input", input, "--json", ...broken, ...options)).outputs[0];
}

/** Opens a drawing. The test then fails if the page throws, or asks for any other file. */
export async function open(t, args, { extension = "html", ...options } = {}) {
  const path = join(folder, `drawing.${extension}`);
  fftc("draw", ...args, "-o", path);
  const page = await browser.newPage({ offline: true, ...options });
  const [url, complaints] = [pathToFileURL(path).href, []];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => request.url() === url || complaints.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(complaints, []);
  });
  await page.goto(url);
  return page;
}

export const unit = (page, name) => page.locator(`#picture g[aria-label="${name}"]`);

export async function type(page, input) {
  await page.fill("#input", input);
  await page.press("#input", "Enter");
}

/** The outputs on the page, with every digit. */
export function outputs(page) {
  return page.$$eval("#outputs data", (cells) => cells.map((cell) => JSON.parse(cell.value)));
}

export const areClose = (a, b) =>
  a.length === b.length && a.every((z, k) => Math.hypot(z[0] - b[k][0], z[1] - b[k][1]) < 1e-9);

/** The values that are written in the picture. */
export async function written(page) {
  const texts = await page.locator("#picture :is(.value, .spoiled-value)").allTextContents();
  return texts.filter((text) => text !== "");
}
