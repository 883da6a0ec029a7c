import { expect, test } from "vitest";
import { choosePartners } from "../../src/engine/partners.js";
import { nextRound } from "../../src/engine/rounds.js";

function stateOf(plan = {}) {
  return {
    plan: { moves: "tuned", exchange: "both", chains: 2, without: "shaking", ...plan },
    start: { size: 1000 },
    best: { size: 1000 },
    steps: [0],
    round: 0,
    stepsAtBest: 0,
    stepsAtCrossover: 0,
    crossovers: 0,
  };
}

/** The steps after which the chains cross. */
function crossings(budget, plan = {}) {
  const state = stateOf(plan);
  const found = [];
  for (; state.steps[0] < budget; state.round++) {
    const { steps, crossing } = nextRound(state, budget, Number.POSITIVE_INFINITY);
    state.steps[0] += steps;
    if (!crossing) continue;
    found.push(state.steps[0]);
    state.stepsAtCrossover = state.steps[0];
  }
  return found;
}

test("chains stay apart for 25 sweeps or 30% of the budget, and then cross", () => {
  expect(crossings(100_000)[0]).toBe(25_000);
  expect(crossings(10_000).slice(0, 3)).toEqual([3000, 4500, 6000]);
  expect(crossings(100_000, { exchange: "tempering" })).toEqual([]);
  expect(crossings(100_000, { chains: 1 })).toEqual([]);
});

test("a gain reaches all of eight chains in three crossovers", () => {
  const state = stateOf({ chains: 8 });
  let holders = Array.from({ length: 8 }, (_, chain) => chain === 5);
  for (let turn = 0; turn < 3; turn++) {
    const reports = holders.map((best) => ({ best }));
    holders = choosePartners(state, reports, false).map(({ scheme }, chain) => scheme || holders[chain]);
  }
  expect(holders).not.toContain(false);
});

test.each([{ moves: "paper" }, { bitCosts: {} }])("with %j, chains take whole segments and never graft", (plan) => {
  const state = stateOf(plan);
  for (let turn = 0; turn < 3; turn++) {
    expect(choosePartners(state, [{}, {}], false)).toMatchObject([
      { segments: "gains", grafts: false },
      { segments: "ties", grafts: false },
    ]);
  }
});
