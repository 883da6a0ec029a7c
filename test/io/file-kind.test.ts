import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readCertificate, readGrammar } from "../../src/index.js";
import { fastaSequences } from "../../src/io/fasta/sequences.js";
import { sample, workspace } from "../shell.js";

const scheme = readFileSync(sample("scheme-v1-classic.json"));
const FILES = {
  scheme,
  packed: readFileSync(sample("compressed-v2/readable.bmz")),
  gzipped: gzipSync(scheme),
  prose: '[Preface] The source, and its "output".\n',
  fasta: ">one\nACGT\n",
  blank: new Uint8Array(64),
};

test.each([
  ["show packed", "not a scheme, a grammar or a certificate: it is a compressed file; decompress"],
  ["convert packed", "not a scheme: it is a compressed file"],
  ["convert packed --from lzrr", "not a scheme in the format lzrr: it is a compressed file"],
  ["decode packed", "not a scheme or a grammar: it is a compressed file"],
  ["search --text ab --start packed", "not a scheme: it is a compressed file"],
  ["search --text ab --config packed", "not a config: it is a compressed file"],
  ["parse --text ab --method ordered --order packed", "not a list of positions or a scheme: it is a compressed"],
  ["extract scheme --ranges packed", "not a list of ranges: it is a compressed file"],
  ["extract prose 0:1", "not a scheme or a compressed file: it is plain text"],
  ["verify prose scheme", "not a scheme, a grammar or a certificate: it is plain text"],
  ["show gzipped", "it is gzip data; gzip -dc unpacks it"],
  ["show blank", "it is binary data"],
  ["extract fasta 0:1", "it is FASTA data"],
  ["decompress -c scheme", "has compressed: it is a scheme file"],
  ["decompress -c gzipped", "has compressed: it is gzip data"],
])("%s says what the file is", (command, message) => workspace(FILES).fails(command, 1, message));

test("so do the readers of grammars and certificates", async () => {
  const { path } = workspace(FILES);
  await expect(readGrammar(path("packed"))).rejects.toThrow("not a grammar: it is a compressed file");
  await expect(readCertificate(path("prose"))).rejects.toThrow("not a certificate: it is plain text");
});

test.each([
  [Buffer.from("–T"), '"–" (U+2013, a dash; type a hyphen) in a sequence'],
  [Buffer.from("А"), '"А" (U+0410) in a sequence'],
  [Buffer.from("🧬"), '"🧬" (U+1F9EC) in a sequence'],
  [Buffer.of(0x1b), "the control character U+001B"],
  [Buffer.of(0x96, 0x54), "the byte 0x96, which is not UTF-8"],
  [Buffer.of(0xef, 0xbb), "the byte 0xef, which is not UTF-8"],
])("a stray character in FASTA is named, even across two pieces: %#", async (stray, name) => {
  async function* pieces() {
    yield Buffer.concat([Buffer.from(`>one\n${"A".repeat(5000)}`), stray.subarray(0, 1)]);
    yield stray.subarray(1);
  }
  const read = async () => {
    for await (const _ of fastaSequences(pieces(), "file", 10_000, () => undefined));
  };
  await expect(read()).rejects.toThrow(`line 2 has ${name}`);
});
