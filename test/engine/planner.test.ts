import { expect, test } from "vitest";
import { INDEX_BYTES } from "../../src/engine/plan/costs.js";
import { secondsOf } from "../../src/engine/plan/default-time.js";
import { forestFor } from "../../src/engine/plan/forests.js";
import { Planner } from "../../src/engine/plan/planner.js";
import { measureSpeed } from "../../src/engine/plan/speed.js";
import { readPreset } from "../../src/index.js";
import { CopyList } from "../../src/scheme/copies.js";

const GIB = 2 ** 30;
const SPEED = { step: 4e-6, symbol: 0.2e-6 };

function plannerFor(settings, { threads = 2, textLength = 1e6, memory = 100 * GIB, ...others } = {}) {
  const planner = new Planner({ settings, threads, textLength, memory, speed: SPEED, ...others });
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
const parsesOf = (length, ...sizes) => sizes.map((size) => ({ name: "lzrr", level: levelOf(length), best: { size } }));

function chainsFor(settings, sizes, options) {
  const planner = plannerFor(settings, options);
  return planner.chains.choose(parsesOf(20 * sizes[0], ...sizes), sizes[0], planner.budget.speedOn(new Uint8Array(1)));
}

test("the number of chains follows the time and the machine's speed, and neither under --steps", () => {
  const count = (settings, threads, size, step = SPEED.step) =>
    chainsFor(settings, [size], { threads, speed: { step } }).plan.chains;
  expect([count({ time: 30 }, 2, 380_000), count({ time: 30 }, 16, 380_000)]).toEqual([1, 2]);
  expect([count({ time: 20 }, 2, 48_000), count({ time: 20 }, 2, 48_000, 20e-6)]).toEqual([2, 1]);
  expect([count({ time: 10 }, 16, 500), count({ time: 1, moves: "paper" }, 16, 380_000)]).toEqual([16, 16]);
  expect([count({ steps: 1000 }, 16, 380_000), count({ steps: 1000 }, 1, 500, 1)]).toEqual([2, 2]);
});

test("a chain is in haste while it has few steps for each phrase", () => {
  expect([5000, 15_000, 30_000].map((steps) => chainsFor({ steps }, [1000]).plan.haste)).toEqual([1, 1, 0.25]);
});

test("the measured speed is a time, also for an empty index", () => {
  for (const length of [0, 1e6]) {
    const { step, symbol } = measureSpeed(new Uint8Array(length));
    expect(step).toBeGreaterThan(symbol);
    expect(symbol).toBeGreaterThan(0);
    expect(step).toBeLessThan(Number.POSITIVE_INFINITY);
  }
});

test("chains that cross take turns at the parses from which they can catch up", () => {
  const sizes = (settings) =>
    chainsFor({ chains: 4, ...settings }, [1000, 1100, 5000], { threads: 4 }).starts.map(({ best }) => best.size);
  expect(sizes({ time: 10 })).toEqual([1000, 1100, 5000, 1000]);
  expect(sizes({ steps: 10_000 })).toEqual([1000, 1100, 1000, 1100]);
  expect([sizes({ steps: 3000 }), sizes({ time: 10, exchange: "tempering" })].flat()).toEqual(new Array(8).fill(1000));
});

test("chains that do not fit the memory are dropped, or refused if they are set or their steps are counted", () => {
  const chains = (settings, gibibytes) =>
    plannerFor(settings, { memory: gibibytes * GIB }).chains.fit(levelOf(1e9), 0, 8).chains;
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
  expect(takes(1e6, 0.2)).toBe(true);
  expect(takes(1e6, 0.3)).toBe(false);
  expect(takes(2e6, 0.3)).toBe(true);
  expect(takes(2e6, 0.6)).toBe(false);
  expect(takes(1e7, 0.6)).toBe(true);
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

test("threads do not share a chain of long phrases, from the start or on a later level", () => {
  const planner = (settings = {}, memory = undefined) => plannerFor({ time: 1, ...settings }, { threads: 4, memory });
  const atFirst = (length) => planner().chains.choose(parsesOf(length, 1e5), 1e5, SPEED).plan.chains;
  expect([atFirst(2e6), atFirst(1e8)]).toEqual([1, 4]);
  const later = (chosen, length) => chosen.chains.onLevel(levelOf(length), 1e5, 1);
  expect([
    later(planner(), 1e7),
    later(planner(), 1e8),
    later(planner({ chains: 1 }), 1e8),
    later(planner({}, 3 * GIB), 1e8),
  ]).toEqual([1, 4, 1, 2]);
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
  [3000, { steps: 1e7 }, undefined, /^hitting sets for up to 2.5 s, then the exact solver for 1.0 s$/],
  [3000, { steps: 1e4 }, undefined, /^hitting sets for up to 0.00 s$/],
  [3000, {}, "batch", /then the exact solver for 1.0 s$/],
  [20, { time: 0.1 }, "batch", /then the exact solver to the end$/],
  [30_000, {}, undefined, /then the exact solver for 2.0 s$/],
  [30_000, {}, "solve", /then the exact solver to the end$/],
  [1e6, {}, undefined, /^hitting sets for up to 2.0 s$/],
  [1e6, {}, "solve", /^hitting sets for up to 7.0 s$/],
  [1e8, { time: 1 }, undefined, /^the simple bounds$/],
  [3000, { bound: false }, undefined, /^the simple bounds$/],
  [3000, { target: 10 }, undefined, /^the simple bounds$/],
])("the provers of %d bytes under %j, in the role %s", (textLength, settings, role, provers) => {
  const planner = plannerFor(settings, { textLength, role });
  const plan = planner.chooseProof(levelOf(textLength), 10, 5, 1);
  expect(planner.choices.provers.choice).toMatch(provers);
  const isShared = role === "batch" && textLength > 64;
  if (plan) expect([plan.isShared, plan.guidesChains]).toEqual([isShared, !isShared && settings.steps === undefined]);
});

test("a search on a kernel is proven without the exact solver", () => {
  const plan = plannerFor({}, { textLength: 3000 }).chooseProof(levelOf(200, "kernel"), 10, 5, 1);
  expect(plan.hittingSets.seconds).toBeGreaterThan(0);
  expect(plan.exactWork).toBe(0);
});
