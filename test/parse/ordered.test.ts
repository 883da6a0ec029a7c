import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { generate, measure, parse } from "../../src/index.js";
import { PARSES } from "../../src/parse/methods.js";
import { inducedOrder, orderedParse } from "../../src/parse/ordered.js";
import { buildIndex } from "../../src/suffix/build.js";
import { chainOn } from "../anneal/fixture.js";
import {
  commonPrefix,
  expectSchemeOf,
  naiveForest,
  naiveGreedySize,
  naiveSuffixArray,
  schemeFrom,
} from "../oracles.js";
import { workspace } from "../shell.js";
import { allStrings, anyModel, anyText, babble, bytes, EDGE_TEXTS, latin, MODELS } from "../texts.js";

const SHORT = [...allStrings("ab", 8), ...allStrings("abc", 5)];
const ALABAR = bytes("alabaralalabarda");
const cuts = (scheme, text) =>
  [...scheme.sources.keys()].map((at) => latin(text.subarray(scheme.starts[at], scheme.starts[at + 1]))).join("|");

function naiveRuns(text) {
  const bwt = [text.length, ...naiveSuffixArray(text)].map((position) => text[position - 1] ?? -1);
  return bwt.filter((symbol, at) => symbol !== bwt[at - 1]).length;
}

describe("the paper's alabaralalabarda$, without the $", () => {
  test.each([
    ["lz77", "a|l|a|b|a|r|ala|labar|d|a"],
    ["lz77-no-overlap", "a|l|a|b|a|r|ala|labar|d|a"],
    ["lex", "a|l|a|b|a|r|ala|labar|d|a"],
    ["bwt", "a|l|a|b|a|r|a|l|alaba|r|d|a"],
  ])("%s", async (method, phrases) => expect(cuts(await parse(ALABAR, method), ALABAR)).toBe(phrases));

  test("the lex-parse copies from where the paper says", async () => {
    expect(naiveForest(await parse(ALABAR, "lex")).parents.slice(6, 14)).toEqual([8, 9, 10, 1, 2, 3, 4, 5]);
  });

  test("r is 10, and the scheme of 10 phrases is ordered under the order that it induces", async () => {
    const explicit = (letters) => [...bytes(letters)].map((byte) => [-1, byte]);
    const scheme = schemeFrom("classic", [
      [6, 3],
      ...explicit("b"),
      [2, 1],
      ...explicit("ral"),
      [0, 6],
      ...explicit("d"),
      [10, 1],
    ]);
    expectSchemeOf(scheme, ALABAR);
    expect((await parse(ALABAR, "ordered", { order: scheme })).size).toBe(9);
    expect(await measure(ALABAR)).toMatchObject({ r: 10, z: 10, zNoOverlap: 10, v: 10, sigma: 5 });
  });
});

describe.each(MODELS)("%s", (model) => {
  test.each(EDGE_TEXTS)("every parse decodes to %s", (_, text) => {
    for (const method of Object.values(PARSES)) expectSchemeOf(method(buildIndex(text), model), text);
  });

  test("LZ77 without overlaps and the BWT scheme agree with naive versions", () => {
    for (const text of SHORT) {
      const index = buildIndex(text);
      expect(PARSES["lz77-no-overlap"](index, model).size).toBe(
        naiveGreedySize(text, model, (from, _, start) => from < start),
      );
      const scheme = PARSES.bwt(index, model);
      expectSchemeOf(scheme, text);
      if (model === "terminated") expect(scheme.size).toBe(naiveRuns(text));
    }
  });
});

test("lcpcomp can be had by always taking a longest remaining entry", () => {
  fc.assert(
    fc.property(anyText, (text) => {
      const sa = naiveSuffixArray(text);
      const lengths = [...text.keys()].map((position) =>
        sa[0] === position ? 0 : commonPrefix(text, position, sa[sa.indexOf(position) - 1]),
      );
      const { starts, sources } = PARSES.lcpcomp(buildIndex(text), "classic");
      const copies = [...sources.keys()]
        .filter((at) => sources[at] >= 0)
        .map((at) => [starts[at], starts[at + 1] - starts[at]]);
      while (Math.max(...lengths) >= 2) {
        const longest = Math.max(...lengths);
        // Of equal entries, any may come first, as long as it leaves the others of the result whole.
        const [start] = copies.splice(
          copies.findIndex(([at, length]) => length === longest && lengths[at] === longest) >>> 0,
          1,
        )[0];
        for (const at of lengths.keys())
          lengths[at] = at < start ? Math.min(lengths[at], start - at) : at < start + longest ? 0 : lengths[at];
      }
      expect(copies).toEqual([]);
    }),
  );
});

test("the ordered parse is the greedy one under any order, extensible or not", () => {
  fc.assert(
    fc.property(anyText, anyModel, fc.array(fc.nat(), { minLength: 1 }), fc.nat(3), (text, model, keys, kind) => {
      const positions = [...text.keys()];
      const shuffled = positions.toSorted((a, b) => keys[a % keys.length] - keys[b % keys.length]);
      const order = [shuffled, positions.toReversed(), naiveSuffixArray(text), naiveSuffixArray(text).reverse()][kind];
      // A limit of 0 lets only the algorithm for extensible orders run.
      const scheme = orderedParse(buildIndex(text), model, order, kind === 0 ? 1e6 : 0);
      expectSchemeOf(scheme, text);
      expect(scheme.size).toBe(naiveGreedySize(text, model, (from, to) => order.indexOf(from) < order.indexOf(to)));
    }),
  );
});

test("any scheme, parsed again under its order, comes out no larger (Lemma 15)", () => {
  fc.assert(
    fc.property(anyText, anyModel, (text, model) => {
      const chain = chainOn(text, { model });
      chain.run(300, 1);
      const { scheme } = chain.state();
      expect(orderedParse(buildIndex(text), model, inducedOrder(scheme)).size).toBeLessThanOrEqual(scheme.size);
    }),
  );
});

test("the theorems hold between the measures", async () => {
  await fc.assert(
    fc.asyncProperty(anyText, async (text) => {
      const { delta, z, zNoOverlap, v, r, lcpcomp, lzrr } = await measure(text);
      const bwt = (await parse(text, "bwt")).size;
      expect(r).toBe(naiveRuns(text));
      expect([v <= bwt, bwt <= 2 * r, v <= lcpcomp, z <= zNoOverlap, delta <= Math.min(z, v, lzrr)]).not.toContain(
        false,
      );
    }),
  );
});

test("entropies agree with counting", async () => {
  await fc.assert(
    fc.asyncProperty(anyText, async (text) => {
      const string = latin(text);
      const counted = (k) => {
        const grams = [...text.keys()].slice(k).map((at) => string.slice(at - k, at + 1));
        const surprise = (gram) =>
          Math.log2(
            grams.filter((other) => other.startsWith(gram.slice(0, k))).length /
              grams.filter((other) => other === gram).length,
          );
        return grams.reduce((sum, gram) => sum + surprise(gram), 0) / (text.length || 1);
      };
      const found = await measure(text, { only: ["h0", "h1", "h2", "h3"] });
      for (const k of [0, 1, 2, 3]) expect(found[`h${k}`]).toBeCloseTo(counted(k), 9);
    }),
  );
});

test("Fibonacci words have the 4 phrases of Lemma 35, v = 4 if even, and a growing v if odd (Theorem 28)", async () => {
  for (let k = 9; k <= 16; k++) {
    const [text, ...earlier] = [0, 1, 2].map((back) => generate("fibonacci", { order: k - back }));
    const [f1, f2] = earlier.map(({ length }) => length);
    expectSchemeOf(
      schemeFrom("classic", [
        [f2, f1 - 2],
        [-1, text[f1 - 2]],
        [-1, text[f1 - 1]],
        [f2, f2],
      ]),
      text,
    );
    expect((await measure(text, { only: ["v"] })).v).toBe(k % 2 === 0 ? 4 : 5 + (k - 7) / 2);
  }
});

test.each([4, 5, 7, 100])("the family of Lemma 29 with σ = %i", async (sigma) => {
  expect(await measure(generate("lemma-29", { order: sigma }))).toMatchObject({
    length: 3 * sigma ** 2,
    z: 3 * sigma - 1,
    v: 5 * sigma - 5,
  });
});

test("edits stay as rare as asked in copies of the base, and add up in copies of copies", () => {
  const base = babble(20_000);
  const edited = (options) =>
    generate("copies", { order: 6, base, rate: 0.01, ...options })
      .subarray(-20_000)
      .filter((byte, at) => byte !== base[at]).length;
  expect(Math.abs(edited({}) - 200)).toBeLessThan(45);
  expect(Math.abs(edited({ cumulative: true }) - 980)).toBeLessThan(100);
  expect([edited({ rate: 0 }), edited({ rate: 1 })]).toEqual([0, 20_000]);
});

test("threads, a choice of measures and reversal give what a plain run gives", async () => {
  const text = babble(600_000);
  const [all, few, reversed] = await Promise.all([
    measure(text),
    measure(text, { only: ["r"], threads: 1 }),
    measure(text.toReversed(), { only: ["z", "h1"], reverse: true }),
  ]);
  expect([few, reversed]).toEqual([
    { length: 600_000, r: all.r },
    { length: 600_000, z: all.z, h1: all.h1 },
  ]);
  expect(all.lzrr).toBe(PARSES.lzrr(buildIndex(text), "classic").size);
});

test("the commands parse, measure and start a search", () => {
  const { json, ok, fails } = workspace({
    text: ALABAR,
    "=x": "aaaa",
    order: `${[...ALABAR.keys()].reverse().join("\r\n")}`,
    short: "1 0",
    mixed: "[1,0,2,3]",
  });
  const size = naiveGreedySize(ALABAR, "terminated", (from, to) => from > to);
  expect(json("parse text --method ordered --order order --model terminated -o out")).toMatchObject({
    model: "terminated",
    size,
  });
  expect(json("search text --start out --steps 0 --no-save").start.size).toBe(size);
  expect(json("measure text =x")).toMatchObject([
    { file: "text", deltaFraction: "5/1" },
    { z: 2, zNoOverlap: 3 },
  ]);
  expect(ok("measure =x --only z-no-overlap,R --csv -").stdout).toBe("file,length,zNoOverlap,r\n'=x,4,3,2\n");
  fails("parse text --method ordered --order short", 2, /lists 2 positions, and the text has 16/);
  fails("parse =x --method ordered --order mixed --limit 3", 1, /not extensible.*limited to 3 symbols/);
  fails("measure text --only zz", 2, /zNoOverlap/);
});
