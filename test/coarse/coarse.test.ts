import fc from "fast-check";
import { expect, test } from "vitest";
import { coarsen, copiesInTokens, copiesOfTokens } from "../../src/coarse/coarse-text.js";
import { partCount } from "../../src/coarse/cuts.js";
import { nameTokens } from "../../src/coarse/names.js";
import { generate } from "../../src/index.js";
import { parseAround } from "../../src/kernel/around-copies.js";
import { lexParse } from "../../src/parse/lex.js";
import { lzrr } from "../../src/parse/lzrr.js";
import { CopyList, copiesOf } from "../../src/scheme/copies.js";
import { verifyOn } from "../../src/scheme/validate.js";
import { buildIndex } from "../../src/suffix/build.js";
import { expectSchemeOf } from "../oracles.js";
import { anyModel, anyText, babble, bytes, EDGE_TEXTS, latin, randomBytes } from "../texts.js";

const tokensOf = (text, { starts, symbols }) =>
  [...symbols].map((_, at) => latin(text.subarray(starts[at], starts[at + 1])));
const ALL_BYTES = Int32Array.from({ length: 256 }, (_, byte) => byte);
const anyCoarseness = fc.integer({ min: 1, max: 3 });

test.each(EDGE_TEXTS)("tokens tile the text, and equal numbers stand for equal bytes: %s", (_, text) => {
  for (const coarseness of [1, 2, 5]) {
    const coarse = coarsen(text, coarseness);
    const tokens = tokensOf(text, coarse);
    expect(tokens.join("")).toBe(latin(text));
    expect(tokens).not.toContain("");
    const spelling = new Map(tokens.map((token, at) => [coarse.symbols[at], token]));
    expect([...coarse.symbols].map((name) => spelling.get(name))).toEqual(tokens);
    expect(spelling.size).toBe(coarse.alphabet);
  }
});

test("tokens whose hashes collide are told apart", () => {
  const symbols = new Int32Array(5).fill(7);
  expect([nameTokens(bytes("abcdabcab"), Int32Array.of(0, 2, 4, 6, 7, 9), symbols), ...symbols]).toEqual([
    3, 0, 1, 0, 2, 0,
  ]);
});

test.each([
  ["prose", babble(30_000)],
  ["Thue-Morse", generate("thue-morse", { order: 15 })],
  ["Fibonacci", generate("fibonacci", { order: 23 })],
])("passes shorten a text about threefold, and cut it alike wherever it stands: %s", (_, text) => {
  const alone = tokensOf(text, coarsen(text, 3, ALL_BYTES));
  expect(alone.length).toBeGreaterThan(text.length / 70);
  expect(alone.length).toBeLessThan(text.length / 12);
  const longer = Uint8Array.from([...randomBytes(777), ...text, ...randomBytes(500)]);
  expect(tokensOf(longer, coarsen(longer, 3, ALL_BYTES)).join("|")).toContain(alone.slice(4, -4).join("|"));
});

test("a run is cut too, and the parts of a long text fall in step", () => {
  expect(coarsen(new Uint8Array(3200), 1)).toMatchObject({ alphabet: 1, symbols: { length: 100 } });
  const period = randomBytes(1000, 4);
  const text = new Uint8Array(4_300_000);
  for (let at = 0; at < text.length; at += period.length) text.set(period, at);
  expect([partCount(text.length, 3), coarsen(text, 3).alphabet]).toEqual([
    2,
    coarsen(text.subarray(0, 5000), 3).alphabet,
  ]);
});

test("the index of tokens sorts them as numbers, also beyond 256", () => {
  const coarse = coarsen(babble(6000), 1);
  expect(coarse.alphabet).toBeGreaterThan(256);
  const suffixes = [...coarse.symbols.keys()].map((at) => String.fromCharCode(...coarse.symbols.subarray(at)));
  expect([...buildIndex(coarse.symbols).sa].map((at) => suffixes[at])).toEqual(suffixes.toSorted());
});

test("copies go from bytes to tokens and back, and a parse around them is a scheme on either side", () => {
  let kept = 0;
  fc.assert(
    fc.property(
      anyText,
      anyModel,
      anyCoarseness,
      fc.constantFrom(lzrr, lexParse),
      (piece, model, coarseness, parse) => {
        const text = Uint8Array.from([...piece, 1, ...piece, ...piece.subarray(3), 2, ...piece]);
        const [index, coarse] = [buildIndex(text), coarsen(text, coarseness)];
        const copies = copiesInTokens(coarse, copiesOf(parse(index, model)));
        const onTokens = parseAround(buildIndex(coarse.symbols), copies, "classic");
        verifyOn(onTokens, coarse.symbols);
        expectSchemeOf(parseAround(index, copiesOfTokens(coarse, copiesOf(onTokens)), "classic"), text);
        kept += copies.starts.length;
      },
    ),
  );
  expect(kept).toBeGreaterThan(50);
});

test("a copy is extended as far as it matches, and no further than it can without a cycle", () => {
  const around = (text, ...copies) => {
    const list = new CopyList();
    for (const copy of copies) list.add(...copy);
    return [...parseAround(buildIndex(bytes(text)), list.finish(), "classic").starts];
  };
  expect(around("abcdef-abcdef", [9, 11, -7])).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 13]);
  expect(around("abcdef-abcdef", [0, 2, 7], [10, 13, -7])).toEqual([0, 2, 3, 4, 5, 6, 7, 8, 9, 13]);
});

test("a scheme of other tokens is refused", () => {
  const [coarse, other] = [coarsen(babble(3000), 1), coarsen(babble(3000), 1)];
  const scheme = lzrr(buildIndex(coarse.symbols), "classic");
  other.symbols[copiesOf(scheme).starts[0]] = other.alphabet;
  expect(() => verifyOn(scheme, other.symbols)).toThrow(/differs from its source/);
});
