import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { bound, measure, parse, resume, search, sweep, verify, verifyCertificate } from "../../src/index.js";
import { withThresholds } from "../engine/fixture.js";
import { sample, workspace } from "../shell.js";
import { history, MODELS, pangenome } from "../texts.js";

const LONG = history(3000, 160);
const SHORT = history(1500, 12);

test.each(MODELS)(
  "a long history is searched on its kernel, alike on any threads, with its exact LZ77: %s",
  async (model) => {
    const [one, three] = await Promise.all([1, 3].map((threads) => search(LONG, { model, threads, steps: 5000 })));
    expect(one.scheme).toEqual(three.scheme);
    verify(one.scheme, LONG);
    expect(one.kernel.length).toBeLessThan(LONG.length / 10);
    expect(one.lz77).toBe((await parse(LONG, "lz77", { model })).size);
    expect(one.size).toBeLessThan((await parse(LONG, "lzrr", { model })).size);
  },
);

test("an empty text has a kernel, and the paper's moves refuse one", async () => {
  expect((await search("", { kernel: "on", steps: 0, threads: 1 })).kernel).toEqual({ length: 0, margin: 32 });
  await expect(search(SHORT, { kernel: "on", moves: "paper" })).rejects.toThrow(/whole text/);
});

test("a start keeps its size on the kernel, and the phases are named in order", async () => {
  const start = await parse(SHORT, "lzrr");
  const phases = [];
  const onProgress = ({ phase }) => phases.at(-1) !== phase && phases.push(phase);
  const result = await search(SHORT, { kernel: "on", start, steps: 0, threads: 1, onProgress });
  expect([result.start, result.scheme.starts]).toEqual([{ name: "scheme", size: start.size }, start.starts]);
  expect(phases).toEqual(["copies", "index", "parse", "anneal"]);
  const named = await search(SHORT, { kernel: "on", start: "lz77", steps: 0, threads: 1 });
  expect(named.size).toBe((await measure(SHORT, { only: ["z"] })).z);
});

test("a search on a kernel that is resumed ends as one that ran through", async () => {
  const { path } = workspace();
  withThresholds({ levels: { spentPerPhrase: 5, overhead: 0 } });
  const options = { kernel: "on", steps: 6000, threads: 1, bound: false, runs: path("runs") };
  const whole = await search(SHORT, options);
  const controller = new AbortController();
  const onProgress = ({ steps }) => steps >= 3000 && controller.abort();
  const cut = await search(SHORT, { ...options, signal: controller.signal, onProgress });
  expect(cut.stop).toBe("interrupted");
  expect((await resume(cut.run, { runs: path("runs") })).scheme).toEqual(whole.scheme);
});

test("the frozen run with a version 2 checkpoint goes on from its steps", async () => {
  const { path } = workspace();
  cpSync(sample("runs-v2"), path("runs"), { recursive: true });
  const steps = [];
  const onProgress = (event) => event.phase === "anneal" && steps.push(event.steps);
  const result = await resume("kernel", { runs: path("runs"), steps: 3000, onProgress });
  expect([steps[0], result.steps, result.kernel.margin]).toEqual([2000, 3000, 32]);
});

test("the generations of a sweep cross their schemes on the kernel", async () => {
  const result = await sweep(SHORT, { kernel: "on", seeds: [1, 2], generations: 2, steps: 2000, bound: false });
  verify(result.schemes[0].scheme, SHORT);
  const best = (generation) =>
    Math.min(...result.runs.filter((run) => run.generation === generation).map(({ size }) => size));
  expect(best(1)).toBeLessThan(best(0));
});

test("bound works on a kernel, and its certificate holds", async () => {
  const text = history(200, 8);
  const { certificate, method } = await bound(text, { kernel: "on", time: 1000, threads: 1 });
  expect(method).toBe("hitting-set");
  verifyCertificate(certificate, text);
});

test("the frozen run with a version 3 checkpoint goes on from its tokens", async () => {
  const { path } = workspace();
  cpSync(sample("runs-v3"), path("runs"), { recursive: true });
  const steps = [];
  const onProgress = (event) => event.phase === "anneal" && steps.push(event.steps);
  const result = await resume("tokens", { runs: path("runs"), onProgress });
  expect(steps[0]).toBeGreaterThan(0);
  expect(result.steps).toBe(6000);
  expect(result.size).toBeLessThan(result.start.size);
  expect(result.plan.levels.at(-1).choice).toMatch(/kernel/);
});

test("the runs of a sweep go through tokens as a search does", async () => {
  const [text, settings] = [pangenome(2000, 40), { kernel: "on", steps: 1000, bound: false }];
  const [{ runs }, alone] = await Promise.all([sweep(text, { ...settings, seeds: [1, 2] }), search(text, settings)]);
  expect([runs[0].size, alone.plan.levels[0].choice]).toEqual([alone.size, expect.stringMatching(/tokens of/)]);
});
