import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FORESTS } from "../../../src/anneal/forests/forest.js";
import { IntervalCache } from "../../../src/anneal/moves/interval-cache.js";
import { PaperMoves } from "../../../src/anneal/moves/paper-moves.js";
import { pairsAreUnique } from "../../../src/bound/simple-bounds.js";
import { literals } from "../../../src/parse/literals.js";
import { listPhrases } from "../../../src/scheme/scheme.js";
import { verify } from "../../../src/scheme/validate.js";
import { buildIndex } from "../../../src/suffix/build.js";
import { Random } from "../../../src/support/random.js";
import { generate } from "../../../src/words/generate.js";
import { expectSchemeOf, naiveForest, occurrences, pathUp, schemeFrom } from "../../oracles.js";
import { anyModel, anyText, bytes } from "../../texts.js";
import { chainOn, editorOn } from "../fixture.js";

// The figures of Russo, Correia, Navarro and Francisco, with positions counted from 0.
const TEXT = bytes("abaababaabaababaababa");
const [A, B] = bytes("ab");
const REST = [
  [-1, 0, B],
  [8, 8, -1],
];
const terminated = (phrases) => schemeFrom("terminated", phrases);
const FIGURE_1 = terminated([[5, 6, B], [15, 4, A], ...REST]);
const FIGURE_2 = terminated([[5, 6, B], [2, 4, A], ...REST]);
const FIGURE_3 = terminated([[8, 11, A], ...REST]);
const FIGURE_5 = terminated([[5, 6, B], [2, 3, A], [-1, 0, A], ...REST]);

test("Figure 1 is valid", () => {
  expectSchemeOf(FIGURE_1, TEXT);
  expect(pathUp(naiveForest(FIGURE_1).parents, 3)).toEqual([3, 8, 16, 11]);
  expect(() => verify(FIGURE_1, TEXT)).not.toThrow();
});

test("Figure 2 has a cycle", () => {
  expect(() => verify(FIGURE_2, TEXT)).toThrow(/positions (5 → 10 → 5|10 → 5 → 10)/);
});

test("Figure 3 is what merging the first two phrases of Figure 1 gives", () => {
  const chain = chainOn(TEXT, { moves: "paper", start: FIGURE_1 });
  chain.run(100, 0.001, 3);
  expect(listPhrases(chain.best())).toEqual(listPhrases(FIGURE_3));
});

describe("Figure 4", () => {
  const index = buildIndex(TEXT);

  test("the merged phrase has four occurrences", () => {
    const cache = new IntervalCache(index);
    cache.merge(0, 3, 6);
    expect([...index.sa.slice(cache.first, cache.last).sort()]).toEqual([0, 5, 8, 13]);
  });

  test("source 5 closes four cycles, and each is broken at either of its positions", () => {
    const explicit = new Set();
    for (let seed = 0; seed < 30; seed++) {
      const editor = editorOn(
        terminated([...[...TEXT.subarray(0, 7)].map((byte) => [-1, 0, byte]), [2, 4, A], ...REST]),
      );
      editor.clear(0, 7);
      expect(new PaperMoves(index, editor, new Random(seed)).breakCycles(0, 7, 5, 99)).toBe(true);
      const scheme = editor.table.toScheme(TEXT);
      expectSchemeOf(scheme, TEXT);
      expect(scheme.size).toBe(FIGURE_2.size + 4);
      for (const end of scheme.starts) if (!FIGURE_2.starts.includes(end)) explicit.add(end - 1);
    }
    expect([...explicit].sort((a, b) => a - b)).toEqual([2, 3, 4, 5, 7, 8, 9, 10]);
  });
});

test("Figure 5 has lost the cycle through 10 and still has the one through 3", () => {
  const { parents } = naiveForest(FIGURE_5);
  expect(pathUp(parents, 20)).toEqual([20, 15, 10]);
  expect([parents[3], parents[8]]).toEqual([8, 3]);
  expect(() => verify(FIGURE_5, TEXT)).toThrow(/cycle/);
});

describe.each(FORESTS)("on %s", (kind) => {
  test("Figure 6: the forest of Figure 1 refuses the edge (7, 2)", () => {
    const editor = editorOn(FIGURE_1, kind);
    expect([3, 8, 16].filter((position) => !editor.forest.stemsFrom(position, 11))).toEqual([]);
    editor.release(7, 12);
    expect(editor.attach(7, 12, -5, new Random(1))).toBe(false);
    expect([2, 7]).toContain(editor.onCycle);
  });

  test("Figure 7: a split cuts the one edge (13, 8)", () => {
    const editor = editorOn(FIGURE_1, kind);
    editor.split(14);
    const scheme = editor.table.toScheme(TEXT);
    expect(naiveForest(scheme).parents).toEqual(naiveForest(FIGURE_1).parents.with(13, -1));
    expect(editor.forest.stemsFrom(18, 13)).toBe(true);
    expect(editor.forest.stemsFrom(18, 11)).toBe(false);
  });
});

test("Figure 8: local minima have only unique pairs, and are within twice the optimum of 8", () => {
  const text = bytes("aaaaabaaabbaababaabbbababbabbbb");
  const sizes = Array.from({ length: 40 }, (_, seed) => {
    const chain = chainOn(text, { moves: "paper", start: literals(text, "terminated"), seed });
    chain.run(20_000, 0.3);
    if (chain.isStuck()) expect(pairsAreUnique(buildIndex(text), chain.state().scheme)).toBe(true);
    return chain.isStuck() ? [chain.size] : [];
  }).flat();
  expect(sizes.length).toBeGreaterThan(20);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(16);
  const tuned = chainOn(text, { model: "terminated" });
  tuned.run(20_000, 0.3);
  expect(tuned.bestCost).toBeLessThanOrEqual(8);
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(tuned.bestCost);
});

test("a de Bruijn word of order 10 gets stuck below 200 phrases", () => {
  const text = generate("de-bruijn", { order: 10 });
  const chain = chainOn(text, { moves: "paper", start: literals(text, "terminated") });
  chain.run(100_000, 1.5);
  expect(chain.isStuck()).toBe(true);
  expect(chain.size).toBeLessThan(200);
});

test("merged intervals are those of a fresh search", () => {
  fc.assert(
    fc.property(anyText, fc.array(fc.tuple(fc.nat(), fc.nat(6), fc.nat(6))), (text, merges) => {
      fc.pre(text.length > 14);
      const index = buildIndex(text);
      const cache = new IntervalCache(index);
      for (const [at, left, right] of merges) {
        const start = at % (text.length - 13);
        cache.merge(start, start + 1 + left, start + 1 + left + right);
        expect([...index.sa.slice(cache.first, cache.last).sort()]).toEqual(occurrences(text, start, 1 + left + right));
      }
    }),
  );
});

test("the admissible tree holds exactly the phrases that can merge, after every step", () => {
  fc.assert(
    fc.property(anyText, anyModel, (text, model) => {
      const chain = chainOn(text, { moves: "paper", start: literals(text, model) });
      for (let step = 0; step < 60; step++) {
        chain.run(3, 1);
        const { starts } = chain.state().scheme;
        const copied = (at) => starts[at + 1] - starts[at - 1] - (model === "classic" ? 0 : 1);
        const expected = [...starts].filter(
          (_, at) => at > 0 && at < chain.size && occurrences(text, starts[at - 1], copied(at)).length > 1,
        );
        const { admissible } = chain.moves;
        expect(admissible.size).toBe(expected.length);
        expect(expected.filter((boundary) => !admissible.members.has(boundary))).toEqual([]);
      }
    }),
    { numRuns: 15 },
  );
});
