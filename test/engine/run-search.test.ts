import { EventEmitter, once } from "node:events";
import { expect, test, vi } from "vitest";
import { certificateOf } from "../../src/bound/certificate.js";
import { SearchError } from "../../src/engine/result.js";
import { IndexedText } from "../../src/engine/text/indexed-text.js";
import { generate, parse, verify, verifyCertificate } from "../../src/index.js";
import { babble, history, MODELS, strains } from "../texts.js";
import { localSide, localThread, NO_TOKENS, searchOn, withThresholds } from "./fixture.js";

const PROSE = babble(3000);
const HISTORY = history(1500, 30);
const WORD = generate("thue-morse", { order: 13 });
const ON_KERNELS = { kernel: { leastSaved: 0 } };
const LONGER_PROOFS = { proof: { share: 16 } };
const never = () => new Promise(() => undefined);

test("auto takes the kernel of a history, and leaves prose whole", async () => {
  withThresholds(ON_KERNELS);
  const planOf = async (text, kernel) => (await searchOn(text, { kernel, steps: 0 })).plan.kernel;
  expect(await planOf(HISTORY)).toMatchObject({ choice: expect.stringMatching(/symbols/) });
  expect(await planOf(PROSE)).toMatchObject({ choice: "none", reason: expect.stringMatching(/^it would have/) });
  expect(await planOf(HISTORY, "off")).toEqual({ choice: "none", reason: "as set" });
});

test.each(
  Object.entries({ PROSE, HISTORY, WORD }).flatMap(([name, text]) =>
    ["copies", "index", "parse"].map((phase) => [phase, name, text]),
  ),
)("an abort in the phase %s of %s leaves a scheme, and the exact size of LZ77", async (phase, _, text) => {
  withThresholds(ON_KERNELS);
  const controller = new AbortController();
  const observer = { onPhase: (entered) => entered === phase && controller.abort() };
  // The history has room for its kernel alone.
  const memory = text === HISTORY ? 300 * text.length : undefined;
  const result = await searchOn(text, { time: 1000 }, { signal: controller.signal, observer, memory });
  verify(result.scheme, text);
  expect(result).toMatchObject({ stop: "interrupted", steps: 0, z: (await parse(text, "lz77")).size });
  expect(result.size).toBeLessThanOrEqual(result.z);
});

test.each([
  ["LZRR, also as a named start", PROSE, { start: "lzrr" }, "parse", "lz77"],
  ["the parse of a kernel", HISTORY, {}, "parseKernel", "lz77"],
])("the time ends %s", async (_, text, settings, task, start) => {
  withThresholds(ON_KERNELS);
  let skipped = 0n;
  const { bigint } = process.hrtime;
  vi.spyOn(process.hrtime, "bigint").mockImplementation(() => bigint() + skipped);
  const threads = [localThread()];
  const work = threads[0].own[task];
  vi.spyOn(threads[0].own, task).mockImplementation((...args) => {
    if (text === PROSE && args[1] === "lz77") return work(...args);
    skipped = 2000n * 10n ** 9n;
    // LZRR heeds the cancellation, and the parse of a kernel does not.
    return text === PROSE ? undefined : never();
  });
  const result = await searchOn(text, { time: 1000, ...settings }, { threads });
  verify(result.scheme, text);
  expect([result.stop, result.start.name]).toEqual(["time", start]);
  expect(result.warnings).toEqual([
    expect.stringMatching(/the result is that parse; the search took 33.3 min in place of/),
  ]);
});

test.each([
  [HISTORY, { kernel: "on" }, "lz77ByKernel"],
  [PROSE, {}, "runProofJob"],
])(
  "no step waits for the side thread, and counted steps get its result all the same (%#)",
  async (text, settings, job) => {
    withThresholds(LONGER_PROOFS);
    const side = localSide();
    const { own } = side.thread;
    const work = own[job];
    const gate = new EventEmitter();
    const released = once(gate, "open");
    vi.spyOn(own, job).mockImplementation((...args) => released.then(() => work(...args)));
    const observer = { onRound: (_, progress) => progress === 1 && gate.emit("open") };
    const counted = { ...settings, steps: text === HISTORY ? 100 : 3000 };
    const pick = ({ scheme, z, lowerBound }) => ({ scheme, z, lowerBound });
    expect(pick(await searchOn(text, counted, { side, observer }))).toEqual(pick(await searchOn(text, counted)));
  },
);

test("a search on a kernel that is above LZ77 ends with that", async () => {
  const text = generate("paperfolding", { length: 300_000 });
  const { size, z, start, scheme } = await searchOn(text, { kernel: "on", steps: 0, bound: false });
  expect(size).toBe(z);
  expect(start.size).toBeGreaterThan(z);
  verify(scheme, text);
});

test("the runs of a batch share one proof", async () => {
  withThresholds(LONGER_PROOFS);
  const [text, side] = [new IndexedText(PROSE), localSide()];
  const run = vi.spyOn(side.thread.own, "runProofJob");
  const results = await Promise.all(
    [1, 2].map((seed) => searchOn(text, { steps: 2000, seed }, { side, role: "batch" })),
  );
  expect(results.map(({ boundMethod }) => boundMethod)).toEqual(["hitting-set", "hitting-set"]);
  expect(run.mock.calls.filter(([{ name }]) => name === "takeCensus")).toHaveLength(1);
});

test("a prover that fails gives a warning, and the search goes on", async () => {
  withThresholds(LONGER_PROOFS);
  const side = localSide();
  vi.spyOn(side.thread.own, "runProofJob").mockRejectedValue(new Error("a bug"));
  expect(await searchOn(PROSE, { steps: 2000 }, { side })).toMatchObject({
    stop: "steps",
    warnings: [expect.stringMatching(/proof of the lower bound failed.*a bug/)],
  });
});

test("a kernel grows once its chains have little left to gain; counted steps are refused if that does not fit", async () => {
  withThresholds({ ...NO_TOKENS, levels: { spentPerPhrase: 3, overhead: 0 } });
  const settings = { kernel: "on", chains: 1, bound: false, steps: 3000 };
  const { kernel, scheme, plan } = await searchOn(HISTORY, settings);
  expect([kernel.margin, plan.levels[2].choice]).toEqual([64, expect.stringMatching(/^a kernel of /)]);
  verify(scheme, HISTORY);
  const first = (await searchOn(HISTORY, { ...settings, steps: 0 })).kernel.length;
  const error = await searchOn(HISTORY, settings, { memory: 100 * first }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SearchError);
  expect(error).toMatchObject({
    code: "OUT_OF_MEMORY",
    message: expect.stringMatching(/the next level.*must not depend/),
  });
  verify(error.result.scheme, HISTORY);
});

test.each(MODELS)(
  "the proof of a search on a kernel is checked there, and a larger claim is refused: %s",
  async (model) => {
    const text = history(10_000, 230);
    const observer = { onProof: vi.fn() };
    withThresholds(LONGER_PROOFS);
    const { size, lowerBound, kernel, scheme } = await searchOn(text, { model, steps: 12_000 }, { observer });
    const certificate = certificateOf(observer.onProof.mock.lastCall[0], scheme);
    expect(kernel.length).toBeLessThan(text.length / 10);
    expect(certificate.method).toBe("hitting-set");
    expect(lowerBound).toBeGreaterThan(0.85 * size);
    expect(lowerBound).toBeLessThanOrEqual(size);
    expect(certificate.lowerBound).toBe(lowerBound);
    verifyCertificate(certificate, text);
    expect(() => verifyCertificate({ ...certificate, lowerBound: lowerBound + 1 }, text)).toThrow(/proves only/);
  },
);

test.each([
  ["a collection", strains(6000, 4), { kernel: "off" }, "lockstep"],
  ["the kernel of a collection", strains(6000, 4), { kernel: "on" }, "lockstep"],
  ["prose", PROSE, {}, "lzrr"],
  ["prose, by name", PROSE, { start: "lockstep" }, "lockstep"],
  ["a kernel, by name", HISTORY, { start: "lockstep", kernel: "on" }, "lockstep"],
  ["a kernel, by another name", HISTORY, { start: "lex", kernel: "on" }, "lex"],
])("the start of %s", async (_, text, settings, name) => {
  const { start, scheme } = await searchOn(text, { ...settings, steps: 0, bound: false });
  verify(scheme, text);
  expect(start.name).toBe(name);
});
