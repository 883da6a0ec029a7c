import { expect, test } from "vitest";
import { slowness } from "../../src/engine/plan/budget.js";
import { fitChains, planChains, sharesChains } from "../../src/engine/plan/chains.js";
import { INDEX_BYTES } from "../../src/engine/plan/costs.js";
import { secondsOf } from "../../src/engine/plan/default-time.js";
import { forestFor } from "../../src/engine/plan/forests.js";
import { Planner } from "../../src/engine/plan/planner.js";
import { planProof, planTurn } from "../../src/engine/plan/proof-plan.js";
import { readPreset } from "../../src/index.js";
import { CopyList } from "../../src/scheme/copies.js";

const GIB = 2 ** 30;

function plannerFor(settings, { threads = 2, textLength = 1e6, memory = 100 * GIB, ...others } = {}) {
  const planner = new Planner({ settings, threads, textLength, memory, ...others });
  planner.chooseTime({ onKernel: false });
  return planner;
}

/** One long copy, and `kept` symbols beside it. */
function shapeOf(textLength, kept = 1000) {
  const copies = new CopyList();
  copies.add(kept, textLength, -kept);
  return { textLength, copies: copies.finish(), margin: 32, long: 384 };
}

const levelOf = (length, kind = "whole") => ({ kind, length, bytes: INDEX_BYTES * length, describe: () => kind });
const stateOn = (level) => ({ level, best: { size: 10 }, bound: { size: 5 }, plan: { chains: 1 } });

function chainsFor(settings, size, { length = 20 * size, ...options } = {}) {
  return planChains(plannerFor(settings, options), { level: levelOf(length), best: { size } }, size);
}

test("the number of chains follows the time, except under --steps", () => {
  const count = (settings, threads, size) => chainsFor(settings, size, { threads }).chains;
  // The time in which the usual machine does that many seconds' work.
  const time = (seconds) => ({ time: seconds * slowness() });
  expect([count(time(30), 2, 380_000), count(time(30), 16, 380_000)]).toEqual([1, 2]);
  expect([count(time(20), 2, 48_000), count(time(5), 2, 48_000)]).toEqual([2, 1]);
  expect([count(time(10), 16, 500), count({ time: 1, moves: "paper" }, 16, 380_000)]).toEqual([16, 16]);
  expect([count({ steps: 1000 }, 16, 380_000), count({ steps: 1000 }, 1, 500)]).toEqual([2, 2]);
});

test("chains that do not fit the memory are dropped, or refused if they are set or their steps are counted", () => {
  const chains = (settings, gibibytes) =>
    fitChains(plannerFor(settings, { memory: gibibytes * GIB }), levelOf(1e9), 0, 8).chains;
  expect([chains({}, 100), chains({}, 28)]).toEqual([8, 2]);
  expect(() => chains({ chains: 8 }, 28)).toThrow(
    /8 chains needs about 6\d GiB and 28 GiB are available.*; try --chains 2/,
  );
  expect(() => chains({ steps: 1 }, 22)).toThrow(/2 chains needs .*; try --chains 1/);
  expect(() => chains({}, 10)).toThrow(/one chain would fit a text of about 4\d\d,\d{3},\d{3} symbols/);
});

test("a level that does not fit is passed over, or refuses counted steps; the proof and other levels count too", () => {
  const fits = (settings, { kept = [], proofBytes = 0, ...options } = {}) => {
    const planner = plannerFor(settings, { memory: 4e7, ...options });
    Object.assign(planner.memory, { kept, proofBytes });
    return planner.fits(levelOf(1e6), 0, 2);
  };
  expect(fits({})).toBe(true);
  for (const options of [{ kept: [levelOf(1e6, "kernel")] }, { proofBytes: 2e7 }, { sharers: 2 }])
    expect(fits({}, options), JSON.stringify(options)).toBe(false);
  expect(() => fits({ steps: 1 }, { proofBytes: 2e7 })).toThrow(/must not depend on the memory/);
});

test("a kernel must save more of a short text than of a long one", () => {
  const takes = (length, share) => plannerFor({}).takesKernel(shapeOf(length, share * length));
  expect([takes(5e5, 0.1), takes(5e5, 0.3)]).toEqual([true, false]);
  expect([takes(2e6, 0.3), takes(2e6, 0.6)]).toEqual([true, false]);
  expect([takes(1e7, 0.6), takes(1e7, 0.7)]).toEqual([true, false]);
});

test.each(["genomes", "histories", "prose", "words"])(
  "the preset %s leaves the kernel and the starts open",
  async (name) => {
    const planner = plannerFor(await readPreset(name));
    expect(planner.looksForCopies()).toBe(true);
  },
);

test("the default time follows what has to be read, indexed and annealed", () => {
  const seconds = (length, kept, onKernel, settings = {}) =>
    secondsOf(settings, length, { shape: shapeOf(length, kept), onKernel });
  expect([
    seconds(1e6, 9e5, false),
    seconds(8e6, 7.9e6, false),
    seconds(2e8, 1e3, true),
    seconds(2e8, 1e7, true),
  ]).toEqual([10, 20, 10, 35]);
  const copies = new CopyList();
  for (let start = 3000; start < 3e7; start += 3000) copies.add(start, start + 3000, -start);
  expect(secondsOf({}, 3e7, { shape: { ...shapeOf(3e7), copies: copies.finish() }, onKernel: true })).toBe(22);
  expect(secondsOf({}, 2e8, { onKernel: false })).toBe(214);
  expect([seconds(2e8, 1e7, true, { time: 3 }), seconds(2e8, 1e7, true, { steps: 5 })]).toEqual([3, Infinity]);
});

test("threads do not share a chain of long phrases, unless the number of chains is set", () => {
  const atFirst = (length) => chainsFor({ time: 0.1 }, 1e5, { threads: 4, length }).chains;
  expect([atFirst(2e6), atFirst(1e8)]).toEqual([1, 4]);
  const shares = (settings, length) => sharesChains(plannerFor(settings), levelOf(length), 1e5);
  expect([shares({}, 1e7), shares({}, 1e8), shares({ chains: 1 }, 1e8)]).toEqual([true, false, true]);
  expect([shares({ steps: 1 }, 1e7), shares({ maxHeight: 8 }, 1e7)]).toEqual([false, false]);
});

test.each([
  [{ length: 1e5, size: 1e4 }, {}, "array"],
  [{ length: 1e7, size: 1e6 }, {}, "deferring"],
  [{ length: 1e7, size: 1e6 }, { steps: 1 }, "array"],
  [{ length: 1e6, size: 1e3 }, {}, "table"],
  [{ length: 1e6, size: 5 }, {}, "ranges"],
  [{ length: 1e6, size: 5 }, { forest: "levels" }, "table"],
  [{ length: 1e6, size: 5, kind: "kernel" }, {}, "array"],
  [{ length: 1e5, size: 1e4 }, { moves: "paper" }, "link-cut"],
])("the forest for %j under %j is %s", (level, settings, kind) => {
  expect(forestFor(level, level.size, settings)).toBe(kind);
});

test.each([
  [3000, {}, undefined, /^hitting sets for up to 0.20 s, then the exact solver to the end$/],
  [3000, { steps: 1e7 }, undefined, /^hitting sets for up to 3.0 s, then the exact solver for 1.0 s$/],
  [3000, { steps: 1e4 }, undefined, /^hitting sets for up to 0.00 s$/],
  [3000, {}, "batch", /then the exact solver for 1.0 s$/],
  [20, { time: 0.1 }, "batch", /then the exact solver to the end$/],
  [30_000, {}, undefined, /then the exact solver for 2.0 s$/],
  [30_000, {}, "solve", /then the exact solver to the end$/],
  [1e6, {}, undefined, /^hitting sets for up to 2.0 s$/],
  [1e6, {}, "solve", /^hitting sets for up to 7.0 s$/],
  [1e8, { steps: 1000 }, undefined, /^the simple bounds$/],
  [3000, { bound: false }, undefined, /^the simple bounds$/],
  [3000, { target: 10 }, undefined, /^the simple bounds$/],
])("the provers of %d bytes under %j, in the role %s", (textLength, settings, role, provers) => {
  const planner = plannerFor(settings, { textLength, role });
  const plan = planProof(planner, stateOn(levelOf(textLength)));
  expect(planner.choices.provers.choice).toMatch(provers);
  const isShared = role === "batch" && textLength > 64;
  if (plan) expect([plan.isShared, plan.guidesChains]).toEqual([isShared, !isShared && settings.steps === undefined]);
});

test("a search on a kernel is proven without the exact solver", () => {
  const plan = planProof(plannerFor({}, { textLength: 3000 }), stateOn(levelOf(200, "kernel")));
  expect(plan.hittingSets.seconds).toBeGreaterThan(0);
  expect(plan.exactWork).toBe(0);
});

test("a proof's turn has its share of the time, more if it needs that to get going, and none if that is too long", () => {
  const secondsOfTurn = (time, left) => {
    const planner = plannerFor({ time }, { textLength: 1e7 });
    planner.memory.proofBytes = 10 * GIB;
    return planTurn(planner, { length: 1e7 }, { length: 1e8 }, left)?.seconds;
  };
  expect([secondsOfTurn(200, 180), secondsOfTurn(15, 10), secondsOfTurn(15, 1)]).toEqual([20, 5, undefined]);
});
