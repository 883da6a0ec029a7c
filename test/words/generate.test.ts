import { expect, test } from "vitest";
import { decode } from "../../src/scheme/validate.js";
import { generate } from "../../src/words/generate.js";
import { plantScheme } from "../../src/words/planted.js";
import { expectSchemeOf } from "../oracles.js";
import { latin } from "../texts.js";

const word = (family, order, options = {}) => latin(generate(family, { order, ...options }));

test("Fibonacci words follow F(k) = F(k − 1) F(k − 2)", () => {
  expect([word("fibonacci", 1), word("fibonacci", 2)]).toEqual(["b", "a"]);
  for (let k = 3; k < 16; k++) expect(word("fibonacci", k)).toBe(word("fibonacci", k - 1) + word("fibonacci", k - 2));
  expect(word("fibonacci", 13)).toHaveLength(233);
});

test.each([
  ["thue-morse", 0, "a"],
  ["thue-morse", 4, "abbabaabbaababba"],
  ["period-doubling", 4, "abaaabababaaabaa"],
  ["paperfolding", 4, "aabaabbaaabbabb"],
  ["tribonacci", 4, "abacabaabacab"],
  ["de-bruijn", 1, "ab"],
  ["de-bruijn", 3, "aaababbbaa"],
])("%s %i", (family, order, letters) => expect(word(family, order)).toBe(letters));

test.each([
  [10, 2],
  [4, 3],
  [2, 256],
])("a de Bruijn word of order %i over %i letters has each substring once", (order, symbols) => {
  const text = word("de-bruijn", order, { symbols });
  expect(text).toHaveLength(symbols ** order + order - 1);
  expect(new Set(Array.from({ length: symbols ** order }, (_, at) => text.slice(at, at + order))).size).toBe(
    symbols ** order,
  );
});

test("a length gives a prefix", () => {
  expect(word("thue-morse", undefined, { length: 11 })).toBe(word("thue-morse", 4).slice(0, 11));
  expect(word("fibonacci", 90, { length: 5 })).toBe("abaab");
});

test.each([
  [0, 1],
  [1, 2],
  [9, 2],
  [10, 11],
  [300, 14],
  [2000, 257],
])("a planted text of %i letters has a scheme of its %i symbols", (length, symbols) => {
  for (let seed = 0; seed < 5; seed++) {
    const scheme = plantScheme(length, symbols, seed);
    const text = generate("planted", { length, symbols, seed });
    expectSchemeOf(scheme, text);
    expect([text.length, new Set(text).size + 1, scheme.size]).toEqual([length, symbols, symbols]);
  }
});

test("the seed decides a planted text", () => {
  expect(decode(plantScheme(300, 14, 1))).not.toEqual(decode(plantScheme(300, 14, 2)));
});

test.each([
  ["fibonaci", { order: 3 }, /family must be fibonacci/],
  ["fibonacci", {}, /needs an order/],
  ["fibonacci", { order: 0 }, /at least 1/],
  ["fibonacci", { order: 60 }, /above the limit/],
  ["fibonacci", { order: 5, symbols: 3 }, /takes no symbols/],
  ["planted", { length: 5 }, /needs a length and/],
  ["planted", { length: 5, symbols: 7 }, /from 2 to 6/],
])("%s %j is refused", (family, options, message) => expect(() => generate(family, options)).toThrow(message));
