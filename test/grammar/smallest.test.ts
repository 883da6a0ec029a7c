import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { proveGrammar, simpleGrammarBound } from "../../src/bound/smallest-grammar.js";
import { grammarFromJson } from "../../src/grammar/json.js";
import { repair } from "../../src/grammar/repair.js";
import { annealGrammar } from "../../src/grammar/smallest.js";
import { expand, generate, grammar } from "../../src/index.js";
import { buildIndex } from "../../src/suffix/build.js";
import { textOf } from "../../src/support/text.js";
import { failure } from "../oracles.js";
import { sample, workspace } from "../shell.js";
import { allStrings, anyText, babble, bytes, EDGE_TEXTS, latin } from "../texts.js";

/** The fewest strings that hold the text, and two parts of each that is longer than a symbol. */
function bruteForceRules(text) {
  let best = 2 * text.length;
  const extend = (strings, done) => {
    if (strings.length >= best) return;
    if (done === strings.length) best = done;
    else if (strings[done].length === 1) extend(strings, done + 1);
    for (let cut = 1; cut < strings[done]?.length; cut++)
      extend([...new Set([...strings, strings[done].slice(0, cut), strings[done].slice(cut)])], done + 1);
  };
  extend([text], 0);
  return best;
}

/** Replays the rules on the text: each must be a most frequent pair, until no pair occurs twice. */
function expectRePair(text) {
  const made = repair(textOf(text));
  expect(latin(expand(made))).toBe(latin(text));
  const symbols = [...new Set(text)];
  let word = Array.from(text, (byte) => symbols.indexOf(byte));
  const replaced = (left, right, rule) => {
    const shorter = [];
    for (let at = 0; at < word.length; at++) {
      const matches = word[at] === left && word[at + 1] === right;
      shorter.push(matches ? rule : word[at]);
      if (matches) at++;
    }
    return shorter;
  };
  for (let rule = symbols.length; ; rule++) {
    const shortest = Math.min(word.length, ...word.slice(1).map((right, at) => replaced(word[at], right, rule).length));
    if (word.length - shortest < 2) {
      expect(made.size).toBe(rule + Math.max(0, word.length - 1));
      return;
    }
    word = replaced(made.rules[4 * rule + 1], made.rules[4 * rule + 2], rule);
    expect(word.length).toBe(shortest);
  }
}

const annealed = (input, steps, seed = 1) => {
  const text = textOf(input);
  const task = { start: repair(text), target: simpleGrammarBound(buildIndex(text.symbols)), seed };
  return annealGrammar(buildIndex(text.symbols), text, task, (taken) => taken / steps);
};

test("RePair always replaces a most frequent pair", () => {
  for (const text of [...allStrings("ab", 10), ...allStrings("abc", 5), babble(200)]) expectRePair(text);
  fc.assert(fc.property(anyText, expectRePair));
});

test.each(EDGE_TEXTS)("RePair's grammar and an annealed one expand to %s", (_, text) => {
  const [first, better] = [repair(textOf(text)), annealed(text, 100_000)];
  expect([latin(expand(first)), latin(expand(better))]).toEqual([latin(text), latin(text)]);
  expect(better.size).toBeLessThanOrEqual(first.size);
});

test("annealing keeps the text, in any unit, and beats RePair on prose", () => {
  fc.assert(
    fc.property(anyText, fc.nat(), (text, seed) => {
      const values = Uint32Array.from(text, (byte) => 2 ** 32 - 1 - 1000 * byte);
      expect(expand(annealed(values, 10_000, seed))).toEqual(values);
    }),
  );
  const text = babble(3000);
  expect(annealed(text, 2e6).size).toBeLessThan(0.97 * repair(textOf(text)).size);
});

test("the integer program finds g of every binary word of up to 10 letters, and its grammar", async () => {
  // Swapping the letters or reversing the word changes nothing, so one word of each such four is enough.
  const reversed = (word) => word.toReversed().map((letter) => (word.at(-1) === 97 ? letter : 195 - letter));
  for (const text of allStrings("ab", 10).filter((word) => word[0] === 97 && latin(word) <= latin(reversed(word)))) {
    const g = bruteForceRules(latin(text));
    const found = await proveGrammar(buildIndex(text), textOf(text), 2 * text.length + 1, () => 60);
    expect([found.lowerBound, found.grammar.size, latin(expand(found.grammar))]).toEqual([g, g, latin(text)]);
    expect(simpleGrammarBound(buildIndex(text))).toBeLessThanOrEqual(g);
  }
});

test.each(["thue-morse", "period-doubling"])("g of the %s words is satcomp's", async (family) => {
  for (let order = 1; order <= 5; order++) {
    const found = await grammar(generate(family, { order }), "smallest", { time: 600 });
    expect([found.grammar.size, found.lowerBound, found.optimal]).toEqual([2 * order + 1, 2 * order + 1, true]);
  }
});

test("one thread proves g too: a run of 15 takes the shortest addition chain, which RePair misses", async () => {
  const text = bytes("a".repeat(15));
  const found = await grammar(text, "smallest", { time: 600, threads: 1 });
  expect([found.grammar.size, found.optimal, (await grammar(text, "repair")).grammar.size]).toEqual([6, true, 7]);
});

test("a collage system is never larger than the run-length grammar", () =>
  fc.assert(
    fc.asyncProperty(anyText, async (text) => {
      const [collage, runLength] = [await grammar(text, "collage"), await grammar(text, "rlslp")];
      expect(collage.grammar.kind).toBe("collage");
      expect(collage.grammar.size).toBeLessThanOrEqual(runLength.grammar.size);
    }),
  ));

test("a stored straight-line program opens, and may have no runs", () => {
  expect(latin(expand(grammarFromJson(readFileSync(sample("grammar-v1-smallest.json")))))).toBe("alabaralalabarda");
  const withRun = { kind: "repair", length: 3, size: 2, rules: Int32Array.of(0, 97, 0, 0, 2, 0, 3, 0) };
  expect(failure(() => expand(withRun))?.message).toMatch(/rule 1/);
});

test("the command says whether g is proven", () => {
  const { json, ok } = workspace({ text: "alabaralalabarda", prose: babble(3000) });
  expect(json("grammar text --kind smallest --time 600 -o rules")).toMatchObject({
    rules: 14,
    lowerBound: 14,
    optimal: true,
  });
  expect([ok("decode rules").stdout, json("show rules").rules]).toEqual(["alabaralalabarda", 14]);
  expect(ok("grammar prose --kind smallest --time 0.01").stdout).toMatch(/g is \d+ to \d+/);
});
