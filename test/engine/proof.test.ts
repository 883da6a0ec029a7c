import { expect, test, vi } from "vitest";
import { certificateOf } from "../../src/bound/certificate.js";
import { checkCertificate } from "../../src/bound/check-certificate.js";
import { groundsFor, nextStage } from "../../src/engine/plan/proof-stages.js";
import { proveByHittingSets } from "../../src/engine/proof/hitting-sets.js";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { cancel, cancellationAt } from "../../src/engine/threads/cancellation.js";
import { Crew } from "../../src/engine/threads/crew.js";
import { bound, verify } from "../../src/index.js";
import { chunksOf } from "../../src/kernel/chunks.js";
import { findCopies } from "../../src/kernel/find-copies.js";
import { history, MODELS, pangenome, randomBytes, strains } from "../texts.js";
import { localThread, searchOn, withThresholds } from "./fixture.js";

const TEXT = history(6000, 60);
const GROUNDS = groundsFor(TEXT.length, findCopies(TEXT, chunksOf(TEXT), "left"), false);

/** The last proof that was told, or why there is none. */
async function prove({ onProof = (_) => undefined, ...changes } = {}) {
  const task = {
    text: new IndexedText(TEXT),
    crew: new Crew([localThread()]),
    model: "classic",
    first: GROUNDS[0],
    grounds: GROUNDS,
  };
  const means = {
    seconds: 1,
    bytes: 2 ** 30,
    estimate: 500,
    isCounted: true,
    cancellation: cancellationAt(Number.POSITIVE_INFINITY),
  };
  const note = vi.fn(onProof);
  const shortfall = await proveByHittingSets({ ...task, ...means, ...changes, onProof: note });
  return { proof: note.mock.lastCall?.[0], shortfall };
}

test("the grounds grow from the smallest kernel to the whole text", () => {
  const lengths = GROUNDS.map(({ length }) => length);
  for (let at = 1; at < lengths.length; at++) expect(lengths[at]).toBeGreaterThan(1.2 * lengths[at - 1]);
  expect(GROUNDS[0].shape.margin).toBe(32);
  expect(lengths.length).toBeGreaterThan(3);
  expect(GROUNDS.at(-1)).toEqual({ length: TEXT.length });
});

test.each(MODELS)("more time proves more, and every %s bound on the way has its certificate", async (model) => {
  const told = [];
  const sizes = [];
  for (const seconds of [0.008, 0.03, 0.1])
    sizes.push((await prove({ model, seconds, onProof: (proof) => told.push(proof) })).proof.size);
  expect(sizes).toEqual(sizes.toSorted((a, b) => a - b));
  expect(sizes[2]).toBeGreaterThan(sizes[0]);
  expect(told.length).toBeGreaterThan(3);
  for (const proof of [told[0], told.at(-3), told.at(-1)])
    checkCertificate(TEXT, certificateOf(proof, { model, length: TEXT.length }));
});

test("among many sources, a later stage on a wider kernel proves more with longer substrings", async () => {
  const text = pangenome(600, 400);
  const grounds = groundsFor(text.length, findCopies(text, chunksOf(text), "left"), false);
  const told = [];
  const onProof = (proof) => told.push(proof);
  await prove({ text: new IndexedText(text), first: grounds[0], grounds, seconds: 3, onProof });
  const longest = ({ substrings }) => Math.max(...substrings.filter((_, at) => at % 3 === 1));
  expect(longest(told[0])).toBeLessThanOrEqual(16);
  expect(longest(told.at(-1))).toBeGreaterThan(16);
  checkCertificate(text, certificateOf(told.at(-1), { model: "classic", length: text.length }));
});

test("with less time, the next stage is on a smaller ground, and not given up", () => {
  const [first, ...wider] = [5e5, 7e5, 1e6].map((length, at) => ({ length, shape: { margin: 32 << at } }));
  const census = [{ mostOccurrences: 100, rows: 1e5, occurrences: 1.4e6 }];
  const nextWithin = (seconds) => nextStage({ ground: first, share: 1 }, census, wider, { seconds, bytes: 2 ** 30 });
  expect([3, 2.25, 1].map((seconds) => nextWithin(seconds)?.ground.length)).toEqual([1e6, 7e5, undefined]);
});

test("a cancellation leaves the last bound that was checked", async () => {
  const cancellation = cancellationAt(Number.POSITIVE_INFINITY);
  const told = [];
  const { proof } = await prove({ cancellation, onProof: (each) => told.push(each) && cancel(cancellation) });
  expect(told).toEqual([proof]);
});

test("a proof that falls back says whether it lacked time or memory", async () => {
  expect(await prove({ bytes: 1000 })).toEqual({
    proof: undefined,
    shortfall: expect.stringMatching(/get .* and need about .*B; raise --memory/),
  });
  expect((await prove({ cancellation: cancellationAt(0) })).shortfall).toMatch(/raise --time/);
  const text = randomBytes(100_000, 4);
  expect((await bound(text, { memory: 2 ** 20, threads: 1, time: 100 })).warnings).toEqual([
    expect.stringMatching(/only a simple bound.*--memory/),
  ]);
  expect((await searchOn(text, { steps: 10 })).plan.provers.reason).toMatch(
    /get .*raise --steps, or run bimacro bound/,
  );
});

test.each(MODELS)("a small %s scheme guides a proof to fewer rows, which prove nearly as much", async (model) => {
  const text = strains(3000, 4);
  const { scheme } = await searchOn(text, { model, steps: 20_000, chains: 1, bound: false });
  const proveBy = async (guide) => {
    const thread = localThread();
    const jobs = vi.spyOn(thread.own, "runProofJob");
    const whole = { text: new IndexedText(text), first: { length: text.length }, grounds: [] };
    const { proof } = await prove({ ...whole, model, guide, crew: new Crew([thread]) });
    checkCertificate(text, certificateOf(proof, { model, length: text.length }));
    const { cover } = jobs.mock.calls.findLast(([{ name }]) => name === "allocateRelaxation")[0].task;
    return { size: proof.size, ranges: cover.ranges.length };
  };
  const [guided, plain] = [await proveBy(scheme), await proveBy(undefined)];
  expect(guided.ranges).toBeLessThan(plain.ranges / 2);
  expect(guided.size).toBeGreaterThan(0.97 * plain.size);
});

test("on a long text the chains make way for the proof, and go on after it", async () => {
  withThresholds({
    length: { cached: 0 },
    time: { stay: 1e-9 },
    proof: { turnBytes: 1e3 },
    exact: { longest: { solve: 0 } },
    rounds: { count: 1e6 },
  });
  const [text, thread, controller] = [strains(2000, 3), localThread(), new AbortController()];
  const [opened, closed, jobs] = [
    vi.spyOn(thread.own.chains, "open"),
    vi.spyOn(thread.own.chains, "close"),
    vi.spyOn(thread.own, "runProofJob"),
  ];
  const observer = { onRound: ({ bound, round }) => bound.method === "hitting-set" && round > 2 && controller.abort() };
  const result = await searchOn(
    text,
    { time: 1000, chains: 1 },
    { threads: [thread], signal: controller.signal, observer },
  );
  verify(result.scheme, text);
  expect(result).toMatchObject({
    boundMethod: "hitting-set",
    warnings: [],
    plan: { seconds: { proof: expect.any(Number) } },
  });
  const [first, second] = opened.mock.invocationCallOrder;
  const order = [
    first,
    closed.mock.invocationCallOrder[0],
    jobs.mock.invocationCallOrder[0],
    jobs.mock.invocationCallOrder.at(-1),
    second,
  ];
  expect(order).toEqual(order.toSorted((a, b) => a - b));
  expect(opened.mock.calls[1][2].scheme.size).toBeLessThanOrEqual(result.start.size + 5);
});
