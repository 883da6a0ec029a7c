import { beforeEach, expect, test, vi } from "vitest";
import { SearchError } from "../../src/engine/result.js";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { generate, parse, verify } from "../../src/index.js";
import { decodeCheckpoint } from "../../src/runs/checkpoint-reader.js";
import { encodeCheckpoint } from "../../src/runs/checkpoint-writer.js";
import { history, MODELS, pangenome } from "../texts.js";
import { localThread, NO_TOKENS, searchOn, THROUGH_LEVELS, withThresholds } from "./fixture.js";

const GENOMES = pangenome(1500, 60);
const COUNTED = { steps: 3000, chains: 1, bound: false };
beforeEach(() => withThresholds(THROUGH_LEVELS));
const kindsOf = ({ plan }) =>
  plan.levels.map(({ choice }) => choice.match(/no tokens|tokens|last kernel|kernel|whole text|none/)[0]);

test.each(MODELS)(
  "a pangenome goes through tokens to the whole text, and saves phrases on the way: %s",
  async (model) => {
    const result = await searchOn(GENOMES, { ...COUNTED, model });
    verify(result.scheme, GENOMES);
    expect([[...new Set(kindsOf(result))], result.kernel]).toEqual([["tokens", "whole text"], null]);
    withThresholds(NO_TOKENS);
    const without = await searchOn(GENOMES, { ...COUNTED, model });
    expect(kindsOf(without).slice(0, 2)).toEqual(["tokens", "last kernel"]);
    expect(result.size).toBeLessThan(0.98 * without.size);
  },
);

test("--kernel on never goes to the whole text, and a given start is gone on from", async () => {
  const result = await searchOn(GENOMES, { ...COUNTED, kernel: "on" });
  expect(kindsOf(result)[0]).toBe("tokens");
  expect(kindsOf(result)).not.toContain("whole text");
  const further = await searchOn(GENOMES, { steps: 500, bound: false, start: result.scheme });
  expect(further.start.name).toBe("scheme");
  expect(further.size).toBeLessThanOrEqual(result.size);
});

test("steps that end on tokens still give their copies", async () => {
  const result = await searchOn(GENOMES, { steps: 400, bound: false, kernel: "on" });
  expect(kindsOf(result).slice(0, 3)).toEqual(["tokens", "tokens", "kernel"]);
  expect(result.plan.levels[2].reason).toMatch(/^the last level went from \d+ to \d+ in its share of the budget$/);
});

test("tokens that do not pay are passed over", async () => {
  const result = await searchOn(history(6000, 40), { steps: 3000, chains: 1, bound: false });
  expect([kindsOf(result), result.plan.levels[1].reason]).toEqual([
    ["tokens", "last kernel"],
    expect.stringMatching(/which is too little/),
  ]);
});

test("a word has a first stay on the whole text, and then tries tokens", async () => {
  const text = generate("paperfolding", { order: 13 });
  const result = await searchOn(text, { steps: 1500, chains: 1, bound: false });
  verify(result.scheme, text);
  expect(kindsOf(result).slice(0, 2)).toEqual(["whole text", "tokens"]);
});

test("long words get near their optima on a kernel", async () => {
  for (const [text, most] of [
    [generate("fibonacci", { order: 26 }), 5],
    [generate("thue-morse", { order: 17 }), 21],
  ]) {
    const { size, scheme } = await searchOn(text, { kernel: "on", steps: 2000, chains: 1, bound: false });
    verify(scheme, text);
    expect(size).toBeLessThanOrEqual(most);
    expect(size).toBeLessThan((await parse(text, "lz77")).size / 1.5);
  }
});

test.each([
  ["classic", "auto", ["kernel", "whole"]],
  ["terminated", "on", ["kernel", "tokens 1"]],
])(
  "counted steps end alike on any threads, and from a checkpoint on tokens or after them: %s",
  async (model, kernel, levels) => {
    withThresholds({ tokens: { leastSaving: 0.003 } });
    const settings = { steps: 1600, bound: false, chains: 2, model, kernel };
    const text = new IndexedText(GENOMES);
    const byLevel = new Map();
    const onCheckpoint = (checkpoint) => {
      const { trial, level: home } = checkpoint.state;
      const level = trial ? `tokens ${trial.level.coarseness}` : home.kind;
      byLevel.set(level, [...(byLevel.get(level) ?? []), Buffer.concat(encodeCheckpoint(checkpoint, text.sha256))]);
    };
    const { scheme, z } = await searchOn(GENOMES, settings, {
      observer: { wantsCheckpoint: () => true, onCheckpoint },
    });
    expect([...byLevel.keys()]).toEqual(levels);
    expect((await searchOn(GENOMES, settings, { threads: [localThread(), localThread()] })).scheme).toEqual(scheme);
    for (const files of byLevel.values()) {
      const file = files.at(-2) ?? files[0];
      const checkpoint = decodeCheckpoint(file, text);
      // LZ77 may still have been under way.
      checkpoint.state.lz77 = 0;
      expect(await searchOn(text, settings, { checkpoint })).toMatchObject({ scheme, z });
    }
  },
);

test("an abort on tokens leaves the scheme of their copies, and no size in tokens meets a target", async () => {
  const controller = new AbortController();
  const onRound = ({ trial, round }) => trial && round > 0 && controller.abort();
  const { start } = await searchOn(GENOMES, { steps: 0 });
  const result = await searchOn(
    GENOMES,
    { ...COUNTED, target: 400, kernel: "on" },
    { signal: controller.signal, observer: { onRound } },
  );
  verify(result.scheme, GENOMES);
  expect(result.stop).toBe("interrupted");
  expect(result.size).toBeLessThan(Math.min(start.size, result.z));
});

test("the scheme that tokens have given is kept if the search ends while the next level is built", async () => {
  const [controller, text] = [new AbortController(), new IndexedText(GENOMES)];
  vi.spyOn(text.whole, "build").mockImplementation(() => new Promise(() => controller.abort()));
  const { stop, size, z, start, scheme } = await searchOn(text, COUNTED, { signal: controller.signal });
  verify(scheme, GENOMES);
  expect(stop).toBe("interrupted");
  expect(size).toBeLessThan(Math.min(z, start.size));
});

test("a level that does not fit the memory is passed over in a timed search, and refuses counted steps", async () => {
  withThresholds({ time: { stay: 0 }, tokens: { leastSaving: 0 }, rounds: { count: 1e6 } });
  const memory = 28 * GENOMES.length;
  const error = await searchOn(GENOMES, COUNTED, { memory }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SearchError);
  expect(error.message).toMatch(/the next level, of .* needs.*must not depend/);
  verify(error.result.scheme, GENOMES);
  const controller = new AbortController();
  const observer = { onRound: ({ round }) => round === 12 && controller.abort() };
  const timed = await searchOn(
    GENOMES,
    { time: 1000, chains: 1, bound: false },
    { memory, signal: controller.signal, observer },
  );
  expect(kindsOf(timed)).not.toContain("whole text");
  expect(timed.plan.levels.at(-1).reason).toMatch(/too much time or memory/);
});

test.each([{}, { maxHeight: 6 }])(
  "counted steps under %j end as they always do, or for the time, whenever that runs out",
  async (goal) => {
    withThresholds({ proof: { share: 10 } });
    const settings = { steps: 20, ...goal };
    const outcomeOf = ({ scheme, lowerBound, steps }) => ({ scheme, lowerBound, steps });
    const usual = outcomeOf(await searchOn(GENOMES, settings));
    // A clock that moves on by a millisecond whenever it is read.
    let readings = 0n;
    vi.spyOn(process.hrtime, "bigint").mockImplementation(() => 10n ** 6n * readings++);
    await searchOn(GENOMES, { ...settings, time: 1e6 });
    const needed = Number(readings) / 1000;
    const stops = new Set();
    for (const share of [0.05, 0.3, 0.9, 100]) {
      const result = await searchOn(GENOMES, { ...settings, time: share * needed });
      stops.add(result.stop);
      if (result.stop === "steps") expect(outcomeOf(result)).toEqual(usual);
    }
    expect(stops).toEqual(new Set(["time", "steps"]));
  },
);
