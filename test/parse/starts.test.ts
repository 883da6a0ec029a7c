import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lexParse } from "../../src/parse/lex.js";
import { literals } from "../../src/parse/literals.js";
import { lz77 } from "../../src/parse/lz77.js";
import { lzrr, publishedLzrr } from "../../src/parse/lzrr.js";
import { copyLength } from "../../src/scheme/scheme.js";
import { buildIndex } from "../../src/suffix/build.js";
import { Stopped } from "../../src/support/stop.js";
import { commonPrefix, expectSchemeOf, naiveForest, naiveGreedySize, pathUp } from "../oracles.js";
import { allStrings, anyModel, anyText, babble, EDGE_TEXTS, MODELS } from "../texts.js";

describe.each(MODELS)("%s", (model) => {
  test.each(EDGE_TEXTS)("every start decodes to %s", (_, text) => {
    for (const parse of [lz77, lexParse, lzrr]) expectSchemeOf(parse(buildIndex(text), model), text);
    expectSchemeOf(literals(text, model), text);
  });

  test("LZ77 and the lex-parse are the greedy parses of their orders", () => {
    for (const text of [...allStrings("ab", 8), ...allStrings("abc", 5)]) {
      const index = buildIndex(text);
      expect(lz77(index, model).size).toBe(naiveGreedySize(text, model, (from, to) => from < to));
      expect(lexParse(index, model).size).toBe(
        naiveGreedySize(text, model, (from, to) => index.isa[from] < index.isa[to]),
      );
    }
  });
});

test("each LZRR phrase is the longest copy that closes no cycle with the phrases before it", () => {
  fc.assert(
    fc.property(anyText, anyModel, (text, model) => {
      const scheme = lzrr(buildIndex(text), model);
      expectSchemeOf(scheme, text);
      const { parents } = naiveForest(scheme);
      for (let phrase = 0; phrase < scheme.size; phrase++) {
        const start = scheme.starts[phrase];
        const longer = Math.max(copyLength(scheme, phrase), model === "classic" ? 1 : 0) + 1;
        for (const source of [...text.keys()].filter((at) => commonPrefix(text, start, at) >= longer)) {
          const trial = parents.map((parent, at) =>
            at < start ? parent : at < start + longer ? source + at - start : -1,
          );
          expect(trial.some((_, at) => at >= start && pathUp(trial, at) === undefined)).toBe(true);
        }
      }
    }),
  );
});

/** The rules of the authors' program, from the definitions. With them, ours gives that program's sizes on twelve real texts. */
function naivePublishedStarts(text: Uint8Array): number[] {
  const { isa } = buildIndex(text);
  const parents = Array.from(text, () => -1);
  const starts = [0];
  for (let start = 0; start < text.length; starts.push(start)) {
    const shared = (source) => commonPrefix(text, start, source);
    const distance = (source) => Math.abs(isa[source] - isa[start]);
    const sources = [...text.keys()]
      .filter((source) => source !== start)
      .sort((a, b) => shared(b) - shared(a) || distance(a) - distance(b) || isa[a] - isa[b]);
    let best = { source: -1, length: 0 };
    for (const source of sources) {
      const trial = [...parents];
      let length = 0;
      for (; length < shared(source); length++) {
        trial[start + length] = source + length;
        if (pathUp(trial, start + length) === undefined) break;
      }
      if (length > best.length) best = { source, length };
    }
    for (let at = 0; at < best.length; at++) parents[start + at] = best.source + at;
    start += Math.max(1, best.length);
  }
  return starts;
}

test("the published LZRR copies single symbols, and tries equal sources by their distance in rank", () => {
  for (const text of [...allStrings("abc", 5), ...[1, 2, 3, 4, 5, 6].map((seed) => babble(300, seed))]) {
    const scheme = publishedLzrr(buildIndex(text), "classic");
    expectSchemeOf(scheme, text);
    expect([...scheme.starts], Buffer.from(text).toString()).toEqual(naivePublishedStarts(text));
  }
});

test("LZRR stops when told to", () => {
  expect(() => lzrr(buildIndex(babble(1000)), "classic", () => true)).toThrow(Stopped);
});
