import fc from "fast-check";
import { expect, test } from "vitest";
import { AllowedPhrases } from "../../../src/bound/exact/allowed-phrases.js";
import { cheapestParse, PHRASE_COST } from "../../../src/bound/exact/cheapest-parse.js";
import { provenByExhaustion, provenByTree } from "../../../src/bound/exact/check-tree.js";
import { cornersOf } from "../../../src/bound/exact/cuts.js";
import { ExactSolver } from "../../../src/bound/exact/solver.js";
import { chooseSources } from "../../../src/bound/exact/sources.js";
import { loadHighs } from "../../../src/bound/highs.js";
import { literals } from "../../../src/parse/literals.js";
import { lz77 } from "../../../src/parse/lz77.js";
import { buildIndex } from "../../../src/suffix/build.js";
import { generate } from "../../../src/words/generate.js";
import { bruteForceSize, expectSchemeOf, occurrences, pathUp } from "../../oracles.js";
import { allStrings, anyModel, babble, bytes, MODELS } from "../../texts.js";

const highs = await loadHighs();
const never = () => false;
const anyWord = (maxLength) =>
  fc.array(fc.constantFrom(97, 97, 98, 98, 99), { minLength: 2, maxLength }).map((word) => Uint8Array.from(word));

/** With no annealer to help, so that the solver has to find the scheme too. */
function solved(text, model, start = literals(text, model)) {
  const index = buildIndex(text);
  const solver = new ExactSolver(highs, index, start);
  for (let before = 0; solver.lowerBound < solver.best.size; before = solver.lowerBound) {
    solver.step(() => 60, never);
    expect(solver.lowerBound).toBeGreaterThanOrEqual(before);
  }
  const [{ tree, method }, { best }] = [solver.proof(), solver];
  solver.dispose();
  expectSchemeOf(best, text);
  const isTree = method !== "exhaustion";
  expect(isTree ? provenByTree(index, model, tree) : provenByExhaustion(index, model, tree.sets, best.size)).toBe(
    best.size,
  );
  return { size: best.size, tree, index };
}

test.each(MODELS)("it finds and proves what brute force finds, on every short word: %s", (model) => {
  const words = [...allStrings("ab", 7), ...allStrings("abc", 4)].filter((word) => word.length > 1 && word[0] === 97);
  for (const word of words) expect(solved(word, model).size).toBe(bruteForceSize(word, model));
});

test("and on random words", () => {
  fc.assert(
    fc.property(anyWord(11), anyModel, (word, model) => solved(word, model).size === bruteForceSize(word, model)),
    { numRuns: 60 },
  );
});

test.each([4, 5, 6, 7])("a Thue-Morse word of 2^%i letters has b = k + 2", (order) => {
  const word = generate("thue-morse", { order });
  expect(solved(word, "classic", lz77(buildIndex(word), "classic")).size).toBe(order + 2);
});

test.each(MODELS)("prose of some hundred phrases is warmed up, and closes: %s", (model) => {
  const text = babble(model === "classic" ? 560 : 800, 3);
  const start = lz77(buildIndex(text), model);
  expect(start.size).toBeGreaterThan(200);
  expect(solved(text, model, start).size).toBeLessThan(start.size);
});

test.each([
  ["bbababaaabaaabaaabbbaab", "classic", 7],
  ["abbaaaabaaabaabababaabaabaabaa", "terminated", 6],
])("phrases that need a source for each cut are pinned, and the proof says so: %s", (word, model, size) => {
  const { tree, ...result } = solved(bytes(word), model, lz77(buildIndex(bytes(word)), model));
  expect(result.size).toBe(size);
  expect(tree.pinned.length).toBeGreaterThan(0);
});

test("the cheapest parse is that of a naive test of every phrase against every set", () => {
  const anySets = fc.array(fc.tuple(fc.uniqueArray(fc.nat(13), { minLength: 1 }), fc.nat(PHRASE_COST)), {
    maxLength: 4,
  });
  const anyPinned = fc.uniqueArray(fc.nat(13), { maxLength: 3 });
  const anyRules = fc.array(fc.record({ position: fc.nat(13), source: fc.nat(13), isTaken: fc.boolean() }), {
    maxLength: 3,
  });
  fc.assert(
    fc.property(anyWord(14), anyModel, anySets, anyPinned, anyRules, (word, model, drawn, pinned, rules) => {
      const tail = model === "terminated" ? 1 : 0;
      const sets = drawn.map(([set, weight]) => ({
        set: set.filter((at) => at < word.length).sort((a, b) => a - b),
        weight,
      }));
      const costs = [0];
      for (let end = 1; end <= word.length + tail; end++) {
        const through = (start) => {
          const length = end - start > 1 ? end - start - tail : 0;
          const sources = length > 0 ? occurrences(word, start, length).filter((at) => at !== start) : [];
          if (length > 0 && sources.length === 0) return Number.POSITIVE_INFINITY;
          const costWith = (open) => {
            const leaves = (set, at) =>
              at >= start + length || open.some((source) => !set.includes(source + at - start));
            const met = sets.filter(({ set }) => set.some((at) => at >= start && at < end && leaves(set, at)));
            return met.reduce((cost, { weight }) => cost - weight, costs[start] + PHRASE_COST);
          };
          const isCopied = (at) => at >= start && at < start + length;
          if (!pinned.some(isCopied)) return costWith(sources);
          const obeys = (from) =>
            rules.every(
              ({ position, source, isTaken }) =>
                !isCopied(position) || (from + position - start === source) === isTaken,
            );
          return Math.min(...sources.filter(obeys).map((source) => costWith([source])));
        };
        costs.push(Math.min(...costs.map((_, start) => through(start))));
      }
      const index = buildIndex(word);
      const cuts = sets.map(({ set, weight }) => ({ set, corners: cornersOf(index, model, set), weight }));
      const expected = sets.reduce((sum, { weight }) => sum + weight, costs.at(-1));
      expect(cheapestParse(new AllowedPhrases(index, model, rules, pinned), cuts).bound).toBe(expected);
    }),
    { numRuns: 1000 },
  );
});

test("sources are found exactly where some choice has no cycle, and a conflict is one by itself", () => {
  const canBeCopied = (word, stretches, parents = [...word].fill(-1)) => {
    if (stretches.length === 0) return parents.every((_, at) => pathUp(parents, at) !== undefined);
    const [[from, to], ...rest] = stretches;
    const linked = (source) => parents.map((parent, at) => (at >= from && at < to ? source + at - from : parent));
    return occurrences(word, from, to - from).some(
      (source) => source !== from && canBeCopied(word, rest, linked(source)),
    );
  };
  const outcomes = { sources: 0, conflict: 0 };
  fc.assert(
    fc.property(anyWord(18), fc.infiniteStream(fc.nat(4)), (word, lengths) => {
      const index = buildIndex(word);
      const stretches = [];
      for (let at = 0; at < word.length; ) {
        const end = Math.min(index.reach(at), at + 1 + lengths.next().value);
        if (end - at > 1) stretches.push([at, end]);
        at = Math.max(end, at + 1);
      }
      const choice = chooseSources(index, stretches, never);
      expect("sources" in choice).toBe(canBeCopied(word, stretches));
      outcomes[Object.keys(choice)[0]]++;
      if ("conflict" in choice) expect(canBeCopied(word, choice.conflict)).toBe(false);
    }),
    { numRuns: 500 },
  );
  expect(Math.min(outcomes.sources, outcomes.conflict)).toBeGreaterThan(30);
});

test("a tree with a case left open, an empty set or a wrong weight is refused", () => {
  const index = buildIndex(bytes("abababab"));
  const check =
    (sets, nodes, pinned = []) =>
    () =>
      provenByTree(index, "classic", { sets, pinned, nodes });
  const leaf = { weights: [0, PHRASE_COST] };
  expect(check([[0, 2, 4, 6]], [leaf])()).toBe(3);
  expect(check([[]], [leaf])).toThrow(/set 0 is empty/);
  expect(check([[8]], [leaf])).toThrow(/set 0 is empty/);
  expect(check([[0]], [leaf], [8])).toThrow(/pinned positions/);
  expect(check([[0]], [{ stretch: [0, 2] }, leaf])).toThrow(/leaves a case open/);
  expect(check([[0]], [leaf, leaf])).toThrow(/after the end/);
  expect(check([[0]], [{ stretch: [3, 4] }, leaf, leaf])).toThrow(/out of range/);
  expect(check([[0]], [{ source: [3, 8] }, leaf, leaf])).toThrow(/out of range/);
  expect(check([[0]], [{ weights: [0, -1] }])).toThrow(/wrong weight/);
  expect(check([[0]], [{ weights: [1, 5] }])).toThrow(/wrong weight/);
});
