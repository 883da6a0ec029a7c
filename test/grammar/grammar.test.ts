import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { RuleList } from "../../src/grammar/grammar.js";
import { grammarFromJson } from "../../src/grammar/json.js";
import { parseRound } from "../../src/grammar/rlslp.js";
import { grammarScheme } from "../../src/grammar/to-scheme.js";
import { expand, grammar, parse } from "../../src/index.js";
import { textOf } from "../../src/support/text.js";
import { expectSchemeOf, failure } from "../oracles.js";
import { sample, workspace } from "../shell.js";
import { allStrings, anyText, bytes, EDGE_TEXTS, latin, randomBytes } from "../texts.js";

function naiveExpand({ rules, size }) {
  const strings = [];
  for (let rule = 0; rule < size; rule++) {
    const [operation, a, b, c] = rules.subarray(4 * rule);
    strings.push(
      [
        () => String.fromCharCode(a),
        () => strings[a] + strings[b],
        () => strings[a].repeat(b),
        () => strings[a].slice(b, b + c),
      ][operation](),
    );
  }
  return strings.at(-1) ?? "";
}

async function expectTheorems(text) {
  const z = (await parse(text, "lz77")).size;
  const [rlslp, collage] = await Promise.all([grammar(text, "rlslp"), grammar(text, "collage")]);
  for (const made of [rlslp, collage]) {
    expect([naiveExpand(made.grammar), latin(expand(made.grammar))]).toEqual([latin(text), latin(text)]);
    expect(made.scheme.size).toBeLessThanOrEqual(made.grammar.size);
  }
  expect(rlslp.scheme.sources.filter((source, at) => source >= rlslp.scheme.starts[at])).toEqual(new Int32Array());
  expect(z).toBeLessThanOrEqual(rlslp.scheme.size);
  expect(collage.grammar.size).toBeLessThanOrEqual(4 * z);
}

test("Theorems 5, 30 and 31 hold on every short string and on random ones", async () => {
  for (const text of [...allStrings("ab", 8), ...allStrings("abc", 4)]) await expectTheorems(text);
  await fc.assert(fc.asyncProperty(anyText, expectTheorems));
});

test.each(EDGE_TEXTS)("they hold on %s", (_, text) => expectTheorems(text));

test("a Sturmian word, whose every phrase overlaps its source and ends inside a period, keeps to 4z", () => {
  let [older, word] = ["b", "a"];
  for (let level = 0; level < 11; level++) [older, word] = [word, word.repeat(3) + older];
  return expectTheorems(bytes(word));
});

test("a round shortens a word by a quarter (Lemma 1)", () => {
  fc.assert(
    fc.property(anyText, (text) => {
      const rules = new RuleList(textOf(text));
      expect(
        parseRound(
          Int32Array.from(text, (byte) => rules.symbol(byte)),
          rules,
        ).length,
      ).toBeLessThanOrEqual((3 * text.length + 1) / 4);
    }),
  );
});

test("a run takes two rules, and a chain of 100,000 rules no stack", async () => {
  expect((await grammar("a".repeat(100_000))).grammar.size).toBe(2);
  const text = randomBytes(200_000);
  const made = await grammar(text, "collage");
  expect(made.grammar.size).toBeGreaterThan(100_000);
  expect(Buffer.compare(expand(made.grammar), text)).toBe(0);
});

test("the paper's internal collage system gives the paper's scheme", () => {
  const made = grammarFromJson(readFileSync(sample("grammar-v1.json")));
  const scheme = grammarScheme(made);
  expectSchemeOf(scheme, bytes("alabaralalabarda$"));
  expect([...scheme.starts]).toEqual([0, 6, 7, 8, 10, 11, 12, 13, 14, 15, 16, 17]);
  expect(scheme.sources[0]).toBe(8);
});

test.each([
  [[1, 0, 0, 0], 2, /rule 0/],
  [[0, 97, 0, 0, 2, 0, 2e9, 0], 1, /rule 1/],
  [[0, 97, 0, 0, 3, 0, 1, 1], 1, /rule 1/],
  [[0, 97, 0, 0], 2, /expand to 1/],
  [[0, 97, 0, 0, 2, 0, 5, 0, 3, 1, 0, 4], 4, /not internal/],
])("the rules %j are refused", (rules, length, message) => {
  expect(
    failure(() => expand({ kind: "collage", length, size: rules.length / 4, rules: Int32Array.from(rules) }))?.message,
  ).toMatch(message);
});

test.each(["rlslp", "collage"])("a %s file decodes, and its scheme starts a search", (kind) => {
  const { json, ok } = workspace({ text: "alabaralalabarda" });
  const { rules, size } = json(`grammar text --kind ${kind} -o rules --scheme scheme --model terminated`);
  expect([ok("decode rules").stdout, json("verify rules text").rules]).toEqual(["alabaralalabarda", rules]);
  expect(json("search text --start scheme --steps 0 --no-save")).toMatchObject({ model: "terminated", size });
});
