import { EventEmitter, once } from "node:events";
import { expect, test } from "vitest";
import { Crew } from "../../src/engine/threads/crew.js";
import { Thread, withPool } from "../../src/engine/threads/pool.js";
import { sortSuffixes } from "../../src/suffix/suffix-array.js";
import { allocateIndex } from "../../src/suffix/text-index.js";
import { babble, strains } from "../texts.js";

test("tasks pass a busy thread by, and the most urgent goes first", () =>
  withPool(2, async (threads) => {
    const gate = new EventEmitter();
    const busy = threads[0].call(() => once(gate, "open"));
    const order = [];
    await Promise.all([0, 2, 1, 2].map((urgency, at) => new Crew(threads, urgency).call(async () => order.push(at))));
    expect(order).toEqual([1, 3, 2, 0]);
    gate.emit("open");
    await busy;
  }));

test.each([
  [1, 100, 1],
  [3, 100, 10],
  [3, 1000, 12],
  [3, 0, 1],
])("%d threads cover a length of %d with %d parts", (size, length, count) =>
  withPool(size, async (threads) => {
    const parts = [];
    await new Crew(threads).inParts(length, async (_, from, to) => void parts.push([from, to]), 10);
    expect(parts).toHaveLength(count);
    expect([...parts.map(([from]) => from), length]).toEqual([0, ...parts.map(([, to]) => to)]);
  }),
);

test("a task that waits for a thread fails when that dies", async () => {
  const thread = new Thread();
  const busy = thread.call(() => new Promise(() => undefined));
  const outcomes = Promise.allSettled([busy, new Crew([thread]).call(async () => 1)]);
  await thread.close();
  expect((await outcomes).map(({ reason }) => reason.code)).toEqual(["THREAD_FAILED", "THREAD_FAILED"]);
});

test("a second thread that gathers ahead changes nothing in a suffix array", async () => {
  const texts = [strains(700_000, 3), babble(2_200_000)];
  await withPool(2, async (threads) => {
    for (const text of texts) {
      const [buffers, expected] = [allocateIndex(text), new Int32Array(text.length)];
      await new Crew(threads).sort(buffers);
      sortSuffixes(text, expected);
      expect(new Int32Array(buffers.sa).findIndex((position, rank) => position !== expected[rank])).toBe(-1);
    }
  });
});
