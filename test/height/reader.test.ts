import { existsSync, readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { pack } from "../../src/codec/container.js";
import { encodeReadable } from "../../src/codec/readable-form.js";
import { BimacroError, compress, decompress, height, openReader, parse } from "../../src/index.js";
import { lexParse } from "../../src/parse/lex.js";
import { lzrr } from "../../src/parse/lzrr.js";
import { heightsOf } from "../../src/scheme/heights.js";
import { buildIndex } from "../../src/suffix/build.js";
import { failure, naiveDecode, naiveForest, naiveHeights, pathUp, schemeFile, schemeFrom } from "../oracles.js";
import { sample, workspace } from "../shell.js";
import { anyModel, anyText, babble, EDGE_TEXTS, history, latin } from "../texts.js";

/** Phrases with any sources, so with overlaps to both sides, and often with cycles. */
const anyScheme = fc
  .tuple(
    anyModel,
    fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 0, 0, 1, 2, 3, 5, 9, 20), fc.nat(255)), {
      minLength: 1,
      maxLength: 9,
    }),
  )
  .map(([model, drawn]) => {
    const isClassic = model === "classic";
    const length = drawn.reduce(
      (sum, [, copied]) => sum + (isClassic ? Math.max(1, copied) : copied + 1),
      isClassic ? 0 : -1,
    );
    let start = 0;
    const phrases = drawn.map(([seed, copied, byte], at) => {
      const near = Math.max(0, Math.min(length - copied, start + (seed % 7) - 3));
      const source = copied === 0 ? -1 : seed % 2 === 0 ? near : seed % (length - copied + 1);
      start += isClassic ? Math.max(1, copied) : copied + 1;
      return isClassic ? [source, copied || byte] : [source, copied, at + 1 < drawn.length ? byte : -1];
    });
    return { model, phrases };
  })
  .filter(({ model, phrases }) => failure(() => schemeFrom(model, phrases)) === undefined)
  .map(({ model, phrases }) => schemeFrom(model, phrases));

test("heights are those of the definition, and a cycle has none", () => {
  fc.assert(
    fc.property(anyScheme, (scheme) => {
      if (naiveDecode(scheme) === undefined) expect(failure(() => height(scheme))?.code).toBe("INVALID_SCHEME");
      else expect([...heightsOf(scheme).heights].map((entry) => entry - 1)).toEqual(naiveHeights(scheme));
    }),
    { numRuns: 600 },
  );
  expect(
    height(
      schemeFrom("classic", [
        [-1, 97],
        [0, 3],
      ]),
    ),
  ).toBe(1);
});

test.each([254, 255, 70_000])("a height of %d outgrows no array", (hops) => {
  const phrases = Array.from({ length: hops }, (_, at) => [2 * at, 2]);
  expect(height(schemeFrom("classic", [[-1, 97], [-1, 98], ...phrases]))).toBe(hops);
});

test("a reader gives any range of any scheme, or throws if a byte of it lies on a cycle", () => {
  fc.assert(
    fc.property(anyScheme, fc.nat(), fc.nat(), (scheme, first, second) => {
      const [from, to] = [first, second].map((end) => end % (scheme.length + 1)).sort((a, b) => a - b);
      const { parents, symbols } = naiveForest(scheme);
      const paths = Array.from({ length: to - from }, (_, at) => pathUp(parents, from + at));
      const reader = openReader(scheme);
      if (paths.includes(undefined)) expect(failure(() => reader.slice(from, to))?.code).toBe("INVALID_SCHEME");
      else expect([...reader.slice(from, to)]).toEqual(paths.map((path) => symbols[path.at(-1)]));
    }),
    { numRuns: 1500 },
  );
});

test("it takes nothing for the text, crosses a run in one hop, and finds a cycle as long as the text", () => {
  const run = openReader(
    schemeFrom("classic", [
      [3, 1_999_999_997],
      [-1, 97],
      [-1, 98],
      [-1, 99],
    ]),
  );
  expect([run.length, latin(run.slice(1e9, 1e9 + 7)), run.at(0)]).toEqual([2e9, "cabcabc", 98]);
  const rotation = schemeFrom("classic", [
    [701_408_733, 433_494_437],
    [0, 701_408_733],
  ]);
  expect(() => openReader(rotation).at(5)).toThrow(/cycle/);
  for (const range of [
    [0, 2e9 + 1],
    [-1, 2],
    [5, 4],
    [0.5, 2],
  ])
    expect(failure(() => run.slice(...range))?.code).toBe("BAD_OPTION");
  expect(failure(() => run.at(2e9))?.code).toBe("BAD_OPTION");
});

test("the readable form gives back any classic scheme", () => {
  const roundTrip = (text) => {
    for (const scheme of [lzrr, lexParse].map((method) => method(buildIndex(text), "classic"))) {
      const file = pack(text, { kind: "readable", signed: true }, encodeReadable(scheme, text));
      expect([decompress(file), openReader(file).slice()]).toEqual([text, text]);
    }
  };
  fc.assert(fc.property(anyText, roundTrip), { numRuns: 40 });
  for (const [, text] of [...EDGE_TEXTS, ["", babble(40_000)]]) roundTrip(Uint8Array.from(text));
});

test("a changed payload with a mended checksum is refused or read, and never more than that", () => {
  const original = readFileSync(sample("compressed-v2/readable.bmz"));
  fc.assert(
    fc.property(fc.integer({ min: 18, max: original.length - 5 }), fc.integer({ min: 1, max: 255 }), (at, change) => {
      const file = Buffer.from(original);
      file[at] ^= change;
      file.writeUInt32LE(crc32(file.subarray(0, -4)), file.length - 4);
      for (const read of [() => openReader(file).slice(), () => decompress(file)])
        expect(failure(read) ?? new BimacroError("BAD_FORMAT", "")).toBeInstanceOf(BimacroError);
    }),
  );
});

test("the frozen files of both versions can be read anywhere, also joined", () => {
  const files = ["v2/readable", "v1/adaptive", "v1/signed-static", "v1/stored"].map((name) =>
    readFileSync(sample(`compressed-${name}.bmz`)),
  );
  expect(Buffer.from(decompress(files[0]))).toEqual(readFileSync(sample("compressed-v1/text")));
  const text = Buffer.concat(files.map((file) => decompress(file)));
  const reader = openReader(Buffer.concat(files));
  expect(Buffer.from(reader.slice(7, text.length - 3))).toEqual(text.subarray(7, -3));
});

test("compress takes a scheme that keeps the limit, and no parse", async () => {
  const text = babble(3000);
  const scheme = await parse(text, "lz77", { model: "terminated" });
  const packed = await compress(text, { scheme, maxHeight: 100, code: "delta" });
  expect([packed.height, openReader(packed.data).slice(5, 50)]).toEqual([height(scheme), text.slice(5, 50)]);
  await expect(compress(text, { scheme, maxHeight: 2 })).rejects.toMatchObject({ code: "TOO_HIGH" });
  await expect(compress(text, { parse: "optimal", maxHeight: 2 })).rejects.toMatchObject({ code: "BAD_OPTION" });
});

test("extract writes ranges in a row, from a compressed file or a scheme, and nothing after a fault", () => {
  const text = history(1000, 20);
  const cyclic = schemeFile("classic", [
    [-1, 97],
    [3, 2],
    [1, 2],
  ]);
  const ranges = "\ufeff# from, to\r\n10 20\r\n\r\n30..35 # more\r\n";
  const { ok, json, fails, read, path } = workspace({ text, cyclic, ranges, wrong: "1:2\n3\n", far: "1:2\n0:1e9\n" });
  expect(json("compress text --max-height 4 --steps 200 --threads 1")).toMatchObject({ parse: "search", height: 4 });
  const whole = read("text");
  ok("parse text --method lzrr -o scheme");
  for (const file of ["text.bmz", "scheme"])
    expect(ok(`extract ${file} 5:9 9:9 ${text.length - 4}: --ranges ranges`).stdout).toBe(
      whole.slice(5, 9) + whole.slice(-4) + whole.slice(10, 20) + whole.slice(30, 35),
    );
  expect(ok("decompress -c text.bmz").stdout).toBe(whole);
  fails("extract text.bmz 0:5 0:1e6", 2, /0:1000000 lies outside the text of/);
  fails("extract text.bmz 9:5", 2, /ends before it begins/);
  fails("verify text.bmz", 1, /it is a compressed file; decompress --test/);
  fails("extract text.bmz", 2, /name a range/);
  fails("extract text.bmz --ranges wrong", 1, /wrong: line 2: "3" is no range/);
  fails("extract text.bmz --ranges far", 1, /far: line 2: .* outside/);
  fails("extract cyclic 0:1 0:5 -o out", 1, /cycle/);
  expect(existsSync(path("out"))).toBe(false);
});
