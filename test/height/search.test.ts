import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { best, generate, height, parse, report, resume, search, solve, sweep, verify } from "../../src/index.js";
import { decodeCheckpoint } from "../../src/runs/checkpoint-reader.js";
import { encodeCheckpoint } from "../../src/runs/checkpoint-writer.js";
import { localThread, NO_TOKENS, searchOn, THROUGH_LEVELS, withThresholds } from "../engine/fixture.js";
import { failure, schemeFrom } from "../oracles.js";
import { workspace } from "../shell.js";
import { babble, bytes, history, MODELS, pangenome } from "../texts.js";

const HISTORY = history(900, 30);
const COUNTED = { steps: 600, bound: false };

test.each(MODELS.flatMap((model) => ["on", "off"].map((kernel) => [model, kernel])))(
  "a %s search with the kernel %s keeps its limit, and ends alike on any threads",
  async (model, kernel) => {
    const settings = { ...COUNTED, model, kernel, maxHeight: 5 };
    const result = await searchOn(HISTORY, settings);
    verify(result.scheme, HISTORY, { maxHeight: 5 });
    expect(result).toMatchObject({ height: height(result.scheme), maxHeight: 5, start: { name: "layers" } });
    expect(result.kernel).toEqual(kernel === "on" ? expect.anything() : null);
    expect(result.size).toBeLessThan(1.5 * result.z);
    expect((await searchOn(HISTORY, settings, { threads: [localThread(), localThread()] })).scheme).toEqual(
      result.scheme,
    );
  },
);

test("a pangenome goes through tokens under its limit, and resumes from any level", async () => {
  withThresholds({ ...THROUGH_LEVELS, tokens: { fewest: 2000, leastSaving: 0.002 } });
  const genomes = pangenome(1200, 40);
  const text = new IndexedText(genomes);
  const files = new Map();
  const onCheckpoint = (checkpoint) =>
    files.set(checkpoint.state.trial !== undefined, Buffer.concat(encodeCheckpoint(checkpoint, text.sha256)));
  const settings = { ...COUNTED, steps: 1500, chains: 1, maxHeight: 6 };
  const { scheme } = await searchOn(genomes, settings, { observer: { wantsCheckpoint: () => true, onCheckpoint } });
  verify(scheme, genomes, { maxHeight: 6 });
  expect(files.size).toBe(2);
  for (const file of files.values())
    expect((await searchOn(text, settings, { checkpoint: decodeCheckpoint(file, text) })).scheme).toEqual(scheme);
});

test.each(["on", "off"])(
  "a start within the limit is kept, and is brought under a lower one: kernel %s",
  async (kernel) => {
    const { scheme, size } = await searchOn(HISTORY, { ...COUNTED, kernel, maxHeight: 8 });
    const from = (maxHeight, start = scheme) => searchOn(HISTORY, { steps: 0, bound: false, kernel, maxHeight, start });
    const kept = await from(8);
    expect(kept.start.name).toBe("scheme");
    expect(kept.size).toBeLessThanOrEqual(size);
    for (const start of [scheme, "lz77", "lzrr"]) expect((await from(2, start)).height).toBeLessThanOrEqual(2);
  },
);

test("a start that is a little too high keeps most of what it has gained", async () => {
  const text = babble(2500);
  const { scheme } = await searchOn(text, { steps: 8000, chains: 1, bound: false, maxHeight: 12 });
  const [trimmed, own] = await Promise.all(
    [scheme, "auto"].map((start) => searchOn(text, { steps: 0, bound: false, maxHeight: height(scheme) - 1, start })),
  );
  expect(trimmed.start.name).toBe("trimmed");
  expect(trimmed.size).toBeLessThan(0.95 * own.size);
});

test.each([
  ["", 3, 0],
  ["aaaa", 1, 2],
  ["aaaa", 0, 4],
  ["ab".repeat(150_000), 1, 3],
])("a short or periodic text (%#) gets its smallest scheme", async (text, maxHeight, size) => {
  expect((await searchOn(bytes(text), { steps: 200, bound: false, maxHeight })).size).toBe(size);
});

test("an abort before the first parse leaves the quick one, within the limit", async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, observer: { onPhase: () => controller.abort() } };
  const result = await searchOn(HISTORY, { time: 100, kernel: "on", maxHeight: 3 }, options);
  expect(result.stop).toBe("interrupted");
  expect(height(result.scheme)).toBeLessThanOrEqual(3);
});

test("what cannot keep a limit refuses it", async () => {
  for (const settings of [{ moves: "paper" }, { forest: "link-cut" }])
    await expect(search("abab", { ...settings, maxHeight: 2 })).rejects.toThrow(/cannot keep a limit/);
  await expect(solve("abab", { maxHeight: 2 })).rejects.toMatchObject({ code: "BAD_OPTION" });
  workspace().fails("solve --text abab --max-height 2", 2, /solve cannot keep a limit/);
  const scheme = await parse(HISTORY, "lz77");
  expect(failure(() => verify(scheme, HISTORY, { maxHeight: 3 }))?.code).toBe("TOO_HIGH");
});

test("a grid of heights keeps a scheme for each, which best finds and the report draws", async () => {
  const [{ dir }, text] = [workspace(), babble(2000)];
  const result = await sweep(text, {
    ...COUNTED,
    steps: 300,
    seeds: [1],
    grid: ["max-height=1,3"],
    runs: dir,
    threads: 1,
  });
  expect(result.schemes.map(({ scheme, maxHeight }) => [maxHeight, height(scheme)])).toEqual([
    [1, 1],
    [3, 3],
  ]);
  const sizeWithin = async (maxHeight) => (await best(text, { runs: dir, maxHeight })).size;
  expect([await sizeWithin(2), await sizeWithin(undefined)]).toEqual(result.runs.map(({ size }) => size));
  await expect(sizeWithin(0)).rejects.toThrow(/with a height of at most 0/);
  expect(await report(result.run, { runs: dir })).toContain("size against height");
  expect((await resume(result.run, { runs: dir, threads: 1 })).runs).toEqual(result.runs);
});

test("the generations of a sweep cross their schemes within the limit", async () => {
  const { schemes } = await sweep(HISTORY, {
    ...COUNTED,
    steps: 300,
    seeds: [1, 2],
    generations: 2,
    maxHeight: 4,
    kernel: "on",
    threads: 1,
  });
  expect(schemes).toHaveLength(1);
  expect(height(schemes[0].scheme)).toBeLessThanOrEqual(4);
});

test("the command line takes the limit from a flag or a config, and resume keeps it", () => {
  const { json, ok, fails, path } = workspace({ text: babble(2000), config: "max-height = 2\n" });
  const first = json("search text --config config --steps 300 --no-bound --threads 1 -o scheme");
  expect(first).toMatchObject({ height: 2, maxHeight: 2 });
  expect(json(`resume ${first.run} --steps 600 --threads 1 --max-height 2`)).toMatchObject({ height: 2, steps: 600 });
  fails(`resume ${first.run} --max-height 3`, 2, /keeps its limit on the height \(2\)/);
  expect([json("verify scheme text --max-height 2").height, json("show scheme --limit 0").height]).toEqual([2, 2]);
  fails("verify scheme --max-height 1", 1, /height 2, above the limit of 1/);
  expect(json("best text --max-height 2").height).toBe(2);
  expect(ok("sweep text --seeds 1 --steps 10 --no-bound --threads 1 --no-save --max-height 2").stdout).toContain(
    "--max-height 2",
  );
  const [run] = readdirSync(path("bimacro-runs"));
  expect(JSON.parse(readFileSync(path("bimacro-runs", run, "run.json"), "utf8")).settings.maxHeight).toBe(2);
});

test.each([1221, 5000, 70_000, 2 ** 40])(
  "a start of height 1,220 is gone on from under a limit of %i",
  async (maxHeight) => {
    const text = bytes("a".repeat(1221));
    const start = schemeFrom("classic", [
      [611, 610],
      [-1, 97],
      [1, 610],
    ]);
    expect(height(start)).toBe(1220);
    const result = await searchOn(text, { steps: 20, bound: false, maxHeight, start });
    expect([result.start.name, result.maxHeight]).toEqual(["scheme", maxHeight]);
  },
);

test.each([
  ["prose", babble(3000), "off", 400],
  ["a history", HISTORY, "on", 1000],
  ["a Fibonacci word", generate("fibonacci", { order: 19 }), "off", 5000],
])("a limit that the schemes of %s stay below changes nothing", async (_, text, kernel, maxHeight) => {
  const settings = { ...COUNTED, kernel };
  const [free, limited] = [await searchOn(text, settings), await searchOn(text, { ...settings, maxHeight })];
  expect([limited.scheme, limited.plan.forest]).toEqual([free.scheme, free.plan.forest]);
  expect(limited.height).toBe(height(free.scheme));
});

test.each(["on", "off"])(
  "a wide limit binds once a scheme is above it, also after a checkpoint: kernel %s",
  async (kernel) => {
    withThresholds({ ...NO_TOKENS, height: { widePerBit: 0 } });
    const text = new IndexedText(kernel === "on" ? history(900, 12) : babble(3000));
    const settings = { steps: 6000, chains: 1, bound: false, kernel };
    const maxHeight = height((await searchOn(text, { ...settings, steps: 0, start: "lz77" })).scheme);
    const files = [];
    const onCheckpoint = (checkpoint) => files.push(Buffer.concat(encodeCheckpoint(checkpoint, text.sha256)));
    const limited = { ...settings, start: "lz77", maxHeight };
    const result = await searchOn(text, limited, { observer: { wantsCheckpoint: () => true, onCheckpoint } });
    verify(result.scheme, text.symbols, { maxHeight });
    expect(result.plan.levels.map(({ reason }) => reason)).toContainEqual(expect.stringMatching(/was too high/));
    expect(result.size).toBeLessThan(result.z);
    for (const file of [files[0], files.at(-2)])
      expect((await searchOn(text, limited, { checkpoint: decodeCheckpoint(file, text) })).scheme).toEqual(
        result.scheme,
      );
  },
);
