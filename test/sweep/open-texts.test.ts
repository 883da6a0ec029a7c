import { afterAll, expect, onTestFinished, test } from "vitest";
import { parse } from "../../src/api/parse.js";
import { INDEX_BYTES } from "../../src/engine/plan/costs.js";
import { hashedText } from "../../src/engine/text/hashed-text.js";
import { Crew } from "../../src/engine/threads/crew.js";
import { Thread } from "../../src/engine/threads/pool.js";
import { LocalRunner } from "../../src/sweep/local-runner.js";
import { keyOf, OpenTexts } from "../../src/sweep/open-texts.js";
import { searchOn } from "../engine/fixture.js";
import { babble, history } from "../texts.js";

const MEMORY = 2 ** 30;
const SETTINGS = { steps: 0, chains: 1, bound: false };
const runner = new LocalRunner(2, 2, MEMORY);
afterAll(() => runner.close());

const sourceOf = ({ sha256, unit, symbols }, cost = symbols.length) => ({
  sha256,
  unit,
  length: symbols.length,
  cost,
  load: async () => symbols,
});

/** Runs a job on a short text that claims a share of the memory. */
function run(seed: number, share: number, onLoad: (seed: number) => void) {
  const text = hashedText(babble(200, seed));
  const load = async () => {
    onLoad(seed);
    return text.symbols;
  };
  const source = { ...sourceOf(text, share * MEMORY), load };
  const complete = () => ({ id: 0, text, settings: SETTINGS });
  return runner.runPending({ source, settings: SETTINGS, complete }, new AbortController().signal);
}

test("texts count towards the memory, and the least recently used is dropped first", async () => {
  const loads = [];
  for (const seed of [1, 2, 1, 3, 1, 2]) await run(seed, 0.2, () => loads.push(seed));
  expect(loads).toEqual([1, 2, 3, 2]);
});

test("a text is loaded only once there is room for it, and once for all jobs on it", async () => {
  const events = [];
  const onLoad = (seed) => events.push(`load ${seed}`);
  const complete = (seed) => run(seed, 0.6, onLoad).then(() => events.push(`end ${seed}`));
  const both = [complete(4), complete(5)];
  expect(events).toEqual(["load 4"]);
  await Promise.all(both);
  events.length = 0;
  await Promise.all([complete(6), complete(6)]);
  expect(events).toEqual(["load 6", "end 6", "end 6"]);
});

test("a text that failed to load is loaded again", async () => {
  const failing = run(7, 0, () => {
    throw new Error("gone");
  });
  await expect(failing).rejects.toThrow("gone");
  expect((await run(7, 0, () => undefined)).scheme.length).toBe(200);
});

test("an index counts before it is built, and a text in use is never dropped", () => {
  const texts = new OpenTexts();
  texts.use(sourceOf(hashedText("abab")), 1000);
  expect([texts.trim(0, "another"), texts.bytes]).toEqual([0, 4 + 1000 * INDEX_BYTES]);
});

test("the kernel of a start, parses and proofs all count", async () => {
  const thread = new Thread();
  onTestFinished(() => thread.close());
  const text = hashedText(history(2000, 10));
  const texts = new OpenTexts();
  const added = async (work) => {
    const before = texts.bytes;
    await work(await texts.use(sourceOf(text), 0).loaded);
    texts.release(keyOf(text));
    return texts.bytes - before;
  };
  expect(await added(() => undefined)).toBe(text.symbols.length);
  const scheme = await parse(text.symbols, "lz77");
  const settings = { start: scheme, kernel: "on", steps: 0, bound: false };
  const crew = new Crew([thread]);
  await added((indexed) => searchOn(indexed, { ...settings, start: "auto" }));
  expect(await added((indexed) => searchOn(indexed, settings))).toBeGreaterThan(12 * scheme.size);
  await added(({ whole }) => whole.build(crew));
  expect(await added(({ whole }) => whole.parse(crew, "lz77", "classic"))).toBeGreaterThan(8 * scheme.size);
  expect(await added(({ proofs }) => proofs.once("key", async () => ({ substrings: new Int32Array(100) })))).toBe(400);
});
