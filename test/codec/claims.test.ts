import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { pack } from "../../src/codec/container.js";
import { packReadable, packScheme } from "../../src/codec/packing.js";
import { sourcesOf, unpack } from "../../src/codec/unpack.js";
import { decompress } from "../../src/index.js";
import { givenScheme } from "../../src/scheme/given.js";

const MIB = 2 ** 20;

/** The file of a run of zeros, with a hash that is wrong, so that no long text is needed to make it. */
function runOf(length, packer = packScheme) {
  const phrases = [
    [-1, 0],
    [0, length - 1],
  ];
  const text = new Uint8Array(1);
  const { form, payload } = packer(givenScheme(phrases), text, { code: "adaptive", window: 1 });
  const file = pack(text, form, payload);
  file.writeUInt32LE(length, 6);
  file.writeUInt32LE(crc32(file.subarray(0, -4)), file.length - 4);
  return file;
}

test("a small file may claim any text that fits the memory", () => {
  const file = runOf(257 * MIB);
  expect(file.length).toBeLessThan(50);
  // The hash is looked at last, so the whole text has been admitted and decoded.
  expect(() => decompress(file)).toThrow("another text than its hash names");
});

test("a claim above the free memory or maxLength is refused, and joined files count together", () => {
  const allowance = { free: () => 100 * MIB };
  const joined = Buffer.concat([runOf(60 * MIB), runOf(60 * MIB)]);
  for (const read of [unpack, sourcesOf]) {
    for (const file of [runOf(1e9), joined])
      expect(() => read(file, allowance)).toThrow(/claims a text of .* 100 MiB are available \(--max-length/);
    expect(() => read(runOf(1000), { maxLength: 999 })).toThrow("above the limit of 999; raise --max-length");
    expect(() => read(Buffer.concat(Array(3).fill(runOf(1e9))), allowance)).toThrow("limit of 2,000,000,000");
  }
});

test("a readable file needs no memory for its text until it is decoded", () => {
  const [file, allowance] = [runOf(1e9, packReadable), { free: () => 0 }];
  expect(sourcesOf(file, allowance)[0].length).toBe(1e9);
  expect(() => unpack(file, allowance)).toThrow("claims a text of 1,000,000,000 bytes");
});
