import { readFileSync } from "node:fs";
import { brotliCompressSync, brotliDecompressSync, crc32, gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { pack } from "../../src/codec/container.js";
import { encodeFasta } from "../../src/codec/fasta/fasta-form.js";
import { VarintWriter } from "../../src/codec/fasta/varints.js";
import { BimacroError, compress, decompress, openReader } from "../../src/index.js";
import { splitFasta } from "../../src/io/fasta/split.js";
import { Random } from "../../src/support/random.js";
import { failure, schemeFrom } from "../oracles.js";
import { sample } from "../shell.js";
import { bytes, latin, randomBytes } from "../texts.js";
import { anyFasta, genomes, packed, wrapped } from "./fasta-files.js";

const dna = (length, seed = 1) => Array.from(randomBytes(length, 4, seed), (byte) => "ACGT"[byte % 4]).join("");

function naiveRecords(file) {
  const lines = latin(file)
    .replace(/^\xef\xbb\xbf/, "")
    .split("\n");
  const records = [];
  for (const line of lines) {
    if (line.startsWith(">")) records.push("");
    else if (records.length > 0) records[records.length - 1] += line.replace(/;.*/s, "").replace(/[^!-~]/g, "");
  }
  return records;
}

test("any FASTA file comes back whole, and any range of it", () =>
  fc.assert(
    fc.asyncProperty(anyFasta, fc.nat(), fc.nat(), async (file, a, b) => {
      const data = await packed(file);
      expect(latin(decompress(data))).toBe(latin(file));
      const reader = openReader(data);
      const [from, to] = [a % (file.length + 1), b % (file.length + 1)].sort((x, y) => x - y);
      expect(latin(reader.slice(from, to))).toBe(latin(file.subarray(from, to)));
      if (file.includes(10))
        expect(reader.records.map(({ length }) => length)).toEqual(naiveRecords(file).map(({ length }) => length));
    }),
    { numRuns: 400 },
  ));

test.each([">", ">a", ">a\rAC\rGT\r>b\rac", ">a\nAC>b\nGT", ">a\n\xef\xbb\xbf>b\n"])("so does %j", async (text) => {
  expect(latin(decompress(await packed(bytes(text))))).toBe(text);
});

test.each([
  [">a\rACGT\r>b\rGG\r>p\nMKV\n", [4, 2, 3]],
  [">a\rAC\rGT\r>b\rG\r\n", [4, 1]],
  [">e\r>a\rAC", [0, 2]],
  [">a\rb 1\nAC\n>c\rd\r\nG\r\n", [2, 1]],
])("a lone carriage return in %j ends a header only among others", async (text, lengths) => {
  expect(openReader(await packed(bytes(text))).records.map(({ length }) => length)).toEqual(lengths);
});

test("a search packs many blocks within its height, and regions are read across them", async () => {
  const first = dna(60_000);
  const second = first.replace(/.{37}/g, (part) => `${part.slice(1)}a`).slice(5000);
  const file = bytes(`>one\n${wrapped(first, 60)}>two more\n${wrapped(second, 70)}>none\n`);
  const { data, height, fasta, bytes: size } = await compress(file, { fasta: true, maxHeight: 3, steps: 2000 });
  expect([data[4], height <= 3, fasta.records, fasta.bases]).toEqual([3, true, 3, first.length + second.length]);
  expect(size).toBeLessThan(first.length / 4 + second.length / 8);
  const random = new Random(1);
  for (let read = 0; read < 50; read++) {
    const from = random.below(second.length);
    expect(latin(openReader(data).region("two", from, from + 9000))).toBe(second.slice(from, from + 9000));
  }
  const reader = openReader(data);
  expect(reader.records.map(Object.values)).toEqual([
    ["one", 60_000],
    ["two", second.length],
    ["none", 0],
  ]);
  expect([latin(reader.region("one")), reader.region("none").length, reader.region("one", 70_000).length]).toEqual([
    first,
    0,
    0,
  ]);
  expect(failure(() => reader.region("twp")).message).toMatch(/no record is named "twp"; did you mean "two"/);
  expect(failure(() => reader.region("one", 5, 4)).message).toMatch(/the end of a region/);
});

test("of gzipped bytes the FASTA inside is packed, and nothing is left out", async () => {
  const gzipped = gzipSync(">a\nACGT\n");
  expect(latin(decompress((await compress(gzipped, { fasta: true, steps: 1 })).data))).toBe(">a\nACGT\n");
  await expect(compress(Buffer.concat([gzipped, bytes(">b\n")]), { fasta: true })).rejects.toThrow(/stray bytes/);
});

test("files that are joined keep their records, and others have none", async () => {
  const [a, b] = [await packed(bytes(">a\nAC\n")), await packed(bytes(">b\xe9\ngt\n>a\nT\n"))];
  const reader = openReader(Buffer.concat([a, b]));
  expect([reader.records.map(({ name }) => name), latin(reader.region("bé"))]).toEqual([["a", "bé", "a"], "gt"]);
  expect(failure(() => reader.region("a")).message).toMatch(/ambiguous: records 1 and 3/);
  const plain = openReader((await compress(">a\nAC\n")).data);
  expect([plain.records, failure(() => plain.region("a")).message]).toEqual([[], expect.stringMatching(/no records/)]);
});

test("even lines take their packed headers and 8 bytes a record", () => {
  const random = new Random(1);
  const headers = Array.from({ length: 2000 }, () => `>MT${random.below(1e6)}.1 isolate ${random.below(99)}\n`);
  const file = bytes(headers.map((header) => header + wrapped("A".repeat(1 + random.below(900)), 70)).join(""));
  const { bases, layout } = splitFasta(file, "text");
  const [packedLayout] = encodeFasta(
    schemeFrom("classic", [
      [-1, 65],
      [0, bases.length - 1],
    ]),
    bases,
    layout,
  );
  expect(packedLayout.length).toBeLessThan(brotliCompressSync(headers.join("")).length + 3 * headers.length);
});

test.each([
  ["ACGT\n>a\n", /line 1 comes before the first header/],
  [">a\r\nAC\r\nA1C\n", /line 3 has "1" in a sequence/],
  [">a\nAC\xc2\xa0\n", /line 2 has .*no-break space/],
  [">a\nAC\xff", /line 2 has the byte 0xff/],
  ["@read\nACGT\n+\nIIII\n", /line 1 starts like FASTQ/],
  ["", /no header/],
])("%j is no FASTA", (text, message) => expect(compress(bytes(text), { fasta: true })).rejects.toThrow(message));

test("the stored sample opens", () => {
  const [data, file] = ["genomes.fa.bmz", "genomes.fa"].map((name) => readFileSync(sample(`compressed-v3/${name}`)));
  expect(latin(decompress(data))).toBe(latin(file));
  expect(latin(openReader(data).region("second", 3, 9))).toBe(naiveRecords(file)[1].slice(3, 9));
});

const withPayload = (file, ...parts) => pack(file, { kind: "fasta", signed: true }, Buffer.concat(parts));
function counted(content) {
  const writer = new VarintWriter();
  writer.counted(content);
  return writer.view();
}

test("a small file cannot claim a huge layout, and an honest one is padded", async () => {
  const file = bytes(">\n".repeat(200_000));
  const bomb = withPayload(file, counted(brotliCompressSync(file)), Buffer.of(0));
  expect([bomb.length < 100, failure(() => openReader(bomb)).message]).toEqual([
    true,
    expect.stringMatching(/longer than its size allows/),
  ]);
  expect(openReader(await packed(file)).records).toHaveLength(200_000);
});

test("copies that form a cycle are an error", () => {
  const file = bytes(`>a\n${dna(100).repeat(2)}`);
  const { bases, layout } = splitFasta(file, "text");
  const data = withPayload(
    file,
    ...encodeFasta(
      schemeFrom("classic", [
        [100, 100],
        [0, 100],
      ]),
      bases,
      layout,
    ),
  );
  for (const read of [() => decompress(data), () => openReader(data).region("a", 5, 6)])
    expect(failure(read).message).toMatch(/cycle/);
});

test("a changed or cut file gives a result or one of our errors, also under a checksum that fits", async () => {
  const { file } = genomes(1, 300);
  const data = await packed(file);
  const { bases, layout } = splitFasta(file, "text");
  const skipCount = (part) => part.subarray(part.findIndex((byte) => byte < 128) + 1);
  const [packedLayout] = encodeFasta(
    schemeFrom(
      "classic",
      Array.from(bases, (base) => [-1, base]),
    ),
    bases,
    layout,
  );
  const plainLayout = brotliDecompressSync(skipCount(packedLayout));
  const packedBases = data.subarray(18 + packedLayout.length, -4);
  const random = new Random(1);
  const edited = (whole) => {
    const copy = Buffer.from(random.chance(0.2) ? whole.subarray(0, 1 + random.below(whole.length)) : whole);
    for (let edits = random.below(3); edits >= 0; edits--) copy[random.below(copy.length)] = random.below(256);
    return copy;
  };
  const messages = new Set();
  for (let round = 0; round < 3000; round++) {
    const body = edited(data.subarray(0, -4));
    const forged =
      round % 4 === 0
        ? withPayload(file, counted(brotliCompressSync(edited(plainLayout), { params: { 1: 1 } })), packedBases)
        : Buffer.concat([body, Buffer.from(Uint32Array.of(crc32(body)).buffer)]);
    const reads = [
      () => expect(latin(decompress(forged, { maxLength: 1e6 }))).toBe(latin(file)),
      () => {
        const reader = openReader(forged, { maxLength: 1e6 });
        for (const { name, length } of reader.records)
          expect(reader.region(name, 0, 1e4)).toHaveLength(Math.min(length, 1e4));
      },
    ];
    for (const read of reads) {
      try {
        read();
      } catch (error) {
        if (!(error instanceof BimacroError)) throw error;
        messages.add(error.message.replace(/\d+/g, ""));
      }
    }
  }
  expect(messages.size).toBeGreaterThan(10);
  expect(failure(() => openReader(data.subarray(0, -9))).message).toMatch(/cut short/);
});
