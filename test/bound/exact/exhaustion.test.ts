import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { certificateFromJson } from "../../../src/bound/certificate-json.js";
import { Exhaustion } from "../../../src/bound/exact/exhaustion.js";
import { ExhaustiveSolver } from "../../../src/bound/exact/exhaustive-solver.js";
import { generate, solve, verifyCertificate } from "../../../src/index.js";
import { buildIndex } from "../../../src/suffix/build.js";
import { bruteForceSize, failure, occurrences } from "../../oracles.js";
import { sample } from "../../shell.js";
import { allStrings, anyModel, MODELS } from "../../texts.js";

/** The fewest phrases of a parse that meets every set, from the definitions. */
function fewestMeeting(text, model, sets) {
  const tail = Number(model === "terminated");
  const metBy = (start, end) => {
    const copied = end - start > 1 ? end - start - tail : 0;
    const sources = copied === 0 ? [] : occurrences(text, start, copied).filter((source) => source !== start);
    if (copied > 0 && sources.length === 0) return undefined;
    const escapes = (set, at) => at >= start + copied || sources.some((source) => !set.includes(source + at - start));
    return sets.map((set) => set.some((at) => at >= start && at < end && escapes(set, at)));
  };
  const from = (start, met) => {
    if (start === text.length + tail) return met.every(Boolean) ? 0 : Number.POSITIVE_INFINITY;
    let fewest = Number.POSITIVE_INFINITY;
    for (let end = start + 1; end <= text.length + tail; end++) {
      const more = metBy(start, end)?.map((each, at) => each || met[at]);
      if (more !== undefined) fewest = Math.min(fewest, 1 + from(end, more));
    }
    return fewest;
  };
  return from(0, new Array(sets.length).fill(false));
}

test("the bound is the size of the smallest parse that meets all sets, however many", () => {
  const word = fc.array(fc.constantFrom(97, 97, 98), { minLength: 11, maxLength: 11 });
  const set = fc
    .uniqueArray(fc.nat(10), { minLength: 3, maxLength: 8, size: "max" })
    .map((each) => each.sort((a, b) => a - b));
  fc.assert(
    fc.property(word, anyModel, fc.array(set, { maxLength: 60, size: "max" }), (letters, model, sets) => {
      const text = Uint8Array.from(letters);
      const exhaustion = new Exhaustion(buildIndex(text), model);
      for (const each of sets) {
        exhaustion.nextParse(60, () => undefined);
        exhaustion.addCut(each);
      }
      const fewest = fewestMeeting(text, model, sets);
      expect([exhaustion.nextParse(60, () => undefined).length, exhaustion.bound]).toEqual([fewest, fewest]);
    }),
  );
});

test.each(MODELS)("with the cuts that it finds, it reaches b on every short word: %s", (model) => {
  for (const word of allStrings("ab", 7).filter((each) => each.length > 1 && each[0] === 97)) {
    const solver = new ExhaustiveSolver(buildIndex(word), model, []);
    expect(solver.advance(60, Number.POSITIVE_INFINITY, () => false)).toHaveLength(bruteForceSize(word, model));
  }
});

test.each([
  [5, 7],
  [8, 9],
])("the period-doubling word of order %i has b = %i", async (order, b) => {
  const word = generate("period-doubling", { order });
  const { size, optimal, certificate } = await solve(word, { time: 600, threads: 2 });
  expect([size, optimal]).toEqual([b, true]);
  verifyCertificate(certificate, word);
});

test("a set inside a run, with millions of ways out, is refused before they are all found", () => {
  const text = new Uint8Array(7502).fill(1, 5000, 5001);
  const exhaustion = new Exhaustion(buildIndex(text), "classic");
  const middle = Array.from({ length: 5000 }, (_, at) => at);
  expect([failure(() => exhaustion.addCut(middle))?.code, exhaustion.sets.length]).toEqual(["TOO_LARGE", 0]);
});

test("a stored proof holds, and proves no more than its sets do", () => {
  const word = generate("period-doubling", { order: 5 });
  const stored = certificateFromJson(readFileSync(sample("certificate-v4.json")));
  const withSets = (sets) => ({ ...stored, tree: { ...stored.tree, sets } });
  const faultOf = (certificate) => failure(() => verifyCertificate(certificate, word))?.message;
  expect([stored.method, stored.lowerBound, faultOf(stored)]).toEqual(["exhaustion", 7, undefined]);
  expect(faultOf({ ...stored, lowerBound: 8 })).toMatch(/proves only 7/);
  expect(faultOf(withSets(stored.tree.sets.slice(0, -1)))).toMatch(/proves only 6/);
  expect(faultOf(withSets([[]]))).toMatch(/set 0 is empty/);
  expect(faultOf(withSets([[32]]))).toMatch(/out of range/);
  expect(faultOf(withSets(new Array(61).fill([0])))).toMatch(/limit of 60 sets/);
  expect(faultOf({ ...stored, tree: { ...stored.tree, pinned: [1] } })).toMatch(/no nodes or pinned/);
});
