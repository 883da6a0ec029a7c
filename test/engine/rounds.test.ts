import { expect, test } from "vitest";
import { choosePartners, isCrossoverDue } from "../../src/engine/rounds/crossovers.js";
import { roundLength } from "../../src/engine/rounds/round-length.js";

function stateOf(plan = {}) {
  return {
    plan: { moves: "tuned", exchange: "both", chains: 2, ...plan },
    start: { size: 1000 },
    best: { size: 1000 },
    steps: [0],
    round: 0,
    stepsAtCrossover: 0,
    crossovers: 0,
  };
}

/** The steps after which the chains cross. */
function crossings(budget, plan = {}) {
  const state = stateOf(plan);
  const found = [];
  for (; state.steps[0] < budget; state.round++) {
    const steps = roundLength(state, { unit: "steps", effort: budget - state.steps[0] }, false);
    const crossing = isCrossoverDue(state, (state.steps[0] + steps) / budget);
    state.steps[0] += steps;
    if (!crossing) continue;
    found.push(state.steps[0]);
    state.stepsAtCrossover = state.steps[0];
  }
  return found;
}

test("timed rounds double up to a hundredth of the time, and are longer for a chain whose audit takes long", () => {
  const secondsAt = (annealedSeconds, isShared = false) =>
    roundLength({ ...stateOf(), annealedSeconds }, { unit: "seconds", effort: 10 - annealedSeconds }, isShared);
  expect([secondsAt(0), secondsAt(0.03), secondsAt(5), secondsAt(9.99), secondsAt(0, true)]).toEqual(
    [0.0015, 0.03, 0.1, 0.01, 0.024].map((seconds) => expect.closeTo(seconds, 4)),
  );
});

test("chains stay apart for 55% of the budget, and then cross once they have changed", () => {
  expect(crossings(1_000_000).slice(0, 2)).toEqual([550_000, 570_000]);
  expect(crossings(20_000)).toEqual([11_000, 13_000, 15_000, 17_000, 19_000]);
  expect(crossings(100_000, { exchange: "tempering" })).toEqual([]);
  expect(crossings(100_000, { chains: 1 })).toEqual([]);
});

test("a gain reaches all of eight chains in three crossovers", () => {
  const state = stateOf({ chains: 8 });
  let holders = Array.from({ length: 8 }, (_, chain) => chain === 5);
  for (let turn = 0; turn < 3; turn++) {
    const reports = holders.map((best) => ({ best }));
    holders = choosePartners(state, reports).map(({ scheme }, chain) => scheme || holders[chain]);
  }
  expect(holders).not.toContain(false);
});

test.each([{ moves: "paper" }, { bitCosts: {} }])("with %j, chains take whole segments and never graft", (plan) => {
  const state = stateOf(plan);
  for (let turn = 0; turn < 3; turn++) {
    expect(choosePartners(state, [{}, {}])).toMatchObject([
      { takes: "segments", follows: false },
      { takes: "segments", follows: true },
    ]);
  }
});
