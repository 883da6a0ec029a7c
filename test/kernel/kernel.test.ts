import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Chain } from "../../src/anneal/chain.js";
import { freshState } from "../../src/anneal/chain-state.js";
import { WEIGHT_SCALE, weightedBound } from "../../src/bound/certificate.js";
import { alone } from "../../src/bound/hitting-set/jobs.js";
import { Problem } from "../../src/bound/hitting-set/problem.js";
import { shapeForSubstrings, shortDeltaBound, substringsInKernel } from "../../src/bound/on-kernel.js";
import { boundFromDelta } from "../../src/bound/simple-bounds.js";
import { searchShape } from "../../src/engine/levels/shapes.js";
import { chunksOf } from "../../src/kernel/chunks.js";
import { findCopies } from "../../src/kernel/find-copies.js";
import { parseKernel, projectCopies } from "../../src/kernel/first-parse.js";
import { buildImages } from "../../src/kernel/images.js";
import { IN_INTERIOR, Interiors } from "../../src/kernel/interiors.js";
import { allocateKernelIndex, openKernel } from "../../src/kernel/kernel-index.js";
import { lift, projectBoundaries } from "../../src/kernel/lift.js";
import { columnsOnKernel, lockstepOnKernel } from "../../src/kernel/lockstep.js";
import { LZ77_EFFORT, lz77ByKernel } from "../../src/kernel/lz77.js";
import { kernelLength, smallestShape } from "../../src/kernel/shape.js";
import { verifyOnKernel, verifyShape } from "../../src/kernel/validate.js";
import { lexParse } from "../../src/parse/lex.js";
import { lz77, lz77NoOverlap } from "../../src/parse/lz77.js";
import { lzrr } from "../../src/parse/lzrr.js";
import { copiesOf } from "../../src/scheme/copies.js";
import { verify } from "../../src/scheme/validate.js";
import { buildIndex, fillIndex } from "../../src/suffix/build.js";
import { IntList } from "../../src/support/int-list.js";
import { SortedLookup } from "../../src/support/sorted-lookup.js";
import { generate } from "../../src/words/generate.js";
import { expectSchemeOf, naiveForest } from "../oracles.js";
import { anyModel, anyText, bytes, EDGE_TEXTS, history, latin, MODELS, randomBytes, strains } from "../texts.js";

const shouldStop = () => false;

function kernelOf(text, shape) {
  const index = allocateKernelIndex(text, shape);
  fillIndex(index);
  const kernel = openKernel({ shape, index, images: buildImages(text, shape) });
  kernel.index.addImageReach();
  return kernel;
}

/** Tiny margins, so that short texts have many interiors. */
const anyCase = fc
  .tuple(anyText, anyModel, fc.constantFrom(lz77, lzrr, lexParse), fc.integer({ min: 1, max: 4 }), fc.nat(6))
  .map(([text, model, parse, margin, more]) => {
    const scheme = parse(buildIndex(text), model);
    const shape = { textLength: text.length, copies: copiesOf(scheme), margin, long: 2 * margin + 2 + more };
    return { text, model, scheme, shape };
  });

test("a kernel holds every substring up to its margin, and resolves as a walk over the scheme does", () => {
  fc.assert(
    fc.property(anyCase, ({ text, scheme, shape }) => {
      const { interiors, index } = kernelOf(text, shape);
      expect(index.length).toBe(kernelLength(shape));
      for (let at = 0; at + shape.margin <= text.length; at++) {
        const place = interiors.locate(at, shape.margin);
        expect([...index.text.subarray(place, place + shape.margin)]).toEqual([
          ...text.subarray(at, at + shape.margin),
        ]);
      }
      const parents = naiveForest(scheme).parents;
      const walk = (at) => (interiors.toKernel(at) === IN_INTERIOR ? walk(parents[at]) : interiors.toKernel(at));
      const resolved = new IntList();
      interiors.resolve(0, text.length, resolved);
      expect([...resolved.view()]).toEqual([...text.keys()].map(walk));
    }),
  );
});

test("a scheme keeps its boundaries on the way to its kernel and back", () => {
  fc.assert(
    fc.property(anyCase, ({ text, model, scheme, shape }) => {
      const kernel = kernelOf(text, shape);
      const lifted = lift(projectCopies(kernel, model), text, kernel);
      expect(lifted.starts).toEqual(scheme.starts);
      expectSchemeOf(lifted, text);
    }),
  );
});

test("whatever a chain does on a kernel is a valid scheme of the text, and the same on either forest", () => {
  fc.assert(
    fc.property(anyCase, anyModel, fc.nat(), ({ text, shape }, model, seed) => {
      const kernel = kernelOf(text, shape);
      const start = parseKernel(kernel, model);
      verifyOnKernel(projectCopies(kernel, model), text, kernel);
      const other = projectBoundaries(lz77(buildIndex(text), model), kernel);
      const ends = ["array", "link-cut"].map((kind) => {
        const [settings, forest] = [
          { moves: "tuned", fewPhrases: true },
          { kind, isReplaceable: false },
        ];
        const [chain, partner] = [0, 1].map(
          (stream) =>
            new Chain({ index: kernel.index, settings, forest, state: freshState(start, seed, stream), shouldStop }),
        );
        for (const temperature of [3, 0.5, 0.1]) {
          chain.run(60, temperature);
          partner.run(60, 0.2);
          verifyOnKernel(chain.state().scheme, text, kernel);
          if (temperature === 3) chain.absorb(partner.best());
          else chain.graft(temperature > 0.1 ? other : partner.best());
          chain.imitate(partner.best());
        }
        const { scheme } = chain.state();
        expectSchemeOf(lift(scheme, text, kernel), text);
        return scheme;
      });
      expect(ends[0]).toEqual(ends[1]);
    }),
    { numRuns: 300 },
  );
});

test("LZ77 from a kernel is the LZ77 of the text, however poor the kernel's copies are", () => {
  fc.assert(
    fc.property(
      anyText,
      anyModel,
      anyModel,
      fc.integer({ min: 1, max: 4 }),
      fc.nat(),
      (text, model, other, margin, drop) => {
        const index = buildIndex(text);
        const { starts, ends, offsets } = copiesOf(lz77(index, other));
        const copies = {
          starts,
          offsets,
          ends: ends.map((end, at) => Math.max(starts[at] + 1, end - ((drop >> at) & 3))),
        };
        const shape = { textLength: text.length, copies, margin, long: 2 * margin + 2 };
        const scheme = lz77ByKernel(text, shape, kernelOf(text, shape).index, model);
        expect(scheme.starts).toEqual(lz77(index, model).starts);
        expectSchemeOf(scheme, text);
      },
    ),
    { numRuns: 400 },
  );
});

const run = fc.tuple(
  fc.constantFrom("N", "ab", "ba", "aab", "abaab", "abcabcabd"),
  fc.nat(300),
  fc.constantFrom("", "a", "x", "Nb"),
);
const textOfRuns = fc
  .array(run, { minLength: 1, maxLength: 12 })
  .map((runs) => bytes(runs.map(([period, length, end]) => period.repeat(length).slice(0, length) + end).join("")));

test("LZ77 stays exact by way of runs, of either window and of wider kernels", () => {
  const effort = fc.record({ firstBudget: fc.constantFrom(1, 16, 1000), perSymbol: fc.constantFrom(0, 1, 1e9) });
  const word = fc.constantFrom(...EDGE_TEXTS.map(([, text]) => text));
  fc.assert(
    fc.property(fc.oneof(textOfRuns, textOfRuns, word), anyModel, effort, (text, model, little) => {
      const index = buildIndex(text);
      const shape = smallestShape(text.length, copiesOf(lz77NoOverlap(index, "classic")), 3);
      const { index: own } = kernelOf(text, shape);
      const scheme = lz77ByKernel(text, shape, own, model, { ...LZ77_EFFORT, widening: 3, ...little });
      expect(scheme.starts).toEqual(lz77(index, model).starts);
      verify(scheme, text);
    }),
    { numRuns: 300 },
  );
});

test.each([
  [
    "ever longer runs",
    bytes(Array.from({ length: 40 }, (_, at) => latin(randomBytes(50, 4, at)) + "N".repeat(9000 + 200 * at)).join("")),
  ],
  ["a Fibonacci word", generate("fibonacci", { length: 1_000_000 })],
])("on %s, LZ77 visits few occurrences, and there are few long copies", (_, text) => {
  const shape = searchShape(text.length, findCopies(text, chunksOf(text), "left"));
  const { index } = kernelOf(text, shape);
  const visits = vi.spyOn(SortedLookup.prototype, "lastUpTo");
  lz77ByKernel(text, shape, index, "classic", { ...LZ77_EFFORT, firstBudget: 256, perSymbol: 0.1 });
  expect(visits.mock.calls.length).toBeLessThan(text.length / 20);
  expect(shape.copies.starts.length).toBeLessThan(100);
});

const ALL_BYTES = Buffer.concat([randomBytes(3000), randomBytes(3000), Uint8Array.of(7), randomBytes(2000)]);
const LONGER_TEXTS = [...EDGE_TEXTS, ["history", history(3000, 20)], ["all bytes, copied", Uint8Array.from(ALL_BYTES)]];

test.each(LONGER_TEXTS)("the copies of %s from either side give valid kernels", (_, text) => {
  for (const side of ["left", "right"]) {
    const shape = searchShape(text.length, findCopies(text, chunksOf(text), side));
    expect(shape.copies.offsets.filter((offset) => offset < 0 !== (side === "left"))).toEqual(new Int32Array());
    verifyShape(shape, text);
    const kernel = kernelOf(text, shape);
    for (const model of MODELS) verifyOnKernel(parseKernel(kernel, model), text, kernel);
  }
});

test.each([history(3000, 60), bytes("a".repeat(100_000)), bytes(latin(randomBytes(37, 4)).repeat(3000))])(
  "a repetitive text has a kernel of under a quarter of its length",
  (text) => {
    for (const side of ["left", "right"])
      expect(kernelLength(searchShape(text.length, findCopies(text, chunksOf(text), side)))).toBeLessThan(
        text.length / 4,
      );
  },
);

test("weights from a kernel prove the same on the whole text and on another kernel", async () => {
  await fc.assert(
    fc.asyncProperty(
      anyCase,
      fc.integer({ min: 2, max: 4 }),
      async ({ text, model, scheme, shape: { copies } }, longest) => {
        fc.pre(text.length > 1);
        const shape = shapeForSubstrings(text.length, copies, longest);
        const spec = { index: kernelOf(text, shape).index.buffers, shape, model, mostOccurrences: 50, longest };
        const problem = await Problem.build(alone(shouldStop), spec, 1);
        const proof = await problem.solve(() => problem.passes >= 16);
        const { substrings } = proof;
        const whole = buildIndex(text);
        const other = shapeForSubstrings(text.length, copiesOf(lz77(whole, model)), longest);
        expect(weightedBound(whole.buffers, model, substrings, WEIGHT_SCALE)).toBe(proof.size);
        expect(
          weightedBound(
            kernelOf(text, other).index.buffers,
            model,
            substringsInKernel(substrings, other),
            WEIGHT_SCALE,
          ),
        ).toBe(proof.size);
        expect(proof.size).toBeLessThanOrEqual(scheme.size);
      },
    ),
  );
});

test.each(MODELS)("δ on a kernel is that of the text, in the %s model", (model) => {
  const text = history(1500, 12);
  const { index } = kernelOf(text, searchShape(text.length, findCopies(text, chunksOf(text), "left")));
  const spelled = latin(text);
  const distinct = (k) =>
    new Set(Array.from({ length: text.length - k + 1 }, (_, at) => spelled.slice(at, at + k))).size;
  const sizes = Array.from(
    { length: 32 },
    (_, k) => boundFromDelta({ substrings: distinct(k + 1), length: k + 1 }, model).size,
  );
  expect(shortDeltaBound(index, model).size).toBe(Math.max(...sizes));
});

test("a stored kernel or scheme that does not fit is refused", () => {
  const text = history(3000, 5);
  const shape = searchShape(text.length, findCopies(text, chunksOf(text), "left"));
  const shifted = { ...shape.copies, offsets: shape.copies.offsets.map((offset) => offset + 1) };
  expect(() => verifyShape({ ...shape, copies: shifted }, text)).toThrow(/differs from its source/);
  const kernel = kernelOf(text, shape);
  const scheme = parseKernel(kernel, "classic");
  const sources = scheme.sources.map((source) => (source >= kernel.images.first ? source + 1 : source));
  expect(() => verifyOnKernel({ ...scheme, sources }, text, kernel)).toThrow(/does not fit the kernel/);
  expect(new Interiors(shape).count).toBeGreaterThan(3);
});

test("lockstep on a kernel stands for a valid scheme, whichever side the kernel's copies come from", () => {
  fc.assert(
    fc.property(anyCase, ({ text, model, shape }) => {
      const kernel = kernelOf(text, shape);
      const columns = columnsOnKernel(kernel, copiesOf(lz77(buildIndex(text), model)));
      verifyOnKernel(lockstepOnKernel(kernel, model, columns), text, kernel);
    }),
  );
});

test.each(MODELS)("on the kernel of a few genomes, lockstep beats LZRR: %s", (model) => {
  const text = strains(6000, 4);
  const copies = findCopies(text, chunksOf(text), "left");
  const kernel = kernelOf(text, searchShape(text.length, copies));
  const scheme = lockstepOnKernel(kernel, model, columnsOnKernel(kernel, copies));
  verifyOnKernel(scheme, text, kernel);
  expect(scheme.size).toBeLessThan(0.99 * parseKernel(kernel, model).size);
});
