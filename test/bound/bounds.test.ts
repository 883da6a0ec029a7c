import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { attractorOf, missedSubstrings } from "../../src/bound/attractor/positions.js";
import { smallAttractor } from "../../src/bound/attractor/small-attractor.js";
import { weightedBound } from "../../src/bound/certificate.js";
import { certificateFromJson } from "../../src/bound/certificate-json.js";
import { takeCensus } from "../../src/bound/hitting-set/census.js";
import { forEachColumn } from "../../src/bound/hitting-set/cover.js";
import { alone } from "../../src/bound/hitting-set/jobs.js";
import { visitMinimal } from "../../src/bound/hitting-set/minimal-substrings.js";
import { buildCover, Problem } from "../../src/bound/hitting-set/problem.js";
import { simpleBound } from "../../src/bound/simple-bounds.js";
import { attractor, bound, generate, search, verifyCertificate } from "../../src/index.js";
import { lzrr } from "../../src/parse/lzrr.js";
import { buildIndex } from "../../src/suffix/build.js";
import { chainOn } from "../anneal/fixture.js";
import { bruteForceSize, failure, occurrences } from "../oracles.js";
import { sample, workspace } from "../shell.js";
import { allStrings, anyModel, anyText, babble, bytes, latin, MODELS, randomBytes } from "../texts.js";

const TEAM = alone(() => false);
const specOf = ({ buffers, length }, model, mostOccurrences = length) => ({
  index: buffers,
  model,
  mostOccurrences,
  longest: length,
});

async function relaxed(spec, estimate = 1) {
  const problem = await Problem.build(TEAM, spec, estimate);
  return (await problem.solve(() => problem.passes >= 32)).size;
}

/** Renaming the letters changes nothing, so those that come first stand for the rest. */
const SHORT = [
  ...allStrings("ab", 10),
  ...allStrings("abc", 7).filter((text) => /^a+b[ab]*c/.test(latin(text))),
].filter((text) => text[0] !== 98);

function substringsOf(text) {
  return [...text.keys()].flatMap((start) => Array.from({ length: text.length - start }, (_, at) => [start, at + 1]));
}

function isAttractor(text, positions) {
  const isHit = ([start, length]) =>
    occurrences(text, start, length).some((at) =>
      positions.some((position) => position >= at && position < at + length),
    );
  return substringsOf(text).every(isHit);
}

test.each(MODELS)("on every short string no %s bound is above the optimum, and the search finds it", async (model) => {
  let tight = 0;
  for (const text of SHORT) {
    const index = buildIndex(text);
    const optimum = bruteForceSize(text, model);
    const proven = await relaxed(specOf(index, model));
    expect(Math.max(simpleBound(index, model).size, proven), latin(text)).toBeLessThanOrEqual(optimum);
    tight += Number(proven === optimum);
    const chain = chainOn(text, { model });
    chain.run(50_000, 0.35, optimum);
    expect(chain.bestCost, latin(text)).toBe(optimum);
  }
  expect(tight).toBeGreaterThan(SHORT.length / 20);
});

test("the minimal substrings are those of the definition, wherever their ranks are divided", () => {
  fc.assert(
    fc.property(anyText, anyModel, fc.integer({ min: 1, max: 45 }), fc.nat(), (whole, model, most, cut) => {
      const shortest = model === "classic" ? 2 : 1;
      const text = whole.subarray(0, 45);
      const count = (start, length) => occurrences(text, start, length).length;
      const isMinimal = ([start, length]) =>
        length === shortest ||
        (length > shortest && count(start, length) < Math.min(count(start + 1, length - 1), count(start, length - 1)));
      const spell = ([start, length]) => latin(text.subarray(start, start + length));
      const index = buildIndex(text);
      const listed = [];
      const middle = cut % (text.length + 1);
      for (const [from, to] of [
        [0, middle],
        [middle, text.length],
      ])
        visitMinimal(index, specOf(index, model, most), from, to, (first, _, length) =>
          listed.push(spell([index.sa[first], length])),
        );
      const wanted = substringsOf(text).filter((each) => isMinimal(each) && count(...each) <= most);
      expect(listed.sort()).toEqual([...new Set(wanted.map(spell))].sort());
    }),
  );
});

test("every position that is left out hits no more than some column", async () => {
  await fc.assert(
    fc.asyncProperty(anyText, anyModel, fc.integer({ min: 1, max: 30 }), async (text, model, most) => {
      const rowsByColumn = async (everyPosition) => {
        const cover = await buildCover(TEAM, specOf(buildIndex(text), model, most), everyPosition);
        const sets = Array.from(cover.positions, () => new Set());
        for (let row = 0; row < cover.rows; row++) forEachColumn(cover, row, (column) => sets[column].add(row));
        return sets;
      };
      const [kept, all] = [await rowsByColumn(false), await rowsByColumn(true)];
      expect(
        all.filter((rows) => rows.size > 0 && !kept.some((column) => [...rows].every((row) => column.has(row)))),
      ).toEqual([]);
    }),
  );
});

test("a sample foretells the size of a problem, and the rarest substrings prove most", async () => {
  const index = buildIndex(babble(150_000));
  const [first] = takeCensus(specOf(index, "classic", 8)).slice(-1);
  const { rows } = await buildCover(TEAM, specOf(index, "classic", 8));
  expect(Math.abs(first.rows / rows - 1)).toBeLessThan(0.05);
  const short = buildIndex(babble(10_000));
  const [few, all] = [await relaxed(specOf(short, "classic", 2), 1000), await relaxed(specOf(short, "classic"), 1000)];
  expect(few).toBeLessThan(all);
  expect(few).toBeGreaterThan(0.8 * all);
});

test("the check of any weights follows the formula", () => {
  fc.assert(
    fc.property(
      anyText,
      anyModel,
      fc.array(fc.tuple(fc.nat(), fc.integer({ min: 2, max: 9 }), fc.nat(12))),
      (text, model, drawn) => {
        fc.pre(text.length >= 9);
        const entries = drawn.map(([start, length, weight]) => [start % (text.length - 8), length, weight]);
        const covers = (position, [start, length]) =>
          occurrences(text, start, length).some(
            (at) => position >= at + (model === "classic" ? 1 : 0) && position < at + length,
          );
        const sum = (list) => list.reduce((total, [, , weight]) => total + weight, 0);
        const excess = [...text.keys()].map((position) =>
          Math.max(0, sum(entries.filter((entry) => covers(position, entry))) - 10),
        );
        const value = excess.reduce((left, each) => left - each, sum(entries));
        expect(weightedBound(buildIndex(text).buffers, model, Int32Array.from(entries.flat()), 10)).toBe(
          1 + Math.max(0, Math.ceil(value / 10)),
        );
      },
    ),
  );
});

test("loads add up across the check's windows", () => {
  const index = buildIndex(randomBytes(2 ** 20 + 100));
  const [start, length] = [2 ** 20 - 20, 40];
  // Weight 1 twice over, with 3 of the 39 inner positions shared.
  const proven = (overlap) =>
    weightedBound(
      index.buffers,
      "classic",
      Int32Array.of(start - 18, length, 100, start + 21 - overlap, length, 10),
      100,
    );
  expect([proven(0), proven(3)]).toEqual([3, 2]);
});

describe("a certificate", () => {
  const TEXT = "abaababaabaababaababa";
  const frozen = () => certificateFromJson(readFileSync(sample("certificate-v1.json")));

  test("of version 1 opens and holds", () => {
    expect(frozen()).toMatchObject({ model: "classic", method: "hitting-set", lowerBound: 4 });
    expect(failure(() => verifyCertificate(frozen(), TEXT))).toBeUndefined();
  });

  test.each([
    ["a higher claim", (c) => ({ ...c, lowerBound: c.lowerBound + 1 })],
    ["heavier weights", (c) => ({ ...c, lowerBound: 5, scale: c.scale / 2 })],
    [
      "substrings listed twice",
      (c) => ({ ...c, lowerBound: 5, substrings: Int32Array.of(...c.substrings, ...c.substrings) }),
    ],
    ["no substrings", (c) => ({ ...c, substrings: new Int32Array(0) })],
    ["a negative weight", (c) => ({ ...c, substrings: Int32Array.of(...c.substrings, 0, 2, -1) })],
    ["one symbol in the classic model", (c) => ({ ...c, substrings: Int32Array.of(...c.substrings, 0, 1, 5) })],
    ["a substring past the end", (c) => ({ ...c, substrings: Int32Array.of(...c.substrings, 20, 2, 5) })],
    ["another method", (c) => ({ ...c, method: "alphabet" })],
  ])("with %s is refused", (_, tamper) => {
    expect(failure(() => verifyCertificate(tamper(frozen()), TEXT))?.code).toBe("INVALID_CERTIFICATE");
  });

  test("is refused for another text", () => {
    expect(failure(() => verifyCertificate(frozen(), TEXT.replace("ab", "ba")))?.code).toBe("WRONG_TEXT");
  });

  test.each(MODELS)("goes from bound to verify in the %s model", (model) => {
    const { json, fails, write, read } = workspace({ text: babble(52_000) });
    const result = json(`bound text --model ${model} --time 100 -o proof`);
    expect(result).toMatchObject({ model, method: "hitting-set", certified: result.lowerBound });
    expect(json("verify proof text")).toMatchObject({ kind: "certificate", model, lowerBound: result.lowerBound });
    write("forged", read("proof").replace(`:${result.lowerBound},`, `:${result.lowerBound + 1},`));
    fails("verify forged text", 1, /claims .* proves only/);
    fails("verify proof", 2, /against its text/);
  });
});

test("the bound of a short text comes from the exact solver where that is stronger, with a certificate", async () => {
  const result = await bound("bbbababb", { time: 100 });
  expect(result).toMatchObject({ lowerBound: 5, method: "escape-cuts", certificate: { lowerBound: 5 } });
});

test("a search stops when it meets the bound, at the same place on any number of threads", async () => {
  const text = randomBytes(400, 40);
  const [one, two, without] = await Promise.all(
    [{ threads: 1 }, { threads: 2 }, { bound: false }].map((each) =>
      search(text, { steps: 60_000, model: "terminated", ...each }),
    ),
  );
  expect(one).toMatchObject({ optimal: true, stop: "optimal", boundMethod: "hitting-set" });
  expect([two.scheme, two.steps]).toEqual([one.scheme, one.steps]);
  expect(without).toMatchObject({ optimal: false, stop: "steps" });
  expect(await search(text, { time: 100, model: "terminated" })).toMatchObject({ size: one.size, stop: "optimal" });
});

test("the attractor check agrees with the definition", () => {
  fc.assert(
    fc.property(anyText, fc.array(fc.boolean(), { minLength: 24, maxLength: 24 }), (whole, chosen) => {
      const text = whole.subarray(0, 24);
      const positions = [...text.keys()].filter((at) => chosen[at] && (at % 3 > 0 || chosen[23 - at]));
      expect(missedSubstrings(buildIndex(text), Int32Array.from(positions)).length === 0).toBe(
        isAttractor(text, positions),
      );
    }),
    { numRuns: 400 },
  );
});

test("a scheme gives an attractor (Theorem 2), and so does the local search", async () => {
  await fc.assert(
    fc.asyncProperty(anyText, anyModel, async (whole, model) => {
      const text = whole.subarray(0, 40);
      const index = buildIndex(text);
      let polls = 0;
      const { proof, positions } = await smallAttractor(
        { index: index.buffers, estimate: 1, seed: 1, seconds: 1, bytes: 2 ** 28 },
        () => polls++ / 100,
        () => false,
      );
      expect(isAttractor(text, [...attractorOf(lzrr(index, model))])).toBe(true);
      expect(isAttractor(text, [...positions])).toBe(true);
      expect(proof.size - 1).toBeLessThanOrEqual(positions.length);
    }),
  );
});

test.each([
  ["an empty text", bytes(""), 0],
  ["one letter", bytes("a"), 1],
  ["a Fibonacci word", generate("fibonacci", { order: 12 }), 2],
  ["a Thue-Morse word", generate("thue-morse", { order: 7 }), 4],
])("the smallest attractor of %s", async (_, text, size) => {
  // A single thread branches only in the second half of its time, so it gets the texts that need no branching.
  for (const threads of size > 2 ? [2] : [1, 2]) {
    const result = await attractor(text, { time: 1000, threads });
    expect(result).toMatchObject({ size, lowerBound: size, optimal: true });
    expect(missedSubstrings(buildIndex(text), Int32Array.from(result.positions))).toHaveLength(0);
  }
});

test("the command takes an attractor from a scheme", () => {
  const { json } = workspace();
  const result = json([
    "attractor",
    "--text",
    "abaababaabaababaababa",
    "--scheme",
    sample("scheme-v1-terminated.json"),
    "--time",
    "100",
  ]);
  expect(result).toMatchObject({ positions: [6, 11, 12], lowerBound: 2, optimal: false, foundBy: "scheme" });
});
