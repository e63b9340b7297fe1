// "Find the fault", played from what the page shows and from `fftc sim`.

import assert from "node:assert/strict";

import { DEVICES, WIDTHS, inBrowsers } from "./browser.js";
import { areClose, simulate } from "./fftc.js";
import { unit } from "./user.js";

const PROBE = "1+2i,3-5i,7+11i,-13+17i,19,23i,29-31i,37+41i";
const ADDERS = [1, 2, 3].flatMap((stage) => [0, 1, 2, 3, 4, 5, 6, 7].map((row) => `s${stage}.add${row}`));

inBrowsers("a double click on the right guess keeps the result, and no unit is marked before", {}, async (user) => {
  await user.open(["fft:8"], "#game=7&probe=0,1,2,3,4,5,6,7&unit=s3.add4");
  assert.deepEqual([await user.count("#outputs .wrong"), await user.count("#picture .spoiled-unit")], [1, 0]);
  const { x, y } = await user.centre("#guess");
  await user.page.mouse.click(x, y, { count: 2 });
  assert.match(await user.displayed(), /Found\./);
});

inBrowsers("a round: probe, guess wrongly, reload, and guess rightly", { widths: WIDTHS, devices: DEVICES }, async (user) => {
  const assertReply = async (reply) => {
    assert.equal(await user.text("#status"), reply);
    await user.assertInView("#status", "#inspector p", "#toolbar");
  };
  await user.open(["fft:8"]);
  await user.press("#hide");
  assert.equal((await user.written()).length, 8);
  await user.run(PROBE);
  assert.match(await user.text("#status"), /^Probe 1: \d outputs? (is|are) wrong\.$/);
  await user.assertInView("#status", "#picture .spoiled-port");
  assert.equal((await user.written()).length, 16);
  assert.equal(await user.count("#picture .broken-unit"), 0);

  const seen = await user.outputs();
  const hiddenAdder = ADDERS.find((adder) => areClose(seen, simulate("fft:8", PROBE, [adder])));
  const healthy = ADDERS.find((adder) => adder !== hiddenAdder);
  await user.select(healthy);
  assert.match(await user.text("#status"), /^Probe 1/, "selecting a unit is not a guess");
  await user.press("#guess");
  await assertReply(`It is not ${healthy}; probe 1 rules it out.`);

  const address = await user.address(/guess=/);
  assert.ok(!address.includes(hiddenAdder));
  await user.visit(address);
  await user.choose("#suspect", hiddenAdder);
  await user.press("#guess");
  await assertReply(`Found. The dead adder is ${hiddenAdder}. You used 1 probe and 2 guesses.`);
  assert.match(await user.text("#explanation"), new RegExp(`^Your probe 1: 1\\+2i, 3-5i.*Why only ${hiddenAdder} fits`));
  assert.doesNotMatch(await user.text("#explanation"), /did not run/);
  assert.equal(await user.count(`${unit(hiddenAdder)}.broken-unit`), 1);
});

inBrowsers("the page says what a probe is, claims no fault until it hides one, and lists suspects in order", { widths: WIDTHS }, async (user) => {
  await user.open(["fft:8"]);
  assert.doesNotMatch(await user.displayed(), /hides a dead adder|is (now )?dead/);
  await user.press("#hide");
  assert.match(await user.displayed(), /One adder is now dead[^]*A probe is one run/);
  assert.deepEqual((await user.texts("#suspect option")).slice(1), ADDERS);
});

inBrowsers("presets only fill the box, and only Probe spends a probe", { widths: WIDTHS, devices: ["keyboard"] }, async (user) => {
  await user.open(["fft:8"], "#game=1");
  await user.focus("#preset");
  await user.keys("ArrowDown", "ArrowDown");
  assert.equal(await user.value("#input"), "1, 1, 1, 1, 1, 1, 1, 1");
  await user.keys("ArrowDown", "ArrowDown", "ArrowDown");
  const random = await user.value("#input");
  await user.choose("#preset", "random phases");
  assert.notEqual(await user.value("#input"), random);
  await user.choose("#preset", "ramp");
  await user.choose("#preset", "ramp");
  assert.equal(await user.value("#input"), "0, 1, 2, 3, 4, 5, 6, 7");
  assert.match(await user.text("#status"), /^One adder is now dead/);
  assert.deepEqual(await user.outputs(), Array(8).fill(null));

  await user.press("#run", "#run");
  assert.match(await user.text("#status"), /^Probe 1:/);
  await user.type("0,0,0,0,0,0,0,0");
  assert.deepEqual(await user.outputs(), Array(8).fill(null), "an input that was not probed has no outputs");
  await user.keys("Enter");
  assert.match(await user.text("#status"), /^Probe 2: every output is right.*24 adders/);
});

inBrowsers("the explanation shows a probe that was not run, and names the outputs that it really spoils", {}, async (user) => {
  await user.open(["conv:2x3"]);
  await user.press("#hide", "#give-up");
  const [heading, deduction] = await user.texts("#explanation li:first-child p");
  const [, input] = /^A probe that you did not run: (.*) Use as input$/.exec(heading);
  await user.press("#explanation button");
  assert.equal(await user.value("#input"), input);
  const named = /^It (makes .*? wrong|leaves every output right)/.exec(deduction)[1].match(/y\d+/g) ?? [];
  assert.deepEqual(named, await user.texts("#outputs .wrong th"));
  await user.press("#close");
  assert.equal(await user.text("#explanation"), "");
});

inBrowsers("a circuit with no adder has no game", {}, async (user) => {
  await user.open(["fft:1"]);
  await user.press("#hide");
  assert.match(await user.displayed(), /no adder/);
});
