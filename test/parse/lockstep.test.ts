import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { generate, measure, parse } from "../../src/index.js";
import { columnsOf, isPromising } from "../../src/parse/columns.js";
import { columnsOfParse, LockstepParser, lockstep } from "../../src/parse/lockstep.js";
import { LongestCopies } from "../../src/parse/longest-copies.js";
import { lz77 } from "../../src/parse/lz77.js";
import { lzrr } from "../../src/parse/lzrr.js";
import { Roots } from "../../src/parse/roots.js";
import { CopyList } from "../../src/scheme/copies.js";
import { tailOf } from "../../src/scheme/scheme.js";
import { buildIndex } from "../../src/suffix/build.js";
import { Stopped } from "../../src/support/stop.js";
import { expectSchemeOf } from "../oracles.js";
import { anyModel, anyText, babble, bytes, EDGE_TEXTS, latin, MODELS, pangenome, strains } from "../texts.js";

const NONE = new CopyList().finish();

/** With members that begin at the given places, and no fallback to LZ77. */
function parseMembers(text, model, segments, chance) {
  const [index, places] = [buildIndex(text), Int32Array.from(segments)];
  const columns = { segments: places, places, shifts: places.map((place) => -place), aligned: 0, chance };
  return new LockstepParser(index, model, new LongestCopies(index, { tail: tailOf(model) }), columns, NONE).parse();
}

test("any segments give a valid scheme", () => {
  fc.assert(
    fc.property(anyText, anyModel, fc.array(fc.nat()), fc.integer({ min: 1, max: 9 }), (text, model, cuts, chance) => {
      const segments = [...new Set([0, ...cuts.map((cut) => cut % Math.max(1, text.length))])].sort((a, b) => a - b);
      expectSchemeOf(parseMembers(text, model, segments, chance), text);
    }),
    { numRuns: 1000 },
  );
});

test("with one segment it is LZRR", () => {
  fc.assert(
    fc.property(anyText, anyModel, (text, model) => {
      expect(parseMembers(text, model, [0], 3)).toEqual(lzrr(buildIndex(text), model));
    }),
  );
});

describe.each(MODELS)("%s", (model) => {
  test("it is valid, and never larger than LZ77", () => {
    const texts = [...EDGE_TEXTS.map(([, text]) => text), ...fc.sample(anyText, 100), pangenome(40, 300), babble(5000)];
    for (const text of texts) {
      const index = buildIndex(text);
      const scheme = lockstep(index, model);
      expectSchemeOf(scheme, text);
      expect(scheme.size).toBeLessThanOrEqual(lz77(index, model).size);
    }
  });

  test("on a collection it beats LZRR", () => {
    const index = buildIndex(strains(6000, 5));
    expect(lockstep(index, model).size).toBeLessThan(0.99 * lzrr(index, model).size);
  });
});

test("the columns find the members of a collection, also after an insertion", () => {
  const genomes = strains(3000, 4);
  const text = Uint8Array.from([...genomes.subarray(0, 4000), ...bytes("ACGTTGCAAC"), ...genomes.subarray(4000)]);
  const columns = columnsOfParse(lz77(buildIndex(text), "classic"));
  const columnOf = (at) => at + columns.shifts[columns.places.findLastIndex((place) => place <= at)];
  expect([...columns.segments].map((start) => Math.round(start / 1000))).toEqual([0, 3, 6, 9]);
  expect([2000, 5010, 8010, 11_010].map(columnOf)).toEqual([2000, 2000, 2000, 2000]);
  expect(isPromising(columns, "text")).toBe(true);
  expect(isPromising(columnsOfParse(lz77(buildIndex(babble(20_000)), "classic")), "text")).toBe(false);
  expect([...columnsOf(NONE, 1).segments]).toEqual([0]);
});

test.each([
  [
    "runs",
    (length) => bytes(Array.from({ length: length / 500 }, (_, at) => `${"a".repeat(400 + (at % 199))}b`).join("")),
  ],
  ["a word", (length) => generate("fibonacci", { order: 28 }).subarray(0, length)],
  ["thousands of members", (length) => pangenome(60, length / 60)],
])("the work on %s is linear", (_, textOf) => {
  const tries = vi.spyOn(Roots.prototype, "linkKept");
  const text = textOf(120_000);
  lockstep(buildIndex(text), "classic");
  expect(tries.mock.contexts[0].work).toBeLessThan(60 * text.length);
  tries.mockRestore();
});

test("it stops when told to", () => {
  expect(() => lockstep(buildIndex(strains(500, 3)), "classic", () => true)).toThrow(Stopped);
});

test("numbers get the phrases of the bytes that they stand for, from parse and from measure", async () => {
  const text = strains(2000, 3);
  const numbers = Uint32Array.from(text, (base) => base * 2 ** 24);
  const { starts, size } = await parse(text, "lockstep");
  expect((await parse(numbers, "lockstep")).starts).toEqual(starts);
  expect(await measure(numbers, { only: ["lockstep"] })).toEqual({ length: text.length, lockstep: size });
  expect(await measure(text)).not.toHaveProperty("lockstep");
});

test("the manual's example", () => {
  const page = readFileSync(new URL("../../docs/method/starts.md", import.meta.url), "utf8");
  const [members, ...shown] = page
    .split("```text\n")
    .slice(1)
    .map((block) => block.split("\n```")[0].split("\n"));
  const text = bytes(members.join(""));
  const draw = ({ starts, sources }) =>
    Array.from(sources, (source, at) => {
      const letters = latin(text.subarray(starts[at], starts[at + 1]));
      return source < 0 ? letters : `[${letters}]`;
    }).join("");
  const schemes = [lzrr(buildIndex(text), "classic"), parseMembers(text, "classic", [0, members[0].length], 2)];
  expect(shown.map((lines) => lines.join("").replaceAll(" ", ""))).toEqual(schemes.map(draw));
  expect(page).toContain(`${schemes[1].size} phrases, where LZRR has ${schemes[0].size}`);
});
