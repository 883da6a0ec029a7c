import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { generate, readScheme, search, verify } from "../../src/index.js";
import { expectSchemeOf } from "../oracles.js";
import { workspace } from "../shell.js";
import { babble, bytes } from "../texts.js";

const TEXT = babble(4000);

test.each([
  {},
  { chains: 5 },
  { chains: 3, moves: "paper", start: "literals" },
  { ladder: [0.1, 0.3, 0.2], model: "terminated" },
])("a number of steps gives one result on any number of threads: %j", async (settings) => {
  const [one, ...others] = await Promise.all(
    [1, 2, 3].map((threads) => search(TEXT, { ...settings, steps: 6000, threads })),
  );
  expectSchemeOf(one.scheme, TEXT);
  for (const other of others)
    expect([other.scheme, other.moves, other.ladder]).toEqual([one.scheme, one.moves, one.ladder]);
});

test("the seed changes the result, and the forest does not", async () => {
  const [plain, seeded, linkCut] = await Promise.all(
    [{}, { seed: 0 }, { forest: "link-cut" }].map((each) => search(TEXT, { steps: 6000, ...each })),
  );
  expect(seeded.scheme).not.toEqual(plain.scheme);
  expect(linkCut.scheme).toEqual(plain.scheme);
  expect(plain).toMatchObject({ stop: "steps", steps: 6000, totalSteps: 12_000, run: null });
  expect(plain.size).toBeLessThan(plain.start.size);
});

test.each([
  ["", "classic", 0],
  ["", "terminated", 1],
  ["x", "classic", 1],
  ["x", "terminated", 2],
  ["\0\0\0\0", "classic", 2],
])("%j is at once optimal in the %s model", async (text, model, size) => {
  expect(await search(bytes(text), { model })).toMatchObject({
    size,
    lowerBound: size,
    optimal: true,
    stop: "optimal",
  });
});

test("a planted text is searched down to its optimum, which ends the search", async () => {
  const result = await search(generate("planted", { length: 300, symbols: 14 }), { model: "terminated", time: 100 });
  expect(result).toMatchObject({ size: 14, optimal: true, stop: "optimal" });
});

test("a target ends the search", async () => {
  expect(await search(generate("thue-morse", { order: 9 }), { target: 11, time: 100 })).toMatchObject({
    size: 11,
    stop: "target",
  });
});

test("the paper's moves choose its model, and stop with the 2-approximation", async () => {
  const result = await search(generate("de-bruijn", { order: 10 }), { moves: "paper", start: "literals", time: 100 });
  expect(result).toMatchObject({ model: "terminated", stop: "stuck", twoApproximation: true, start: { size: 1034 } });
  expect(result.size).toBeLessThan(200);
});

test("a hot search from a scheme never returns a larger one", async () => {
  const { scheme } = await search(TEXT, { steps: 5000 });
  const result = await search(TEXT, { start: scheme, steps: 5000, hot: 5, cold: 5 });
  expect(result.size).toBeLessThanOrEqual(scheme.size);
  await expect(search(babble(4000, 2), { start: scheme })).rejects.toMatchObject({ code: "WRONG_TEXT" });
});

test("an abort returns the best scheme so far, after progress events in order", async () => {
  const controller = new AbortController();
  const events = [];
  const onProgress = (event) => events.push(event) > 5 && controller.abort();
  const result = await search(TEXT, { steps: 1e6, bound: false, signal: controller.signal, onProgress });
  expect(result.stop).toBe("interrupted");
  expect(events.slice(0, 3).map(({ phase }) => phase)).toEqual(["index", "parse", "anneal"]);
  expect(result.size).toBe(events.at(-1).size);
  verify(result.scheme, TEXT);
});

test("an abort before the search has begun is an error, and leaves no run", async () => {
  const { dir } = workspace();
  await expect(search(TEXT, { signal: AbortSignal.abort(), runs: dir })).rejects.toMatchObject({
    code: "INTERRUPTED",
  });
  expect(readdirSync(dir)).toEqual([]);
});

test("with no time for a step the first parse is returned, and the result says so", async () => {
  expect(await search(TEXT, { time: 0.001 })).toMatchObject({
    stop: "time",
    steps: 0,
    warnings: [expect.stringMatching(/first parse/)],
  });
});

test("a run's folder holds its settings, its trace and its best scheme", async () => {
  const { dir, path, read } = workspace();
  const result = await search(TEXT, { steps: 8000, seed: 4, runs: dir });
  expect(await readScheme(path(result.run, "best.json"))).toEqual(result.scheme);
  expect(JSON.parse(read(result.run, "run.json"))).toMatchObject({
    status: "finished",
    settings: { seed: 4 },
    result: { size: result.size },
  });
  const trace = read(result.run, "trace.jsonl")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(trace.at(-1)).toMatchObject({ best: result.size, steps: 8000 });
});

test.each([
  [{ thread: 2 }, /unknown option "thread"; the nearest is "threads"/],
  [{ time: -1 }, /time must be/],
  [{ steps: 1.5 }, /whole number/],
  [{ hot: 0.1, cold: 0.2 }, /must not be above/],
  [{ ladder: [0.1, 0.2], chains: 3 }, /needs as many chains/],
  [{ moves: "paper", forest: "levels" }, /link-cut/],
  [{ schedule: () => Number.NaN, steps: 100 }, /what the schedule returns/],
])("%j is refused", async (options, message) => {
  await expect(search(TEXT, options)).rejects.toMatchObject({
    code: "BAD_OPTION",
    message: expect.stringMatching(message),
  });
});
