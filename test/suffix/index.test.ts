import fc from "fast-check";
import { expect, test } from "vitest";
import { buildIndex, INDEX_STAGES } from "../../src/suffix/build.js";
import { MinTree } from "../../src/suffix/min-tree.js";
import { allocateIndex, TextIndex } from "../../src/suffix/text-index.js";
import { commonPrefix, naiveSuffixArray, occurrences } from "../oracles.js";
import { allStrings, anyText, babble, bytes, EDGE_TEXTS, randomBytes } from "../texts.js";

function expectIndexOf(text, index = buildIndex(text)) {
  const sa = naiveSuffixArray(text);
  const lcp = [...sa.map((position, rank) => (rank > 0 ? commonPrefix(text, position, sa[rank - 1]) : 0)), 0];
  expect([...index.sa]).toEqual(sa);
  expect(sa.map((position) => index.isa[position])).toEqual([...sa.keys()]);
  expect([...index.lcp]).toEqual(lcp);
  expect(sa.map((position) => index.reach(position) - position)).toEqual(
    sa.map((_, r) => Math.max(lcp[r], lcp[r + 1])),
  );
  expect(index.reach(text.length)).toBe(text.length);
}

test("every short string", () => {
  for (const text of [...allStrings("ab", 10), ...allStrings("\0b\xff", 6)]) expectIndexOf(text);
});

test.each(EDGE_TEXTS)("%s", (_, text) => expectIndexOf(text));

test("texts longer than a batch of the sorter", () => {
  for (const text of [babble(20_000), randomBytes(20_000, 2), randomBytes(9000), bytes("ba".repeat(2100))])
    expectIndexOf(text);
});

test("a reach that leaps by more than a byte holds", () => {
  const block = randomBytes(700);
  expectIndexOf(Uint8Array.from([...randomBytes(45, 256, 2), ...block, ...randomBytes(9, 256, 3), ...block]));
});

test("stages cut into parts give the same index", () => {
  fc.assert(
    fc.property(anyText, fc.integer({ min: 1, max: 5 }), (text, threads) => {
      const index = new TextIndex(allocateIndex(text));
      for (const { run, divisible } of INDEX_STAGES) {
        const parts = divisible ? threads : 1;
        const cut = (part) => Math.floor((text.length * part) / parts);
        for (let part = parts - 1; part >= 0; part--) run(index, cut(part), cut(part + 1));
      }
      expectIndexOf(text, index);
    }),
  );
});

test("a range holds exactly the occurrences", () => {
  fc.assert(
    fc.property(anyText, fc.nat(), fc.nat(), (text, a, b) => {
      fc.pre(text.length > 0);
      const start = a % text.length;
      const length = 1 + (b % Math.min(9, text.length - start));
      const index = buildIndex(text);
      const range = index.sa.slice(
        index.rangeStart(index.isa[start], length),
        index.rangeEnd(index.isa[start], length),
      );
      expect([...range.sort()]).toEqual(occurrences(text, start, length));
    }),
  );
});

test.each([1, 16, 17, 256, 257, 4096, 5000])("a tree of minima over %i values answers as a scan does", (count) => {
  const values = Int32Array.from(randomBytes(count), (byte, at) => byte * 50 + (at % 50));
  const tree = MinTree.over(values);
  fc.assert(
    fc.property(fc.nat(count - 1), fc.nat(count - 1), fc.oneof(fc.nat(30), fc.nat(12_800)), (from, other, limit) => {
      const next = values.findIndex((value, at) => at >= from && value < limit);
      const [low, high] = [Math.min(from, other), Math.max(from, other) + 1];
      expect(tree.previousBelow(from, limit)).toBe(values.findLastIndex((value, at) => at <= from && value < limit));
      expect(tree.nextBelow(from, limit)).toBe(next < 0 ? count : next);
      expect(tree.minimum(low, high)).toBe(Math.min(...values.subarray(low, high)));
    }),
  );
});

test("a shared text is not copied", () => {
  const text = new Uint8Array(new SharedArrayBuffer(5));
  expect(allocateIndex(text).text.buffer).toBe(text.buffer);
  expect(allocateIndex(text.subarray(1)).text.byteLength).toBe(4);
});
