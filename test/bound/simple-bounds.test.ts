import fc from "fast-check";
import { expect, test } from "vitest";
import { alphabetBound, deltaBound, uniqueSubstringBound } from "../../src/bound/simple-bounds.js";
import { deltaOf } from "../../src/measure/substrings.js";
import { buildIndex } from "../../src/suffix/build.js";
import { generate } from "../../src/words/generate.js";
import { bruteForceSize } from "../oracles.js";
import { allStrings, anyText, latin, MODELS } from "../texts.js";

test("delta is the largest number of distinct substrings for each letter of their length", () => {
  fc.assert(
    fc.property(anyText, (text) => {
      const string = latin(text);
      const distinct = (k) =>
        new Set(Array.from({ length: text.length - k + 1 }, (_, at) => string.slice(at, at + k))).size;
      const { substrings, length } = deltaOf(buildIndex(text));
      expect(substrings / length).toBe(Math.max(0, ...Array.from(text, (_, k) => distinct(k + 1) / (k + 1))));
    }),
  );
});

test("delta is found at lengths past the first pass", () => {
  // A Thue-Morse word has 10·2^k substrings of length 3·2^k + 1, and the ratio grows with k.
  expect(deltaOf(buildIndex(generate("thue-morse", { order: 20 })))).toEqual({
    substrings: 10 * 2 ** 16,
    length: 3 * 2 ** 16 + 1,
  });
});

test.each(MODELS)("no simple bound is above the %s optimum, and each meets it somewhere", (model) => {
  const met = new Set();
  for (const text of [...allStrings("ab", 7), ...allStrings("abc", 5)]) {
    const index = buildIndex(text);
    const optimum = bruteForceSize(text, model);
    for (const { size, method } of [
      alphabetBound(text, model),
      deltaBound(index, model),
      uniqueSubstringBound(index, model),
    ]) {
      expect(size, `${method} of ${latin(text)}`).toBeLessThanOrEqual(optimum);
      if (size === optimum && text.length > 2) met.add(method);
    }
  }
  expect(met.size).toBe(3);
});
