// The page's values, clock, inputs and units, by mouse, keyboard and touch.

import assert from "node:assert/strict";
import { test } from "node:test";

import { areClose, open, outputs, simulate, type, unit, written } from "./browser.js";

const samples = (n) => Array.from({ length: n }, (_, j) => `${((j * j) % 7) - 2.5}+${j % 3}i`).join();

for (const [spec, n, faults] of [
  ["fft:8", 8, ["s2.add5", "s1.mul3"]],
  ["ifft:16,dif,sign=-", 16, ["s3.add9"]],
  ["fft:12", 12, ["s2.add1"]],
  ["irfft:8", 5, ["s1.conj3", "s3.add1"]],
  ["conv:3x2", 5, ["s1.add1"]],
  ["czt:3,z=0.8+0.6i", 3, ["s2.add0"]],
  ["conv:2x2,method=karatsuba", 4, ["s3.add0"]],
]) {
  test(`${spec} gives what fftc sim does, healthy and broken`, async (t) => {
    const page = await open(t, [spec]);
    await type(page, samples(n));
    const healthy = simulate(spec, samples(n));
    assert.ok(areClose(await outputs(page), healthy));

    for (const fault of faults) await unit(page, fault).click();
    assert.ok(areClose(await outputs(page), simulate(spec, samples(n), faults)));
    assert.ok(!areClose(await outputs(page), healthy));

    await page.click("#repair");
    assert.ok(areClose(await outputs(page), healthy));
  });
}

test("a real transform gives what fftc sim does, and refuses a complex sample", async (t) => {
  const page = await open(t, ["rfft:4"]);
  await type(page, "1,2,3,5");
  assert.ok(areClose(await outputs(page), simulate("rfft:4", "1,2,3,5")));
  await type(page, "1,2i,3,5");
  assert.match(await page.locator("body").innerText(), /takes real numbers, not 2i/);
});

test("the page opens with the input, fault and step that it was drawn with", async (t) => {
  const page = await open(t, ["fft:8", "--input", samples(8), "--fault", "s2.add5", "--step", "2"]);
  await page.click("#step");
  assert.ok(areClose(await outputs(page), simulate("fft:8", samples(8), ["s2.add5"])));
  assert.deepEqual(await page.locator("#picture .spoiled-port").allTextContents(), ["y1", "y5"]);
});

test("values appear stage by stage, with the work and the depth", async (t) => {
  const page = await open(t, ["fft:8"]);
  await page.click("#rewind");
  for (const step of [0, 1, 2, 3]) {
    const counters = `Step ${step} of 3 · work ${12 * step} of 36 · depth ${2 * step} of 6`;
    assert.equal(await page.textContent("#counters"), counters);
    assert.equal((await written(page)).length, 8 + 12 * step);
    assert.equal(await page.locator("#output-plot .magnitude").count(), step === 3 ? 8 : 0);
    if (step < 3) await page.click("#step");
  }
  await page.click("#back");
  assert.match(await page.textContent("#counters"), /^Step 2/);
});

test("playing runs the clock from the start to the end", async (t) => {
  const page = await open(t, ["fft:4"]);
  await page.click("#play");
  await page.getByText("Step 1 of 2").waitFor();
  await page.getByText("Step 2 of 2").waitFor();
  assert.equal(await page.textContent("#play"), "Play");
});

test("presets and typed inputs are read, and bad ones explained", async (t) => {
  const page = await open(t, ["fft:4"]);
  for (const name of ["impulse", "ones", "ramp"]) {
    await page.selectOption("#preset", name);
    assert.ok(areClose(await outputs(page), simulate("fft:4", name)));
  }
  await type(page, "[-i, 2.5e1j, 1 − 2i, .5]");
  const expected = simulate("fft:4", "-i,25i,1-2i,0.5");
  for (const [input, problem] of [
    ["1 2 3", /takes 4 numbers, not 3/],
    ["1,2,<b>,4", /“<b>” is not a number/],
    ["1,,3,4", /is not a number/],
    ["1e308,1e308,1e308,1e308", /overflow/],
  ]) {
    await type(page, input);
    assert.match(await page.textContent("#problem"), problem);
    assert.ok(areClose(await outputs(page), expected));
  }
});

test("pointing at a unit shows its name, formula and values", async (t) => {
  const page = await open(t, ["fft:4", "--input", "0,18,-15,3"]);
  await unit(page, "s2.mul3").hover();
  const lines = await page.locator("#inspector p").allTextContents();
  assert.deepEqual(lines, ["s2.mul3 = ω4^1 × s1.add3", "= i × 15 = 15i"]);
});

test("the keyboard reaches a unit and kills it", async (t) => {
  const page = await open(t, ["fft:8"]);
  await page.focus("#repair");
  for (const key of ["Tab", "ArrowRight", "ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  assert.equal(await page.textContent("#inspector strong"), "s1.add3");
  assert.ok(areClose(await outputs(page), simulate("fft:8", "ramp", ["s1.add3"])));
});

test("the units inside a box can be killed from its list", async (t) => {
  const page = await open(t, ["fft:8", "--style", "recursive"]);
  await page.locator("#picture g.block").last().click();
  await page.getByRole("button", { name: "Kill s2.add5" }).click();
  assert.ok(areClose(await outputs(page), simulate("fft:8", "ramp", ["s2.add5"])));
  assert.equal(await page.locator("#picture .broken-block").count(), 1);
});

test("on a phone only the picture scrolls sideways, and it follows the clock", async (t) => {
  const page = await open(t, ["fft:8"], { viewport: { width: 360, height: 640 }, hasTouch: true });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await page.tap("#back");
  const { x } = await unit(page, "s2.add5").boundingBox();
  assert.ok(x > 0 && x < 340);
  await unit(page, "s2.add5").tap();
  assert.equal(await unit(page, "s2.add5").getAttribute("aria-pressed"), "true");
});

test("a title stays text", async (t) => {
  const title = `</title></h1><script>throw 1</script> & "{data}" <!--`;
  const page = await open(t, ["fft:1", "--title", title]);
  assert.deepEqual([await page.title(), await page.textContent("h1")], [title, title]);
  assert.deepEqual(await outputs(page), [[0, 0]]);
});

test("in a real font, no two labels of an SVG overlap", async (t) => {
  const overlays = ["--input", "random", "--names", "--binary", "--fault", "s2.add5"];
  const page = await open(t, ["fft:16,sign=-", ...overlays], { extension: "svg" });
  const boxes = await page.$$eval("text", (all) => all.map((text) => text.getBoundingClientRect().toJSON()));
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  assert.ok(boxes.length > 250);
  assert.deepEqual(boxes.filter((box, k) => boxes.slice(0, k).some((other) => overlap(box, other))), []);
});

test("a small output shows, and shows as wrong, beside very large ones", async (t) => {
  const page = await open(t, ["czt:8,z=3,method=direct", "--input", "1,2,3,4,5,6,7,8"]);
  const first = page.locator("#outputs tr").first();
  assert.equal(await first.textContent(), "y036the same");
  await unit(page, "s2.add0").click();
  assert.equal(await first.textContent(), "y033≠ 36");
});

for (const [spec, options, n, fault] of [
  ["fft:8", ["--arith", "mod:17"], 8, "s2.add5"],
  ["interp:4,mod=999999999999989", [], 4, "s3.add3"],
  ["cconv:4,negacyclic,leaf=2,mod=13", [], 8, "s1.add2"],
]) {
  test(`${spec} runs modulo M as fftc sim does`, async (t) => {
    const page = await open(t, [spec, ...options]);
    const input = Array.from({ length: n }, (_, j) => (j % 3 ? `-${j * j}` : `9876543210987654321${j}`)).join();
    const residues = async () => (await outputs(page)).map(([re]) => re);
    await type(page, input);
    assert.deepEqual(await residues(), simulate(spec, input, [], options));
    assert.ok((await written(page)).every((text) => /^(= )?\d+$/.test(text)));

    await unit(page, fault).click();
    assert.deepEqual(await residues(), simulate(spec, input, [fault], options));
    await type(page, input.replace("-1", "0.5"));
    assert.equal(await page.textContent("#problem"), "“0.5” is not a whole number.");
    await page.click("#hide");
    await page.click("#give-up");
    assert.match(await page.textContent("#explanation"), /One probe of random residues/);
  });
}
