import fc from "fast-check";
import { expect, test } from "vitest";
import { buildIndex, fillBy, indexStages, pieceTablesFor } from "../../src/suffix/build.js";
import { MinTree } from "../../src/suffix/min-tree.js";
import { sortSuffixes } from "../../src/suffix/suffix-array.js";
import { allocateIndex, TextIndex } from "../../src/suffix/text-index.js";
import { commonPrefix, naiveSuffixArray, occurrences } from "../oracles.js";
import { allStrings, anyText, babble, bytes, EDGE_TEXTS, pangenome, randomBytes } from "../texts.js";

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

function indexInParts(text, threads, share?) {
  const buffers = allocateIndex(text);
  const [index, tables] = [new TextIndex(buffers), pieceTablesFor(buffers, share)];
  if (tables === undefined) sortSuffixes(text, index.sa);
  for (const { run, divisible } of indexStages(tables)) {
    const parts = divisible ? threads : 1;
    const cut = (part) => Math.floor((text.length * part) / parts);
    for (let part = parts - 1; part >= 0; part--) run(index, cut(part), cut(part + 1), tables);
  }
  return { index, tables };
}

test("stages cut into parts give the same index", () => {
  fc.assert(
    fc.property(anyText, fc.integer({ min: 1, max: 5 }), (text, threads) =>
      expectIndexOf(text, indexInParts(text, threads).index),
    ),
  );
});

test("the pieces of a text give the index that induced sorting gives, in any parts and for any symbols", () => {
  const collections = fc
    .tuple(fc.integer({ min: 5, max: 300 }), fc.integer({ min: 1, max: 12 }), fc.nat(1000), fc.nat(40))
    .map(([length, count, seed, cut]) => pangenome(length, count, seed).subarray(Math.min(cut, length - 1)));
  const texts = fc.oneof(
    anyText.filter(({ length }) => length > 0),
    collections,
    collections.map((text) => Int32Array.from(text, (base) => base ** 2)),
  );
  let manyPieces = 0;
  fc.assert(
    fc.property(texts, fc.integer({ min: 1, max: 5 }), (text, threads) => {
      const [{ index, tables }, expected] = [indexInParts(text, threads, 20), buildIndex(text)];
      manyPieces += Number(tables.ranks.length > tables.windows.length);
      for (const part of ["sa", "isa", "lcp"]) expect(index[part], part).toEqual(expected[part]);
      const reaches = (each) => Array.from({ length: text.length + 1 }, (_, position) => each.reach(position));
      expect(reaches(index)).toEqual(reaches(expected));
    }),
    { numRuns: 400 },
  );
  expect(manyPieces).toBeGreaterThan(100);
});

test("only a very repetitive text is indexed from its pieces", () => {
  const runs = new Uint8Array(2 ** 20).fill(7);
  for (const text of [randomBytes(2 ** 20, 4), runs]) expect(pieceTablesFor(allocateIndex(text))).toBeUndefined();
  const buffers = allocateIndex(pangenome(8000, 140));
  const [byPieces, byInduction] = [
    fillBy(buffers, pieceTablesFor(buffers)),
    fillBy(allocateIndex(buffers.text), undefined),
  ];
  expect(pieceTablesFor(buffers).dictionary.text.length).toBeLessThan(buffers.text.length / 10);
  for (const part of ["sa", "lcp"])
    expect(Buffer.compare(Buffer.from(byPieces.buffers[part]), Buffer.from(byInduction.buffers[part]))).toBe(0);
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
