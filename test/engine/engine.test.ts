import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { SearchError } from "../../src/engine/result.js";
import { createLadder, rungTemperatures, swapRungs } from "../../src/engine/rounds/ladder.js";
import { startThreads } from "../../src/engine/threads/pool.js";
import { verify } from "../../src/scheme/validate.js";
import { Random } from "../../src/support/random.js";
import { ROOT } from "../shell.js";
import { babble } from "../texts.js";
import { searchOn } from "./fixture.js";

test("a swap is certain if the hotter chain is smaller, and else as likely as the rule says", () => {
  const rate = (sizes) => {
    const random = new Random(1);
    const swapped = Array.from({ length: 4000 }, () => {
      const ladder = createLadder(2, true);
      swapRungs({ ladder, round: 0, temperatures: [0.5, 1], sizes }, random, false);
      return ladder.chains[0];
    });
    return swapped.reduce((sum, one) => sum + one) / swapped.length;
  };
  expect(rate([11, 10])).toBe(1);
  expect(rate([10, 11])).toBeCloseTo(Math.exp(-1), 1);
});

test("the ladder narrows where swaps are rare, until the rates are equal", () => {
  const ladder = createLadder(4, true);
  const random = new Random(1);
  for (let round = 0; round < 6000; round++) {
    if (round === 2000) Object.assign(ladder, { attempts: [0, 0, 0], swaps: [0, 0, 0] });
    const sizes = [0, 1, 2, 3].map((chain) => [0, 2, 12, 62][ladder.chains.indexOf(chain)]);
    swapRungs({ ladder, round, temperatures: rungTemperatures(ladder, 0.2), sizes }, random, true);
  }
  expect(ladder.gaps[0]).toBeGreaterThan(10 * ladder.gaps[2]);
  for (const rung of [0, 1, 2]) expect(ladder.swaps[rung] / ladder.attempts[rung]).toBeCloseTo(0.4, 1);
  expect(ladder.roundTrips).toBeGreaterThan(10);
});

test("a thread's entry loads without a `require` of an ES module, in which ending the thread would abort Node", () => {
  const flags = ["--no-experimental-require-module", "--print", 'typeof require("./dist/workers/host.cjs")'];
  const { stdout, stderr } = spawnSync(process.execPath, flags, { cwd: ROOT, encoding: "utf8" });
  expect(stdout, stderr).toBe("function\n");
});

test.each([0, 1])("the death of thread %i fails the search and keeps its best scheme", async (victim) => {
  const bytes = babble(3000);
  const threads = startThreads(2);
  let before = 0;
  const onRound = (state) => {
    if (state.round !== 1) return;
    before = state.best.size;
    threads[victim].killer.abort();
  };
  const options = { threads, observer: { onRound } };
  const error = await searchOn(bytes, { steps: 1e7, bound: false }, options).catch((thrown) => thrown);
  await Promise.all(threads.map((thread) => thread.close()));
  expect(error).toBeInstanceOf(SearchError);
  expect(error.code).toBe("THREAD_FAILED");
  expect(error.result.size).toBeLessThanOrEqual(before);
  verify(error.result.scheme, bytes);
});
