import fc from "fast-check";
import { expect, test } from "vitest";
import * as bimacro from "../../src/index.js";
import { textOf } from "../../src/support/text.js";
import { searchOn, withThresholds } from "../engine/fixture.js";
import { bruteForceSize, expectSchemeOf, naiveGreedySize, naiveHeight, naiveSuffixArray } from "../oracles.js";
import { anyModel, babble, history, latin, MODELS, pangenome } from "../texts.js";

const { decode, listPhrases, measure, parse, search, verify } = bimacro;
const TOP = 2 ** 32 - 1;

/** Distinct values, more than a byte holds, and then copies of earlier stretches. */
const anyWide = fc
  .tuple(
    fc.uniqueArray(fc.integer({ min: 0, max: TOP }), { minLength: 257, maxLength: 270 }),
    fc.array(fc.tuple(fc.nat(), fc.nat(20)), { maxLength: 8 }),
  )
  .map(([text, copies]) => {
    for (const [from, length] of copies)
      for (let i = 0, at = from % text.length; i < length; i++) text.push(text[at++]);
    return Uint32Array.from(text);
  });

const renamed = (bytes) => Uint32Array.from(bytes, (byte) => TOP - (255 - byte) * 16_000_001);

function wordsOf(bytes) {
  const numbers = new Map();
  return latin(bytes)
    .split(" ")
    .map((word) => numbers.get(word) ?? numbers.set(word, 7 * numbers.size).get(word));
}

function naiveEntropy(text, order) {
  const counts = (length) => {
    const seen = new Map();
    for (let at = order; at < text.length; at++) {
      const key = text.subarray(at - order, at - order + length).join();
      seen.set(key, (seen.get(key) ?? 0) + 1);
    }
    return [...seen.values()].reduce((sum, count) => sum + count * Math.log2(count), 0);
  };
  return (counts(order) - counts(order + 1)) / text.length;
}

test("every measure of a wide text is that of its oracle", async () => {
  await fc.assert(
    fc.asyncProperty(anyWide, async (text) => {
      const sa = naiveSuffixArray(text);
      const ranks = [...text.keys()].map((at) => sa.indexOf(at));
      const bwt = [text.length, ...sa].map((at) => text[at - 1] ?? -1);
      const distinct = (length) =>
        new Set(sa.filter((at) => at + length <= text.length).map((at) => text.subarray(at, at + length).join())).size;
      const found = await measure(text);
      expect(found).toMatchObject({
        length: text.length,
        sigma: new Set(text).size,
        delta: Math.max(...[1, 2, 3].map((length) => distinct(length) / length)),
        z: naiveGreedySize(text, "classic", (source, at) => source < at),
        zNoOverlap: naiveGreedySize(text, "classic", (source, _, start) => source < start),
        v: naiveGreedySize(text, "classic", (source, at) => ranks[source] < ranks[at]),
        r: bwt.filter((symbol, at) => symbol !== bwt[at - 1]).length,
      });
      for (const order of [0, 1, 2, 3]) expect(found[`h${order}`]).toBeCloseTo(naiveEntropy(text, order), 9);
      for (const method of ["lcpcomp", "lzrr"]) expect((await parse(text, method)).size).toBe(found[method]);
    }),
    { numRuns: 8 },
  );
});

test("every parse and grammar of a wide text gives it back", async () => {
  await fc.assert(
    fc.asyncProperty(anyWide, anyModel, async (text, model) => {
      for (const method of ["lz77", "lz77-no-overlap", "lex", "bwt", "lcpcomp", "lzrr"]) {
        const scheme = await parse(text, method, { model });
        expectSchemeOf(scheme, text);
        expect(decode(scheme)).toEqual(text);
        expect(bimacro.openReader(scheme).slice(200, 257)).toEqual(text.subarray(200, 257));
        verify(listPhrases(bimacro.convertModel(scheme, "classic")), text);
      }
      for (const kind of ["rlslp", "collage"])
        expect(bimacro.expand((await bimacro.grammar(text, kind)).grammar)).toEqual(text);
    }),
    { numRuns: 8 },
  );
});

test.each(MODELS)("b of a few numbers is that of brute force, with a certificate: %s", async (model) => {
  const text = [TOP, 0, TOP, TOP, 0, TOP, 0, 300];
  const { size, optimal, scheme, certificate } = await bimacro.solve(text, { model });
  expect({ size, optimal, unit: certificate.unit }).toEqual({
    size: bruteForceSize(text, model),
    optimal: true,
    unit: "number",
  });
  expectSchemeOf(scheme, text);
  bimacro.verifyCertificate(certificate, Uint32Array.from(text));
  expect(() => bimacro.verifyCertificate(certificate, text.with(7, 301))).toThrow("another text");
});

test("a text of nothing but distinct numbers has a phrase for each", async () => {
  const text = Uint32Array.from({ length: 70_000 }, (_, at) => Math.imul(at, 0x9e3779b1));
  expect(await search(text, { steps: 100, threads: 1 })).toMatchObject({ size: 70_000, optimal: true });
});

test.each([
  ["prose", babble(4000), {}],
  ["a pangenome", pangenome(1500, 60), {}],
  ["a history under a limit", history(3000, 30), { maxHeight: 5, model: "terminated" }],
])("renamed bytes get the same phrases: %s", async (_, bytes, settings) => {
  withThresholds({ kernel: { leastSaved: 0 }, tokens: { fewest: 2000 }, levels: { overhead: 0 } });
  const counted = { steps: 1500, chains: 1, bound: false, ...settings };
  const [{ scheme: narrow }, { scheme: wide }] = [
    await searchOn(bytes, counted),
    await searchOn(textOf(renamed(bytes)), counted),
  ];
  expect([wide.starts, wide.sources]).toEqual([narrow.starts, narrow.sources]);
  expect(decode(wide)).toEqual(renamed(bytes));
});

test.each([{}, { model: "terminated" }, { maxHeight: 4 }])("words get a kernel and a bound: %j", async (settings) => {
  withThresholds({ kernel: { leastSaved: 0 } });
  const text = wordsOf(history(12_000, 30)).map((word, at, words) => word + 10_000 * words[at - 1] || 0);
  const wide = textOf(text);
  expect(wide.alphabet).toBeGreaterThan(256);
  const { scheme, kernel, size, z, lowerBound } = await searchOn(wide, { steps: 2000, kernel: "on", ...settings });
  expect(decode(scheme).join()).toBe(text.join());
  expect(kernel.length).toBeLessThan(text.length / 2);
  expect(lowerBound).toBeGreaterThanOrEqual(wide.alphabet);
  if (settings.maxHeight) expect(naiveHeight(scheme)).toBeLessThanOrEqual(4);
  else expect(size).toBeLessThanOrEqual(z);
});

test("the kind of array names the unit, and comes back", async () => {
  const schemes = await Promise.all(
    [Uint16Array.of(1, 9, 1), Uint32Array.of(1, 9, 1), [1, 9, 1]].map((text) => parse(text, "lz77")),
  );
  expect(schemes.map(({ unit }) => unit)).toEqual(["u16", "u32", "number"]);
  expect(schemes.map((scheme) => decode(scheme))).toEqual([
    Uint16Array.of(1, 9, 1),
    Uint32Array.of(1, 9, 1),
    Uint32Array.of(1, 9, 1),
  ]);
  verify(schemes[0], [1, 9, 1]);
  verify(schemes[2], "1, 9, 1");
  verify(await parse(Uint8Array.of(1, 9, 1), "lz77"), [1, 9, 1]);
  expect(() => verify(schemes[0], [1, 9 + 2 ** 16, 1])).toThrow("another text");
  expect((await bimacro.sweep([1, 9, 1], { seeds: [1], steps: 1 })).schemes[0].scheme).toEqual(schemes[2]);
});

test.each([-1, 0.5, 2 ** 32, "7", Number.NaN, undefined])("an array with %s is refused by its place", async (item) => {
  await expect(measure([1, item])).rejects.toMatchObject({
    code: "BAD_OPTION",
    message: expect.stringContaining("item 1 of a text"),
  });
});

test("compress takes only bytes", async () => {
  await expect(bimacro.compress([1, 2])).rejects.toThrow("compress takes bytes, and this is a text of numbers");
  const scheme = await parse([1, 2], "lz77");
  await expect(bimacro.compress(Uint8Array.of(1, 2), { scheme })).rejects.toThrow("it is in the unit number");
});
