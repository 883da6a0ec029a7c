import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { costOf } from "../../src/anneal/prices.js";
import { BitReader, BitWriter } from "../../src/codec/codes/bit-io.js";
import { bitsOf, integerCode } from "../../src/codec/codes/integer-codes.js";
import { pack } from "../../src/codec/container.js";
import { STATIC_CODES } from "../../src/codec/options.js";
import { packParse, packScheme, staticForm } from "../../src/codec/packing.js";
import { bitCostsOf } from "../../src/codec/static-form.js";
import { BimacroError, compress, decompress, generate, search } from "../../src/index.js";
import { buildIndex } from "../../src/suffix/build.js";
import { chainOn } from "../anneal/fixture.js";
import { commonPrefix, expectSchemeOf, failure, schemeFrom } from "../oracles.js";
import { sample, workspace } from "../shell.js";
import { anyText, babble, bytes, EDGE_TEXTS, latin, randomBytes } from "../texts.js";

const anyCode = fc.constantFrom(...STATIC_CODES);
const anyWindow = fc.oneof(fc.constant(1e6), fc.integer({ min: 1, max: 40 }));

function withChecksum(file) {
  const copy = Buffer.from(file);
  if (copy.length > 4) copy.writeUInt32LE(crc32(copy.subarray(0, -4)), copy.length - 4);
  return copy;
}

describe.each(STATIC_CODES)("the code %s", (name) => {
  test("reads what it wrote, and never gets shorter for a larger value", () => {
    const code = integerCode(name, 1e9);
    const values = [...Array(300).keys(), ...fc.sample(fc.nat(1e9), 300), 1e9].sort((a, b) => a - b);
    const writer = new BitWriter();
    for (const value of values) code.write(writer, value);
    const reader = new BitReader(writer.finish());
    expect(values.map(() => code.read(reader))).toEqual(values);
    const costs = values.map((value) => bitsOf(code, value));
    expect(costs).toEqual(costs.toSorted((a, b) => a - b));
  });
});

test.each([
  ["gamma", 8, "0001001"],
  ["delta", 9, "00100010"],
  ["fibonacci", 10, "001011"],
  ["vbyte", 300, "1010110000000010"],
  ["nibble", 9, "10010001"],
  ["rice", 5, "010001"],
])("%s writes %i as %s", (name, value, codeword) => {
  const writer = new BitWriter();
  integerCode(name, 0).write(writer, value);
  const { bits } = writer;
  expect(
    [...writer.finish()]
      .map((byte) => byte.toString(2).padStart(8, "0"))
      .join("")
      .slice(0, bits),
  ).toBe(codeword);
});

test("the optimal parse costs what the shortest path over all edges does, for every code and window", () => {
  fc.assert(
    fc.property(anyText, anyCode, anyCode, anyWindow, (text, f, g, wanted) => {
      const window = Math.max(1, Math.min(wanted, text.length - 1));
      const table = (code) => Array.from({ length: text.length + 1 }, (_, value) => bitsOf(code, value));
      const [distances, lengths] = [table(integerCode(f, window)), table(integerCode(g, Math.max(0, text.length - 2)))];
      const least = [0, ...Array.from(text, () => Number.POSITIVE_INFINITY)];
      for (const start of text.keys()) {
        least[start + 1] = Math.min(least[start + 1], least[start] + distances[0] + 8);
        for (let source = Math.max(0, start - window); source < start; source++) {
          for (let length = commonPrefix(text, source, start); length >= 2; length--) {
            least[start + length] = Math.min(
              least[start + length],
              least[start] + distances[start - source] + lengths[length - 2],
            );
          }
        }
      }
      const { bits, scheme } = packParse(buildIndex(text), "optimal", { code: `${f},${g}`, window });
      expectSchemeOf(scheme, text);
      expect(bits).toBe(least.at(-1));
    }),
    { numRuns: 1500 },
  );
});

test("the rightmost parse takes the longest copy in the window, from its closest place", () => {
  fc.assert(
    fc.property(anyText, anyWindow, (text, window) => {
      const { starts, sources } = packParse(buildIndex(text), "rightmost", { code: "gamma", window }).scheme;
      for (const [phrase, source] of sources.entries()) {
        const start = starts[phrase];
        const shared = Array.from({ length: start }, (_, at) =>
          start - at <= window ? commonPrefix(text, at, start) : 0,
        );
        const longest = Math.max(1, ...shared);
        expect([starts[phrase + 1] - start, source]).toEqual([longest, longest > 1 ? shared.lastIndexOf(longest) : -1]);
      }
    }),
  );
});

test("greedy's share of wasted bits grows on the family of Lemma 4.1", () => {
  expect(latin(generate("lemma-4.1", { order: 2 }))).toBe("baaccccbabaa");
  const ratios = [8, 13, 18].map((order) => {
    const index = buildIndex(generate("lemma-4.1", { order }));
    const [greedy, optimal] = ["rightmost", "optimal"].map(
      (parse) => packParse(index, parse, { code: "gamma", window: index.length }).bits,
    );
    expect(greedy).toBeGreaterThan(2 * order ** 2);
    return greedy / optimal;
  });
  expect(ratios[0]).toBeGreaterThan(1);
  expect(ratios[1]).toBeGreaterThan(ratios[0]);
  expect(ratios[2]).toBeGreaterThan(ratios[1]);
});

test.each(EDGE_TEXTS)("%s comes back from every parse and code, and grows by 22 bytes at most", async (_, text) => {
  for (const code of ["adaptive", ...STATIC_CODES]) {
    const results = await Promise.all(
      ["fixed", "rightmost", "optimal"].map((parse) => compress(text, { parse, code })),
    );
    for (const { data } of [...results, await compress(text, { code, window: 9 })]) {
      expect(latin(decompress(data))).toBe(latin(text));
      expect(data.length).toBeLessThanOrEqual(text.length + 22);
    }
    expect(results[2].bits).toBeLessThanOrEqual(results[1].bits);
  }
});

test("a chain that is priced in bits knows its cost after every stretch, and its schemes pack into just as many", () => {
  fc.assert(
    fc.property(anyText, anyCode, (text, code) => {
      const coding = { code, window: Math.max(1, text.length - 1) };
      const bitCosts = bitCostsOf(staticForm(code, coding.window, true), text.length);
      const chain = chainOn(text, { bitCosts });
      for (let stretch = 0; stretch < 8; stretch++) {
        chain.run(40, 2);
        const { scheme } = chain.state();
        expect([chain.cost, chain.bestCost]).toEqual([costOf(scheme, bitCosts), costOf(chain.best(), bitCosts)]);
        // The adaptive form takes long to set up.
        for (const each of stretch % 4 === 3 ? [coding, { ...coding, code: "adaptive" }] : [coding]) {
          const { form, payload, bits } = packScheme(scheme, text, each);
          expect(latin(decompress(pack(text, form, payload)))).toBe(latin(text));
          if (form.kind === "static" && form.signed) expect(bits).toBe(chain.cost);
        }
      }
    }),
    { numRuns: 25 },
  );
});

test("annealing beats the optimal left-to-right parse, keeps to a window, and is never worse", async () => {
  const text = babble(1500);
  for (const [options, steps, wins] of [
    [{ code: "gamma" }, 30_000, true],
    [{ code: "fixed", window: 100 }, 5000],
    [{ code: "gamma" }, 0, false],
    [{}, 2000],
  ]) {
    const [optimal, annealed] = await Promise.all([
      compress(text, options),
      compress(text, { ...options, parse: "anneal", steps }),
    ]);
    expect(annealed.bits).toBeLessThanOrEqual(optimal.bits);
    if (wins) expect(annealed.bits).toBeLessThan(optimal.bits);
    if (wins === false) expect(annealed.bits).toBe(optimal.bits);
    if (wins !== undefined) expect(annealed.bidirectional).toBe(wins);
    expect(latin(decompress(annealed.data))).toBe(latin(text));
  }
});

test("a scheme of either model is packed as it is", async () => {
  const text = generate("fibonacci", { order: 21 });
  for (const model of ["classic", "terminated"]) {
    const { scheme } = await search(text, { model, steps: 3000, target: 4 });
    const { data, bidirectional } = await compress(text, { scheme });
    expect(latin(decompress(data))).toBe(latin(text));
    expect(bidirectional).toBe(true);
    expect(data.length).toBeLessThan(60);
  }
});

test("the frozen files of version 1 open", () => {
  const names = readdirSync(sample("compressed-v1")).filter((name) => name.endsWith(".bmz"));
  expect(names).toHaveLength(11);
  for (const name of names) {
    expect(latin(decompress(readFileSync(sample(`compressed-v1/${name}`))))).toBe(
      name === "stored.bmz" ? "xyz" : readFileSync(sample("compressed-v1/text"), "latin1"),
    );
  }
});

describe("a bad file", () => {
  test("is refused with its cause", async () => {
    const { data } = await compress(babble(2000));
    const changed = (at, byte) => Buffer.from(data).fill(byte, at, at + 1);
    const cyclic = packScheme(
      schemeFrom("classic", [
        [2, 2],
        [0, 2],
      ]),
      bytes("abab"),
      { code: "gamma", window: 3 },
    );
    for (const [file, code, message] of [
      [bytes("plain text"), "BAD_FORMAT", /not a file that bimacro/],
      [data.subarray(0, 12), "BAD_FORMAT", /cut short/],
      [data.subarray(0, -9), "BAD_FORMAT", /checksum/],
      [changed(4, 4), "NEWER_VERSION", /version 4/],
      [withChecksum(changed(12, data[12] ^ 1)), "BAD_FORMAT", /another text/],
      [withChecksum(changed(9, 0x30)), "BAD_FORMAT", /damaged/],
      [withChecksum(changed(9, 0x70)), "TOO_LARGE", /above the limit of 1,000,000,000$/],
      [pack(bytes("abab"), cyclic.form, cyclic.payload), "INVALID_SCHEME", /cycle/],
    ]) {
      expect(failure(() => decompress(file))).toMatchObject({ code, message: expect.stringMatching(message) });
    }
    expect(failure(() => decompress(data, { maxLength: 1999 }))?.code).toBe("TOO_LARGE");
  });

  test("gives the text or one of our errors, even with its checksum mended", () => {
    const text = readFileSync(sample("compressed-v1/text"), "latin1");
    const files = readdirSync(sample("compressed-v1"))
      .filter((name) => /^(?!stored).*bmz$/.test(name))
      .map((name) => readFileSync(sample(`compressed-v1/${name}`)));
    const edits = fc.array(fc.tuple(fc.oneof(fc.nat(30), fc.nat()), fc.nat(255)), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(fc.constantFrom(...files), edits, fc.oneof(fc.constant(0), fc.nat()), (file, changes, cut) => {
        const mutant = Buffer.from(file.subarray(0, file.length - (cut % file.length)));
        for (const [at, byte] of changes) mutant[at % mutant.length] = byte;
        const error = failure(() => expect(latin(decompress(withChecksum(mutant), { maxLength: 1e6 }))).toBe(text));
        if (error !== undefined) expect(error).toBeInstanceOf(BimacroError);
      }),
      { numRuns: 800 },
    );
  });
});

test("the commands add and remove the suffix, keep their sources, work in pipes and replace nothing unasked", () => {
  const text = babble(5000);
  const { ok, json, fails, read, write, path } = workspace({ text, noise: randomBytes(3000) });
  ok("compress text noise");
  expect(statSync(path("noise.bmz")).size).toBe(3022);
  expect(Math.abs(statSync(path("text.bmz")).mtimeMs - statSync(path("text")).mtimeMs)).toBeLessThan(2);
  fails("compress text", 1, /text.bmz already exists/);
  fails("decompress text.bmz", 1, /text already exists/);
  fails("decompress text", 2, /does not end in .bmz/);
  expect(ok("decompress --test text.bmz noise.bmz").stdout).toMatch(/intact\n.*intact/);
  write("text", "");
  ok("decompress text.bmz --force");
  expect([read("text"), ok("decompress", { input: ok("compress", { input: text }).bytes }).stdout]).toEqual([
    latin(text),
    latin(text),
  ]);
  expect(json("compress text -o out --parse fixed")).toMatchObject({
    length: 5000,
    bytes: read("out").length,
    code: "fixed",
  });
  write("cut.bmz", read("text.bmz").slice(0, 3));
  fails("decompress cut.bmz", 1, /cut.bmz: /);
  expect(existsSync(path("cut"))).toBe(false);
});
