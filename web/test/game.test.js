// "Find the fault", played from what the page shows and from `fftc sim`.

import assert from "node:assert/strict";
import { test } from "node:test";

import { areClose, open, outputs, simulate, type, unit, written } from "./browser.js";

const PROBE = "1+2i,3-5i,7+11i,-13+17i,19,23i,29-31i,37+41i";

test("only the ports show, probes are counted, and the right guess is explained", async (t) => {
  const page = await open(t, ["fft:8"]);
  await page.click("#hide");
  assert.equal((await written(page)).length, 8);
  await type(page, "0,0,0,0,0,0,0,0");
  assert.match(await page.textContent("#status"), /^Probe 1: every output is right.*24 adders/);
  await type(page, PROBE);
  assert.equal((await written(page)).length, 16);
  assert.equal(await page.locator("#picture :is(.broken-unit, [aria-pressed=true])").count(), 0);

  const seen = await outputs(page);
  const adders = await page.locator("#suspect option").allTextContents();
  const culprit = adders.find((adder) => areClose(seen, simulate("fft:8", PROBE, [adder])));
  const innocent = adders.find((adder) => adder !== culprit);
  await unit(page, innocent).click();
  assert.equal(await page.textContent("#status"), `It is not ${innocent}; probe 2 rules it out.`);

  await page.selectOption("#suspect", { label: culprit });
  await page.click("#guess");
  const verdict = `Found. The dead adder is ${culprit}. You used 2 probes and 2 guesses.`;
  assert.equal(await page.textContent("#status"), verdict);
  assert.match(await page.textContent("#explanation"), /all 24 adders busy.*one probe would have sufficed/);
  assert.equal(await unit(page, culprit).getAttribute("aria-pressed"), "true");
});

test("the explanation names the outputs that its probe really spoils", async (t) => {
  const page = await open(t, ["conv:2x3"]);
  await page.click("#hide");
  await page.click("#give-up");
  await page.click("#show-probe");
  const wrong = await page.locator("#outputs .wrong th").allTextContents();
  const [, named] = /That probe spoils (.*?), and only/.exec(await page.textContent("#explanation"));
  assert.deepEqual(named.match(/y\d+/g), wrong);
});

test("a circuit with no adder has no game", async (t) => {
  const page = await open(t, ["fft:1"]);
  await page.click("#hide");
  assert.match(await page.textContent("#status"), /no adder/);
});
