import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { secondsOf } from "../../src/engine/settings.js";
import { bound, measure, parse, resume, search, sweep, verify, verifyCertificate } from "../../src/index.js";
import { generate } from "../../src/words/generate.js";
import { sample, workspace } from "../shell.js";
import { babble, history, MODELS } from "../texts.js";

const LONG = history(10_000, 230);
const SHORT = history(1500, 12);

test.each(MODELS)(
  "a long history is searched on its kernel, alike on any threads, with its exact LZ77: %s",
  async (model) => {
    const [one, three] = await Promise.all([1, 3].map((threads) => search(LONG, { model, threads, steps: 12_000 })));
    expect(one.scheme).toEqual(three.scheme);
    verify(one.scheme, LONG);
    expect(one.kernel.length).toBeLessThan(LONG.length / 10);
    expect(one.lz77).toBe((await parse(LONG, "lz77", { model })).size);
    expect(one.size).toBeLessThan((await parse(LONG, "lzrr", { model })).size);
  },
);

test("auto leaves prose and words whole, and on and off overrule it", async () => {
  const kernelOf = async (text, kernel) => (await search(text, { kernel, steps: 0, threads: 1 })).kernel;
  expect(await kernelOf(babble(300_000))).toBeNull();
  expect(await kernelOf(generate("thue-morse", { order: 19 }))).toBeNull();
  expect(await kernelOf(LONG.subarray(0, 400_000), "off")).toBeNull();
  expect(await kernelOf(new Uint8Array(0), "on")).toEqual({ length: 0, margin: 32 });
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

test("a kernel grows once its chains have swept it often, so that its long copies can change", async () => {
  const text = history(400, 30);
  const options = { kernel: "on", chains: 1, bound: false };
  const [early, late] = await Promise.all([0, 300_000].map((steps) => search(text, { ...options, steps })));
  expect(late.kernel.margin).toBeGreaterThan(early.kernel.margin);
  verify(late.scheme, text);
});

test("a search on a kernel that is resumed ends as one that ran through", async () => {
  const { path } = workspace();
  const options = { kernel: "on", steps: 60_000, threads: 1, bound: false, runs: path("runs") };
  const whole = await search(SHORT, options);
  const controller = new AbortController();
  const onProgress = ({ steps }) => steps >= 20_000 && controller.abort();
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

test.each(MODELS)("a certificate from a kernel is checked, and a larger claim is refused: %s", async (model) => {
  const { certificate, lowerBound, method } = await bound(LONG, { model, time: 4 });
  const { size } = await search(LONG, { model, steps: 12_000, bound: false });
  expect([method, certificate.lowerBound]).toEqual(["hitting-set", lowerBound]);
  expect(lowerBound).toBeGreaterThan(0.85 * size);
  expect(lowerBound).toBeLessThanOrEqual(size);
  verifyCertificate(certificate, LONG);
  expect(() => verifyCertificate({ ...certificate, lowerBound: lowerBound + 1 }, LONG)).toThrow(/proves only/);
});

test("the default time grows with the text, and faster without a kernel", () => {
  expect([secondsOf({}, 1e6, false), secondsOf({}, 2e8, true), secondsOf({}, 2e8, false)]).toEqual([10, 50, 200]);
  expect([secondsOf({ time: 3 }, 2e8, true), secondsOf({ steps: 5 }, 2e8, true)]).toEqual([
    3,
    Number.POSITIVE_INFINITY,
  ]);
});
