import { expect, test } from "vitest";
import { Paces } from "../../src/sweep/paces.js";
import { unevenSteps } from "../../src/sweep/table.js";
import { WarmUp } from "../../src/sweep/warm-up.js";

const TEXT = {};

/** A slot whose trials take the given steps in turn, and then always the last, on a clock that only they move. */
function scriptedSlot(steps: number[], stop = "time") {
  const state = { trials: 0, clock: 0, proofsAwaited: 0, forest: "ranges", stop };
  const warmUp = new WarmUp(
    async () => state.proofsAwaited++,
    () => state.clock,
  );
  const trial = async (seconds) => {
    state.clock += seconds;
    const taken = steps[Math.min(state.trials++, steps.length - 1)];
    return { steps: taken, stop: state.stop, size: 1000, kernel: null, plan: { forest: { choice: state.forest } } };
  };
  const trialsBefore = async (text, settings) => {
    const before = state.trials;
    await warmUp.before(text, { time: 1, ...settings }, trial);
    return state.trials - before;
  };
  return { state, trialsBefore, rateBefore: () => warmUp.before(TEXT, { time: 1 }, trial) };
}

test("a warm-up outlasts a slow start, and goes on until the rate has stopped rising", async () => {
  const { rateBefore, state } = scriptedSlot([...new Array(8).fill(900), 9000, 20_000, 30_000]);
  expect(await rateBefore()).toBeCloseTo(300_000);
  expect(state.proofsAwaited).toBe(1);
  expect(state.clock).toBeLessThan(1.6);
});

test.each([0, 10])("a warm-up with %i steps a trial comes to an end", async (steps) => {
  const { rateBefore, state } = scriptedSlot([steps]);
  await rateBefore();
  expect(state.clock).toBeLessThan(4);
});

test("a slot warms up once for each kind of steps, and makes one trial of each further text", async () => {
  const { trialsBefore, state } = scriptedSlot([30_000]);
  await trialsBefore(TEXT, { seed: 1 });
  expect(await trialsBefore(TEXT, { seed: 2, hot: 0.3 })).toBe(0);
  expect(await trialsBefore({}, {})).toBe(1);
  for (const other of [{ moves: "paper" }, { model: "terminated" }, { maxHeight: 4 }])
    expect(await trialsBefore(TEXT, other), JSON.stringify(other)).toBeGreaterThan(3);
  expect(await trialsBefore(TEXT, { maxHeight: 8 })).toBe(1);
  state.forest = "levels";
  expect(await trialsBefore({}, {})).toBeGreaterThan(3);
});

test.each([
  ["optimal", 0],
  ["interrupted", 1],
])("after a trial that ends as %s, the next run has %i", async (stop, trials) => {
  const { trialsBefore } = scriptedSlot([5], stop);
  expect(await trialsBefore(TEXT, {})).toBe(1);
  expect(await trialsBefore(TEXT, {})).toBe(trials);
});

test.each([
  ["a usual run stands", 0.1, "time", [80], 80],
  ["one that was held up is made again", 0.1, "time", [10, 20, 90], 90],
  ["the attempts are limited, and the longest counts", 0.1, "time", [10, 30, 10, 10, 10, 10], 30],
  ["a long run is not made again", 5, "time", [10], 10],
  ["nor is one that has met its target", 0.1, "target", [10], 10],
])("%s", async (_, time, stop, attempts, kept) => {
  const paces = new Paces();
  paces.of(TEXT, { time, seed: 1 }).note(100);
  paces.of(TEXT, { time, moves: "paper" }).note(1e6);
  const left = [...attempts];
  const attempt = async () => ({ summary: { steps: left.shift(), stop } });
  expect((await paces.of(TEXT, { time, seed: 2 }).keep(time, attempt)).summary.steps).toBe(kept);
  expect(left).toEqual([]);
});

test("a sweep tells of timed runs that are still far behind those of their cell", () => {
  const rows = (variant, stop, all) => all.map((steps) => ({ input: 0, variant, summary: { steps, stop } }));
  const notices = unevenSteps(
    [
      ...rows({ hot: 1 }, "time", [49, 100, 100]),
      ...rows({ hot: 2 }, "time", [5, 10, 10]),
      ...rows({ hot: 3 }, "target", [1, 100, 100]),
    ],
    ["text"],
  );
  expect(notices).toEqual([expect.stringMatching(/^text hot=1: 1 of 3 runs got under half/)]);
});
