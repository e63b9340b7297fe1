// The state, its address and the game, with no browser.

import assert from "node:assert/strict";
import { test } from "node:test";

import { readFragment, writeFragment } from "../../crates/core/src/draw/page/address.js";
import { addersOf } from "../../crates/core/src/draw/page/circuit.js";
import { explain } from "../../crates/core/src/draw/page/explanation.js";
import { roundOf } from "../../crates/core/src/draw/page/game.js";
import { giveUp, guess, killOrRepair, openingState, playOrPause, repairAll, runOrProbe, set, startRound, stepBy } from "../../crates/core/src/draw/page/state.js";
import { pageData, simulate } from "./fftc.js";

function pageOf(...args) {
  const data = pageData(...args);
  const [{ circuit }, opening] = [data, openingState(data)];
  return {
    circuit,
    opening,
    after: (...actions) => actions.reduce((state, action) => action(state, circuit), opening),
    read: (fragment) => readFragment(fragment, opening, circuit),
    write: (state) => writeFragment(state, opening, circuit),
  };
}

const fft = pageOf("fft:4");

test("each state has a readable address, which gives it back", () => {
  const probed = [startRound(7), set({ input: "1, 2+i, 3, 5" }), runOrProbe];
  for (const [actions, fragment] of [
    [[], "#input=0,1,2,3&step=0"],
    [[set({ selected: "s2.add1", zoom: 150 }), killOrRepair, stepBy(1)], "#input=0,1,2,3&dead=s2.add1&step=1&unit=s2.add1&zoom=150"],
    [[set({ input: "1 &x=%#", zoom: "fit" })], "#input=1%20%26x%3D%25%23&step=0&zoom=fit"],
    [[set({ input: "" })], "#input=&step=0"],
    [probed, "#input=1,2+i,3,5&step=2&game=7&probe=1,2+1i,3,5"],
  ]) {
    assert.equal(fft.write(fft.after(...actions)), fragment);
    assert.deepEqual(fft.read(fragment), fft.after(...actions));
  }
  for (const over of [fft.after(...probed, giveUp), fft.after(...probed, giveUp, repairAll, set({ selected: "" }), stepBy(-1))]) {
    assert.deepEqual(fft.read(fft.write(over)), over);
  }
  assert.match(fft.write(fft.after(set({ input: "\ud800" }))), /^#input=%EF%BF%BD&/);
});

test("the address of a game gives the state that its buttons do", () => {
  assert.deepEqual(fft.read("#game=7"), fft.after(startRound(7)));
  assert.deepEqual(fft.read("#game=7&step=0&dead=s1.add0"), fft.after(startRound(7)));
  assert.deepEqual(fft.read("#game=7&give-up"), fft.after(startRound(7), giveUp));
});

test("Rewind stops a clock that has just been started", () => {
  assert.deepEqual(fft.after(playOrPause, stepBy(-Infinity)), fft.opening);
});

test("a page opens at step 0 with its fault, and the address can repair that", () => {
  const page = pageOf("fft:4", "--input", "1,2,3,5", "--fault", "s1.add0");
  assert.equal(page.write(page.read("")), "#input=1,2,3,5&dead=s1.add0&step=0");
  assert.deepEqual(page.read(page.write(page.after(repairAll))).dead, []);
});

test("a bad address changes nothing but the notice", () => {
  for (const [fragment, reason] of [
    ["#step=1&dead=s9.add0", /no unit “s9.add0”/],
    ["#unit=a0", /no unit “a0”/],
    ["#step=3", /step must be a whole number from 0 to 2, not “3”/],
    ["#step=1.5", /not “1.5”/],
    ["#step", /not “”/],
    ["#zoom=0", /zoom must be/],
    ["#step=1&step=2", /step more than once/],
    ["#__proto__=1", /“__proto__” is not one of its fields/],
    ["#input=%E0%A4%A", /invalid % escape/],
    [`#${"x".repeat(999)}`, /“x{30}…”/],
    ["#game=-1", /game must be/],
    ["#probe=1,2,3,4", /probe outside a game/],
    ["#game=1&give-up&guess=s1.add0", /guess outside a game/],
    ["#game=1&probe=1,2", /invalid probe. The circuit takes 4 numbers, not 2\.$/],
    ["#game=1&guess=s1.mul1", /s1.mul1 is not an adder/],
  ]) {
    const { notice, ...rest } = fft.read(fragment);
    assert.match(notice, reason);
    assert.deepEqual({ ...rest, notice: "" }, fft.opening);
  }
  assert.match(pageOf("fft:1").read("#game=1").notice, /no adder/);
});

test("in a round nothing can be killed, and an invalid or repeated move costs nothing", () => {
  const { circuit, after } = fft;
  const round = roundOf(circuit, after(startRound(3)).game);
  const healthy = circuit.nets[addersOf(circuit).find((adder) => adder !== round.hiddenAdder)].name;
  const guesses = [guess, set({ selected: "s1.mul1" }), guess, set({ selected: healthy }), guess, guess, killOrRepair];
  const { game, dead } = after(startRound(3), runOrProbe, runOrProbe, set({ input: "1" }), runOrProbe, ...guesses);
  assert.deepEqual([game.moves.map(({ kind }) => kind), dead], [["probe", "guess"], []]);
});

test("suspects are in order of stage and then row, past 9", () => {
  const { circuit } = pageOf("fft:16");
  const expected = [1, 2, 3, 4].flatMap((stage) => Array.from({ length: 16 }, (_, row) => `s${stage}.add${row}`));
  assert.deepEqual(addersOf(circuit).map((adder) => circuit.nets[adder].name), expected);
});

test("the seeds reach every adder", () => {
  const hiddenAdders = Array.from({ length: 100 }, (_, seed) => roundOf(fft.circuit, { seed, moves: [] }).hiddenAdder);
  assert.equal(new Set(hiddenAdders).size, 8);
});

for (const [spec, ...options] of [["fft:8"], ["conv:2x2"], ["irfft:4"], ["fft:8", "--arith", "mod:17"]]) {
  test(`in ${[spec, ...options].join(" ")}, the explanation ends with the adders that fftc sim cannot tell apart`, () => {
    const { circuit, after } = pageOf(spec, ...options);
    const adders = addersOf(circuit).map((adder) => circuit.nets[adder].name);
    const rounded = (_, value) => (typeof value === "number" ? Math.round(value * 1e6) : value);
    for (const seed of [1, 2, 3]) {
      const { game, dead } = after(startRound(seed), runOrProbe, giveUp);
      const entries = explain(roundOf(circuit, game));
      const inputs = entries.flatMap(({ probe }) => probe?.input.replaceAll(" ", "") ?? []);
      const outputs = (adder, input) => JSON.stringify(simulate(spec, input, [adder], options), rounded);
      const fitting = adders.filter((adder) => inputs.every((input) => outputs(adder, input) === outputs(dead[0], input)));
      assert.equal(entries[0].probe.title, "Your probe 1");
      assert.deepEqual(entries.at(-1).text.match(/s\d+\.add\w+/g), fitting);
    }
  });
}
