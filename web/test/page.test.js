// The page's values, input, clock, address and units.

import assert from "node:assert/strict";

import { DEVICES, WIDTHS, inBrowsers } from "./browser.js";
import { areClose, draw, simulate } from "./fftc.js";
import { unit } from "./user.js";

const samples = (n) => Array.from({ length: n }, (_, j) => `${((j * j) % 7) - 2.5}+${j % 3}i`).join();
const TYPED = "0,2,3,-1,4,5,7,9";

inBrowsers("a lesson: type, step, select, kill, and send the address", { widths: WIDTHS, devices: DEVICES }, async (user) => {
  await user.open(["fft:8"]);
  assert.match(await user.text("#counters"), /^Step 0 of 3/);
  await user.type(TYPED);
  await user.press("#rewind", "#step", "#step", "#step");
  assert.equal(await user.text("#outputs data"), "29");
  await user.assertInView('#picture :is(.port, .value)[data-nets="33"]');

  await user.select("s2.add5");
  assert.equal(await user.text("#inspector strong"), "s2.add5");
  assert.ok(areClose(await user.outputs(), simulate("fft:8", TYPED)), "selecting a unit does not kill it");
  await user.assertInView("#inspector p", "#kill", "#clock", "#counters", unit("s2.add5"));
  await user.press("#kill", "#back");

  await user.visit(await user.address(/^#input=0,2,3,-1,4,5,7,9&dead=s2\.add5&step=2&unit=s2\.add5$/));
  assert.equal(await user.value("#input"), "0, 2, 3, -1, 4, 5, 7, 9");
  assert.match(await user.text("#counters"), /^Step 2 of 3/);
  assert.equal(await user.text("#kill"), "Repair s2.add5");
  await user.press("#step");
  assert.ok(areClose(await user.outputs(), simulate("fft:8", TYPED, ["s2.add5"])));
});

inBrowsers("the address survives a reload, adds no history, and is read when it is edited", {}, async (user) => {
  await user.open(["fft:4"]);
  const entries = () => user.page.evaluate(() => history.length);
  const before = await entries();
  await user.run("1+2i,0,0,3");
  await user.press("#zoom-in");
  await user.address(/^#input=1\+2i,0,0,3&step=2&zoom=\d+$/);
  assert.equal(await entries(), before);
  const { width } = await user.box("#picture svg");
  await user.reload();
  assert.ok(areClose(await user.outputs(), simulate("fft:4", "1+2i,0,0,3")));
  assert.equal((await user.box("#picture svg")).width, width);

  await user.page.evaluate(() => (location.hash = "input=1,2,3,5&dead=s1.add0&step=2"));
  await user.until(() => document.getElementById("input").value === "1, 2, 3, 5");
  assert.ok(areClose(await user.outputs(), simulate("fft:4", "1,2,3,5", ["s1.add0"])));
});

inBrowsers("the address keeps up with hundreds of changes", {}, async (user) => {
  await user.open(["fft:2"]);
  await user.page.evaluate(() => {
    for (let k = 0; k < 501; k++) document.getElementById(k % 2 ? "back" : "step").click();
  });
  await user.address(/step=1$/);
});

inBrowsers("a bad address is explained, and its text stays text", { widths: [390, 1280] }, async (user) => {
  await user.open(["fft:4"], "#step=2&dead=<img src=x>");
  assert.equal(await user.text("#notice"), "The address was ignored: this circuit has no unit “<img src=x>”.");
  assert.match(await user.text("#counters"), /^Step 0/);
  await user.assertInView("#notice", "#clock", "#hide");
  await user.press("#step");
  assert.equal(await user.text("#notice"), "");

  await user.open(["fft:4"], "#input=1,2,3&step=2");
  assert.equal(await user.text("#problem"), "The circuit takes 4 numbers, not 3.");
  await user.assertInView("#problem");
  assert.deepEqual(await user.written(), []);
});

for (const [spec, n, faults] of [
  ["fft:8", 8, ["s2.add5", "s1.mul3"]],
  ["ifft:16,dif,sign=-", 16, ["s3.add9"]],
  ["fft:12", 12, ["s2.add1"]],
  ["irfft:8", 5, ["s1.conj3", "s3.add1"]],
  ["conv:3x2", 5, ["s1.add1"]],
  ["czt:3,z=0.8+0.6i", 3, ["s2.add0"]],
  ["conv:2x2,method=karatsuba", 4, ["s3.add0"]],
]) {
  inBrowsers(`${spec} gives what fftc sim does, healthy and broken`, {}, async (user) => {
    await user.open([spec]);
    await user.run(samples(n));
    const healthy = simulate(spec, samples(n));
    assert.ok(areClose(await user.outputs(), healthy));

    for (const fault of faults) await user.kill(fault);
    assert.ok(areClose(await user.outputs(), simulate(spec, samples(n), faults)));
    assert.ok(!areClose(await user.outputs(), healthy));

    await user.press("#repair");
    assert.ok(areClose(await user.outputs(), healthy));
  });
}

inBrowsers("a real transform gives what fftc sim does, and refuses a complex sample", {}, async (user) => {
  await user.open(["rfft:4"]);
  await user.run("1,2,3,5");
  assert.ok(areClose(await user.outputs(), simulate("rfft:4", "1,2,3,5")));
  await user.run("1,2i,3,5");
  assert.match(await user.displayed(), /takes real numbers, not 2i/);
});

inBrowsers("the page opens with the input, fault and step that it was drawn with", {}, async (user) => {
  await user.open(["fft:8", "--input", samples(8), "--fault", "s2.add5", "--step", "2"]);
  await user.press("#step");
  assert.ok(areClose(await user.outputs(), simulate("fft:8", samples(8), ["s2.add5"])));
  assert.deepEqual(await user.texts("#picture .spoiled-port"), ["y1", "y5"]);
});

inBrowsers("values appear stage by stage, with the work and the depth", {}, async (user) => {
  await user.open(["fft:8"]);
  for (const step of [0, 1, 2, 3]) {
    assert.equal(await user.text("#counters"), `Step ${step} of 3 · work ${12 * step} of 36 · depth ${2 * step} of 6`);
    assert.equal((await user.written()).length, 8 + 12 * step);
    assert.equal(await user.count("#output-plot .magnitude"), step === 3 ? 8 : 0);
    if (step < 3) await user.press("#step");
  }
  await user.press("#back");
  assert.match(await user.text("#counters"), /^Step 2/);
  await user.keys("PageUp", "PageUp", "PageDown");
  assert.match(await user.text("#counters"), /^Step 1/);
});

inBrowsers("a remote control moves the clock while the input has the focus", {}, async (user) => {
  await user.open(["fft:4"]);
  for (const control of ["#preset", "#input"]) await user.focus(control).then(() => user.keys("PageDown"));
  assert.match(await user.text("#counters"), /^Step 2/);
  assert.equal(await user.value("#input"), "0, 1, 2, 3");
});

inBrowsers("small and large values on wires are abbreviated, not dropped", {}, async (user) => {
  for (const [sample, y5] of [["1", "−.088−.088i"], ["0.01", "−9e−4−9e−4i"], ["1e6", "−9e4−9e4i"]]) {
    await user.open(["ifft:8"], `#input=0,${sample},0,0,0,0,0,0&step=4`);
    const written = await user.written();
    assert.ok(written.includes(`= ${y5}`) && !written.join().includes("…"), written.join(" "));
  }
});

inBrowsers("playing runs the clock from the start to the end", {}, async (user) => {
  await user.open(["fft:4", "--step", "2"]);
  await user.page.evaluate(() => {
    const counters = document.getElementById("counters");
    window.steps = [];
    new MutationObserver(() => window.steps.push(counters.textContent.slice(0, 6))).observe(counters, { childList: true });
  });
  await user.press("#play");
  await user.until(() => window.steps.length === 3);
  assert.deepEqual(await user.page.evaluate(() => window.steps), ["Step 0", "Step 1", "Step 2"]);
  assert.equal(await user.text("#play"), "Play");
});

inBrowsers("presets and typed inputs are read, and a bad one has a message and no results", {}, async (user) => {
  await user.open(["fft:4", "--step", "2"]);
  for (const name of ["impulse", "ones", "ramp"]) {
    await user.choose("#preset", name);
    assert.ok(areClose(await user.outputs(), simulate("fft:4", name)));
  }
  await user.type("[-i, 2.5e1j, 1 − 2i, .5]");
  assert.ok(areClose(await user.outputs(), simulate("fft:4", "-i,25i,1-2i,0.5")));
  assert.equal(await user.value("#preset"), "");
  for (const [input, problem] of [
    ["1 2 3", /takes 4 numbers, not 3/],
    ["1,2,<b>,4", /“<b>” is not a number/],
    ["1,,3,4", /is not a number/],
    ["1e308,1e308,1e308,1e308", /overflow/],
  ]) {
    await user.run(input);
    assert.match(await user.text("#problem"), problem);
    assert.deepEqual([await user.outputs(), await user.written()], [[null, null, null, null], []]);
  }
  assert.equal(await user.count(".plot .magnitude"), 0);
});

inBrowsers("a selected unit shows its name, formula and values, in the picture's notation", {}, async (user) => {
  await user.open(["fft:4", "--input", "0,18,-15,3", "--step", "2"]);
  await user.select("s2.mul3");
  assert.deepEqual(await user.texts("#inspector p"), ["s2.mul3 = ω41 × s1.add3", "= i × 15 =\u00a015i"]);
  assert.deepEqual(await user.texts("#inspector :is(sub, sup)"), ["4", "1"]);

  await user.open(["fft:8,sign=-", "--notation", "dsp", "--step", "2"], "#unit=s2.mul3");
  assert.deepEqual(await user.texts("#inspector p"), ["s2.mul3 = W82 × s1.add3", "= (−j) × (−4) =\u00a04j"]);
});

inBrowsers("the pointer passes other units on its way to Kill, and the button stays", { widths: WIDTHS }, async (user) => {
  await user.open(["fft:8", "--step", "3"]);
  await user.select("s2.add0");
  const button = await user.box("#kill");
  for (const selector of [unit("s2.add3"), unit("s2.add7"), "#kill"]) {
    const { x, y } = await user.centre(selector);
    await user.page.mouse.move(x, y, { steps: 2 });
    assert.deepEqual([await user.text("#kill"), await user.box("#kill")], ["Kill s2.add0", button]);
  }
  await user.press("#kill");
  assert.ok(areClose(await user.outputs(), simulate("fft:8", "ramp", ["s2.add0"])));
});

inBrowsers("Tab reaches every control, and the keyboard alone kills a unit", { devices: ["keyboard"] }, async (user) => {
  await user.open(["fft:8"]);
  await user.focus("#input");
  for (const id of "preset run rewind back step play zoom-out zoom-in fit picture kill repair hide".split(" ")) {
    await user.keys("Tab");
    assert.equal(await user.page.evaluate(() => document.activeElement.id), id);
    if (id === "run") await user.keys("Enter");
    if (id === "picture") await user.keys("ArrowRight", "ArrowRight", "ArrowDown", "ArrowDown", "Enter");
  }
  assert.equal(await user.text("#inspector strong"), "s1.add3");
  assert.ok(areClose(await user.outputs(), simulate("fft:8", "ramp", ["s1.add3"])));
});

inBrowsers("the units inside a box can be killed from its menu", {}, async (user) => {
  await user.open(["fft:8", "--style", "recursive", "--step", "3"]);
  await user.press("#picture g.block ~ g.block");
  await user.choose("#members", "s2.add5");
  await user.press("#kill");
  assert.ok(areClose(await user.outputs(), simulate("fft:8", "ramp", ["s2.add5"])));
  assert.equal(await user.count("#picture .broken-block"), 1);
});

inBrowsers("a title stays text", {}, async (user) => {
  const title = `</title></h1><script>throw 1</script> & "{data}" <!--`;
  await user.open(["fft:1", "--title", title]);
  assert.deepEqual([await user.page.title(), await user.text("h1")], [title, title]);
  assert.deepEqual(await user.outputs(), [[0, 0]]);
});

inBrowsers("in a real font, no two labels of an SVG overlap", {}, async (user) => {
  await user.visit(draw(["fft:16,sign=-", "--input", "random", "--names", "--binary", "--fault", "s2.add5"], "svg"));
  const boxes = await user.page.$$eval("text", (all) => all.map((text) => text.getBoundingClientRect().toJSON()));
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  assert.ok(boxes.length > 250);
  assert.deepEqual(boxes.filter((box, k) => boxes.slice(0, k).some((other) => overlap(box, other))), []);
});

inBrowsers("a small output shows, and shows as wrong, beside very large ones", {}, async (user) => {
  await user.open(["czt:8,z=3,method=direct", "--input", "1,2,3,4,5,6,7,8"]);
  await user.press("#run");
  assert.equal(await user.text("#outputs tr"), "y036the same");
  await user.kill("s2.add0");
  assert.equal(await user.text("#outputs tr"), "y033≠\u00a036");
});

for (const [spec, options, n, fault] of [
  ["fft:8", ["--arith", "mod:17"], 8, "s2.add5"],
  ["interp:4,mod=999999999999989", [], 4, "s3.add3"],
  ["cconv:4,negacyclic,leaf=2,mod=13", [], 8, "s1.add2"],
]) {
  inBrowsers(`${spec} runs modulo M as fftc sim does`, {}, async (user) => {
    await user.open([spec, ...options]);
    const input = Array.from({ length: n }, (_, j) => (j % 3 ? `-${j * j}` : `9876543210987654321${j}`)).join();
    const residues = async () => (await user.outputs()).map(([re]) => re);
    await user.run(input);
    assert.deepEqual(await residues(), simulate(spec, input, [], options));
    assert.ok((await user.written()).every((text) => /^(= )?\d+$/.test(text)));

    await user.kill(fault);
    assert.deepEqual(await residues(), simulate(spec, input, [fault], options));
    await user.run(input.replace("-1", "0.5"));
    assert.equal(await user.text("#problem"), "“0.5” is not a whole number.");
    await user.press("#hide", "#give-up");
    assert.match(await user.text("#explanation"), /^A probe that you did not run: \d+(, \d+)+ /);
  });
}

inBrowsers("modulo 17, twiddles have values, and plots run from 0 to 16", { widths: WIDTHS }, async (user) => {
  await user.open(["fft:8", "--arith", "mod:17"], "#unit=s3.mul5");
  const root = simulate("fft:8", "0,1,0,0,0,0,0,0", [], ["--arith", "mod:17"]);
  assert.deepEqual((await user.texts("#picture .twiddle")).slice(-4).map((text) => text.trim()), [0, 1, 2, 3].map((k) => `ω8${k} = ${root[k]}`));
  assert.deepEqual(await user.texts("#inspector p"), ["s3.mul5 = ω81 × s2.add5", `= ${root[1]} × s2.add5 (mod\u00a017)`]);
  await user.press("#run");
  assert.deepEqual(await user.texts(".plot .tick"), ["16", "0", "16", "0"]);
  assert.deepEqual([await user.count(".plot .real"), await user.count(".plot .imaginary")], [16, 0]);
  assert.doesNotMatch(await user.displayed(), /imaginary/);
});
