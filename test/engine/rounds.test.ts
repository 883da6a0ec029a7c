import { expect, test } from "vitest";
import { nextRound } from "../../src/engine/rounds/next-round.js";
import { choosePartners } from "../../src/engine/rounds/partners.js";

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
    const { steps, crossing } = nextRound(state, { unit: "steps", effort: budget - state.steps[0] }, {});
    state.steps[0] += steps;
    if (!crossing) continue;
    found.push(state.steps[0]);
    state.stepsAtCrossover = state.steps[0];
  }
  return found;
}

test("timed rounds grow, but for the last ones of chains that cross", () => {
  const secondsAt = (annealedSeconds, chains = 2, awaitsSolver = false) =>
    nextRound(
      { ...stateOf({ chains }), annealedSeconds, steps: [1e5 * annealedSeconds] },
      { unit: "seconds", effort: 10 - annealedSeconds, seconds: 10 - annealedSeconds },
      { threadsPerChain: 1, awaitsSolver },
    ).seconds;
  expect([secondsAt(0), secondsAt(0.5), secondsAt(5), secondsAt(9.5), secondsAt(9.5, 1)]).toEqual([
    0.05, 0.125, 0.2, 0.05, 0.2,
  ]);
  expect([secondsAt(0, 2, true), secondsAt(0.1, 2, true), secondsAt(5, 2, true)]).toEqual([0.004, 0.025, 0.05]);
});

test("chains stay apart for 200 steps a phrase or 55% of the budget, and then cross, most often at the end", () => {
  expect(crossings(1_000_000)[0]).toBe(200_000);
  expect(crossings(20_000)).toEqual([11_000, 12_500, 14_000, 15_500, 17_000, 18_500, 19_000, 19_500, 20_000]);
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
