import fc from "fast-check";
import { expect, test } from "vitest";
import { Chain } from "../../src/anneal/chain.js";
import { freshState } from "../../src/anneal/chain-state.js";
import { HeightForest } from "../../src/anneal/forests/height-forest.js";
import { parseWithin } from "../../src/height/parse-within.js";
import { copiesWithin, withoutOverlaps } from "../../src/height/trim.js";
import { copiesOnKernel } from "../../src/kernel/first-parse.js";
import { hopsOf } from "../../src/kernel/hops.js";
import { buildImages, Images } from "../../src/kernel/images.js";
import { allocateKernelIndex, openKernel } from "../../src/kernel/kernel-index.js";
import { lift } from "../../src/kernel/lift.js";
import { smallestShape } from "../../src/kernel/shape.js";
import { lzrr } from "../../src/parse/lzrr.js";
import { CopyList, copiesApart, copiesOf } from "../../src/scheme/copies.js";
import { heightOf } from "../../src/scheme/heights.js";
import { tailOf } from "../../src/scheme/scheme.js";
import { verify } from "../../src/scheme/validate.js";
import { buildIndex, fillIndex } from "../../src/suffix/build.js";
import { chainOn } from "../anneal/fixture.js";
import { bruteForceSize, expectSchemeOf, naiveHeight } from "../oracles.js";
import { allStrings, anyModel, anyText, babble, EDGE_TEXTS, history, latin, MODELS } from "../texts.js";

const NO_COPIES = new CopyList().finish();
const anyLimit = fc.integer({ min: 0, max: 5 });

function limitedChain(text, model, maxHeight, options = {}) {
  const start = parseWithin(buildIndex(text), NO_COPIES, model, { maxHeight });
  return chainOn(text, { model, maxHeight, start, ...options });
}

test("the forest links as far as a naive count of hops allows, and keeps exact burdens", () => {
  const LENGTH = 24;
  const anyRange = fc.tuple(fc.nat(LENGTH - 1), fc.integer({ min: 1, max: 7 }), fc.nat(LENGTH - 1));
  fc.assert(
    fc.property(anyLimit, fc.array(anyRange, { minLength: 10, maxLength: 40 }), (maxHeight, ranges) => {
      const forest = new HeightForest(LENGTH, Images.none(LENGTH), { maxHeight });
      const parents = new Array(LENGTH).fill(-1);
      const depth = (at, hops = 0) => (parents[at] < 0 || hops > LENGTH ? hops : depth(parents[at], hops + 1));
      const burden = (at) =>
        Math.max(0, ...parents.flatMap((parent, child) => (parent === at ? 1 + burden(child) : [])));
      for (const [from, length, source] of ranges) {
        const to = from + Math.min(length, LENGTH - Math.max(from, source));
        forest.cut(from, to);
        parents.fill(-1, from, to);
        let stuck = from;
        for (; stuck < to && source !== from; stuck++) {
          parents[stuck] = stuck;
          while (parents[stuck] >= from && parents[stuck] < to) parents[stuck] += source - from;
          if (parents.every((_, at) => depth(at) <= maxHeight)) continue;
          parents[stuck] = -1;
          break;
        }
        if (source !== from) expect(forest.linkEach(from, to, source - from)).toBe(stuck);
        expect(parents.map((_, at) => forest.burdenOf(at))).toEqual(parents.map((_, at) => burden(at)));
      }
    }),
  );
});

test("after any steps a chain keeps its limit, with the burdens that its scheme gives", () => {
  fc.assert(
    fc.property(anyText, anyModel, anyLimit, fc.nat(), (text, model, maxHeight, seed) => {
      const chain = limitedChain(text, model, maxHeight, { seed });
      chain.run(400, 0.6);
      const { scheme } = chain.state();
      expectSchemeOf(scheme, text);
      expect(naiveHeight(scheme)).toBeLessThanOrEqual(maxHeight);
      const burdens = (forest) => Array.from(text, (_, at) => forest.burdenOf(at));
      expect(burdens(chain.editor.forest)).toEqual(
        burdens(HeightForest.of(scheme, Images.none(text.length), { maxHeight })),
      );
    }),
    { numRuns: 150 },
  );
});

test.each(MODELS)("on every short word the %s search finds the smallest scheme of each height", (model) => {
  let dearer = 0;
  for (const text of allStrings("ab", 8).filter((word) => word[0] !== 98)) {
    for (const maxHeight of [1, 2]) {
      const optimum = bruteForceSize(text, model, maxHeight);
      const chain = limitedChain(text, model, maxHeight);
      chain.run(30_000, 0.4, optimum);
      expect(chain.bestCost, `${latin(text)} within ${maxHeight}`).toBe(optimum);
      if (maxHeight === 1) dearer += Number(optimum > bruteForceSize(text, model));
    }
  }
  expect(dearer).toBeGreaterThan(0);
});

test("a chain goes on from its state step for step", () => {
  const text = babble(3000);
  const chain = limitedChain(text, "classic", 3);
  chain.run(3000, 0.2);
  const resumed = chainOn(text, { maxHeight: 3, state: chain.state() });
  for (const each of [chain, resumed]) each.run(3000, 0.2);
  expect(resumed.state()).toEqual(chain.state());
});

test.each(EDGE_TEXTS)("a start for %s keeps every limit", (_, text) => {
  for (const model of MODELS) {
    for (const maxHeight of [0, 1, 3, 5000]) {
      const scheme = parseWithin(buildIndex(text), NO_COPIES, model, { maxHeight });
      verify(scheme, text);
      expect(heightOf(scheme)).toBeLessThanOrEqual(maxHeight);
    }
  }
});

test("a scheme that is too high is brought under the limit, and one that is not loses nothing", () => {
  fc.assert(
    fc.property(anyText, anyModel, anyLimit, (text, model, maxHeight) => {
      const index = buildIndex(text);
      const given = lzrr(index, model);
      const { copies, isWhole } = copiesWithin(given, maxHeight);
      const scheme = parseWithin(index, copiesApart(copies, tailOf(model)), model, { maxHeight });
      expectSchemeOf(scheme, text);
      expect(naiveHeight(scheme)).toBeLessThanOrEqual(maxHeight);
      expect(isWhole).toBe(naiveHeight(given) <= maxHeight);
      if (isWhole) expect(scheme.size).toBeLessThanOrEqual(given.size);
    }),
  );
});

test("on a kernel the hops of interiors and images are counted, so that the text keeps the limit", () => {
  const anyHistory = fc
    .tuple(fc.integer({ min: 3, max: 12 }), fc.nat(1000))
    .map(([count, seed]) => history(300, count, seed));
  fc.assert(
    fc.property(anyHistory, anyModel, fc.integer({ min: 1, max: 7 }), (text, model, maxHeight) => {
      const { copies } = copiesWithin(lzrr(buildIndex(text), model), maxHeight);
      const shape = smallestShape(text.length, withoutOverlaps(copies), 32);
      const buffers = {
        shape,
        index: fillIndex(allocateKernelIndex(text, shape)).buffers,
        images: buildImages(text, shape),
      };
      const kernel = openKernel(buffers);
      kernel.index.addImageReach();
      const hops = hopsOf(buffers, maxHeight);
      const start = parseWithin(kernel.index, copiesOnKernel(kernel, model), model, { maxHeight, hops });
      const settings = { moves: "tuned", fewPhrases: true, maxHeight };
      const state = freshState(start, 1, 0);
      const chain = new Chain({
        index: kernel.index,
        settings,
        forest: { kind: "heights" },
        state,
        hops,
        shouldStop: () => false,
      });
      chain.run(500, 0.3);
      for (const scheme of [start, chain.state().scheme].map((each) => lift(each, text, buffers))) {
        verify(scheme, text);
        expect(heightOf(scheme)).toBeLessThanOrEqual(maxHeight);
      }
    }),
    { numRuns: 40 },
  );
});

test("a long copy that overlaps its source becomes copies of its first period, on either side", () => {
  const copies = copiesOf({
    model: "classic",
    size: 3,
    starts: Int32Array.of(0, 250, 350, 600),
    sources: Int32Array.of(100, -1, 250),
  });
  expect(Object.values(withoutOverlaps(copies)).map((column) => [...column])).toEqual([
    [0, 50, 150, 350, 450, 550],
    [50, 150, 250, 450, 550, 600],
    [300, 200, 100, -100, -200, -300],
  ]);
});
