import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeBytes, decodeStream } from "../../src/io/units/decode.js";
import { encodeValues } from "../../src/io/units/encode.js";
import { Ranking } from "../../src/support/ranking.js";
import { textOf, valuesOf } from "../../src/support/text.js";
import { fitsUnit, greatestIn, WIDE_UNITS } from "../../src/support/units.js";

const read = (file, unit, more = {}) => [...valuesOf(decodeBytes([Buffer.from(file)], "file", { unit, ...more }))];

async function readInPieces(bytes, unit, width, prefix = undefined) {
  const pieces = (async function* () {
    for (let at = 0; at < bytes.length; at += width) yield bytes.subarray(at, at + width);
  })();
  const ranking = new Ranking();
  await decodeStream(pieces, "file", ranking, { unit, prefix });
  return [...valuesOf({ ...ranking.finish(), unit })];
}

test("ranks keep the order of the values, in the narrowest array", () => {
  for (const [distinct, width] of [
    [1, 1],
    [256, 1],
    [257, 2],
    [65_536, 2],
    [65_537, 4],
  ]) {
    const values = Uint32Array.from({ length: 140_000 }, (_, at) => Math.imul(at % distinct, 0x9e3779b1) - 1);
    const text = textOf(values);
    expect({ alphabet: text.alphabet, width: text.symbols.BYTES_PER_ELEMENT }).toEqual({ alphabet: distinct, width });
    expect(text.values.join()).toBe([...new Set(values)].sort((a, b) => a - b).join());
    expect(valuesOf(text).join()).toBe(values.join());
  }
});

test.each(WIDE_UNITS)("%s: what is written is read back, in pieces of any width and up to any prefix", async (unit) => {
  const value = fc.integer({ min: 0, max: greatestIn(unit) }).filter((each) => fitsUnit(each, unit));
  await fc.assert(
    fc.asyncProperty(
      fc.array(value, { minLength: 1 }),
      fc.integer({ min: 1, max: 9 }),
      fc.nat(12),
      async (end, width, prefix) => {
        // The start of a file is read in one piece, to tell its kind.
        const values = [...Array(4100).fill(48), ...end];
        const bytes = Buffer.concat([...encodeValues(Uint32Array.from(values), unit)]);
        expect((await readInPieces(bytes, unit, width)).join()).toBe(values.join());
        expect((await readInPieces(bytes, unit, width, 4100 + prefix)).join()).toBe(
          values.slice(0, 4100 + prefix).join(),
        );
      },
    ),
    { numRuns: 10 },
  );
});

test("integers are read in the order of bytes that the unit names", () => {
  const found = ["u16", "u16be", "u32", "u32be"].map((unit) => read([1, 2, 3, 0xf4], unit));
  expect(found).toEqual([[0x0201, 0xf403], [0x0102, 0x03f4], [0xf4030201], [0x010203f4]]);
});

test.each([
  "1 2 4294967295",
  "1,2,4294967295,",
  "\ufeff1\r\n2\r\n\r\n4294967295\r\n",
  "[1, 2, 4294967295]\n",
  "[[01,\t2],\n [4294967295]]",
  "1 2\n\ufeff4294967295\x1a",
  Buffer.from("\ufeff1 2\r\n4294967295", "utf16le"),
])("numbers may be saved as %j", async (file) => {
  expect(read(file, "number")).toEqual([1, 2, 2 ** 32 - 1]);
  expect(await readInPieces(Buffer.from(file), "number", 3)).toEqual([1, 2, 2 ** 32 - 1]);
});

test("UTF-8 is read, or refused, as Node does", () => {
  const anyByte = fc.constantFrom(
    0x61,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc0,
    0xc2,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xf5,
  );
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  const attempt = (work) => {
    try {
      return work();
    } catch {
      return "broken";
    }
  };
  fc.assert(
    fc.property(fc.array(anyByte, { maxLength: 4 }), (bytes) => {
      const wanted = attempt(() => Array.from(decoder.decode(Buffer.from(bytes)), (each) => each.codePointAt(0)));
      expect(attempt(() => read(bytes, "char"))).toEqual(wanted);
    }),
    { numRuns: 3000 },
  );
});

test.each([
  ["number", "1 2\r\n3 -4", 'line 2: "-4", after 3 numbers, is negative'],
  ["number", "1\r2.5", 'line 2: "2.5", after 1 number, is not written as a whole number'],
  ["number", "1e3", "is not written as a whole number"],
  ["number", "4294967296", "is above the limit of 4,294,967,295"],
  ["number", "9".repeat(400), "is above the limit"],
  ["number", "1;2", '"1;2", after 0 numbers, is not a number'],
  ["number", "1\u00a02", "a no-break space"],
  ["number", "[1, 2", "ends inside a list"],
  ["number", "1,\n2]", 'line 2: "]" closes a list that was never opened'],
  ["number", gzipSync("1 2"), "file is gzip data"],
  ["u16", "abc", "3 bytes, is no multiple of 2: the u16 at byte 2 is cut short"],
  ["u32be", "abcdef", "no multiple of 4: the u32be at byte 4"],
  ["u32", Buffer.from("\x93NUMPY\x01\x00", "latin1"), "file is NumPy .npy data"],
  ["char", Buffer.from("a\nb\xe4c", "latin1"), "broken UTF-8 at byte 3, in line 2"],
  ["char", Buffer.from("ä").subarray(0, 1), "ends inside a character"],
  ["char", Buffer.from("\ufeffab", "utf16le"), "file is UTF-16 data"],
])("%s: bad input %# gets an error with its place", async (unit, file, message) => {
  expect(() => read(file, unit)).toThrow(message);
  await expect(readInPieces(Buffer.from(file), unit, 2)).rejects.toThrow(message);
});

test("a line that is read alone counts bytes from its start, and may close a list of another", () => {
  expect(() => read(Buffer.from("b\xe4c", "latin1"), "char", { line: 2 })).toThrow("at byte 1 of line 2");
  expect(read("[3, 4]]", "number", { line: 2 })).toEqual([3, 4]);
});

test("what follows the prefix is not looked at", () => {
  expect(read("7 8 oops", "number", { prefix: 2 })).toEqual([7, 8]);
});
