import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readConfig, readText } from "../../src/index.js";
import { sniff } from "../../src/io/sniff.js";
import { firstDifference } from "../oracles.js";
import { sample, workspace } from "../shell.js";
import { randomBytes } from "../texts.js";

const FASTA = ">one é\nACGTACGTAC\nGTNNACGT\n>two\nACGTACGTTT\n";
const SEQUENCES = "ACGTACGTACGTNNACGTACGTACGTTT";
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

const withHeaderFields = (file) =>
  Buffer.concat([
    file.subarray(0, 3),
    Buffer.of(12),
    file.subarray(4, 10),
    Buffer.from("\x02\0\0\0a.fa\0"),
    file.subarray(10),
  ]);
const WRAPPED = [
  ["xz", Buffer.from("\xfd7zXZ\x00\x00", "latin1")],
  ["zstd", Buffer.from("28b52ffd04582100", "hex")],
  ["bzip2", Buffer.from("BZh91AY&SY")],
  ["tar", Buffer.from(`${"a.fa".padEnd(257, "\0")}ustar  \0`)],
  ["zip", Buffer.from("PK\x03\x04")],
  ["FASTQ", Buffer.from("@read 1\nACGT\n+\nIIII\n")],
];

test.each(WRAPPED)(
  "%s is recognised, and named as the reason why it is not FASTA, also inside gzip",
  async (name, content) => {
    const { path } = workspace({ plain: content, gzipped: gzipSync(content) });
    expect(sniff(content)?.name).toBe(name);
    for (const file of ["plain", "gzipped"])
      await expect(readText(path(file), { fasta: true })).rejects.toThrow(`starts like ${name}; for`);
  },
);

test("a file of several chunks is read in order, and only as far as its prefix", async () => {
  const long = Buffer.alloc(2 ** 25 + 5, randomBytes(1001));
  const { path } = workspace({ long });
  for (const prefix of [undefined, 2 ** 24, 2 ** 24 + 1])
    expect(firstDifference((await readText(path("long"), { prefix })).bytes, long.subarray(0, prefix))).toBeUndefined();
});

test("a long gzipped FASTA file is read across chunks and members, and only as far as its prefix", async () => {
  const sequence = Buffer.from(randomBytes(3_000_000, 4).map((symbol) => "ACGT".charCodeAt(symbol % 4)));
  const file = Buffer.concat([
    gzipSync(">a\n"),
    gzipSync(sequence, { level: 0 }),
    gzipSync("\n>b\nAC"),
    Buffer.from("stray"),
  ]);
  const { path } = workspace({
    whole: file,
    cut: file.subarray(0, 2_900_000),
    changed: Buffer.from(file).fill(65, 100, 200),
  });
  const warnings = [];
  const { bytes } = await readText(path("whole"), { fasta: true, onWarning: (message) => warnings.push(message) });
  expect(firstDifference(bytes, Buffer.concat([sequence, Buffer.from("AC")]))).toBeUndefined();
  expect(warnings).toEqual([expect.stringContaining("stray bytes")]);
  expect(
    firstDifference((await readText(path("cut"), { fasta: true, prefix: 99 })).bytes, sequence.subarray(0, 99)),
  ).toBeUndefined();
  for (const name of ["cut", "changed"])
    await expect(readText(path(name), { fasta: true })).rejects.toThrow(/damaged gzip/);
});

test.each([
  ["plain", FASTA],
  ["gzipped", gzipSync(FASTA)],
  ["gzipped in blocks", Buffer.concat([gzipSync(FASTA.slice(0, 20)), gzipSync(FASTA.slice(20))])],
  ["gzipped, with a stray byte", Buffer.concat([gzipSync(FASTA), Buffer.from("\n")])],
  ["gzipped, with stray bytes", Buffer.concat([gzipSync(FASTA), Buffer.from("and so on, and so forth")])],
  ["gzipped, with a name and an extra field", withHeaderFields(gzipSync(FASTA))],
  ["CRLF", FASTA.replaceAll("\n", "\r\n")],
  ["CR", FASTA.replaceAll("\n", "\r")],
  ["lower case", FASTA.toLowerCase()],
  ["blank lines", `\n${FASTA.replaceAll("\n", " \n\n")}`],
  ["byte-order marks", FASTA.replaceAll(">", "\ufeff>")],
  ["UTF-16", utf16(FASTA)],
  ["one line", `;comment\n>all\n${SEQUENCES}`],
])("FASTA, %s, gives its sequences", async (_, content) => {
  const { bytes } = await readText(workspace({ "a.fa": content }).path("a.fa"), { fasta: true });
  expect(Buffer.from(bytes).toString()).toBe(SEQUENCES);
});

test.each([
  ["ACGT\n", /line 1 comes before the first header/],
  [">a\r\nAC\r\nA1\r\n", /line 3 has "1" in a sequence/],
  ["", /no header/],
  [gzipSync(FASTA).subarray(0, 30), /damaged gzip/],
])("what is not FASTA is refused (%#)", async (content, message) => {
  await expect(readText(workspace({ "a.fa": content }).path("a.fa"), { fasta: true })).rejects.toMatchObject({
    code: "BAD_FORMAT",
    message: expect.stringMatching(message),
  });
});

function bgzipBlock(content) {
  const file = gzipSync(content);
  const extra = Buffer.from("\x06\0BC\x02\0\0\0");
  extra.writeUInt16LE(file.length + extra.length - 1, 6);
  return Buffer.concat([file.subarray(0, 3), Buffer.of(4), file.subarray(4, 10), extra, file.subarray(10)]);
}

test.each([
  ["whole", [bgzipBlock(FASTA), bgzipBlock("")], 0],
  ["cut at a block's end", [bgzipBlock(FASTA.slice(0, 20)), bgzipBlock(FASTA.slice(20))], 1],
  ["cut after an earlier end marker", [bgzipBlock(""), bgzipBlock(FASTA)], 1],
  ["cut, and joined to gzip", [bgzipBlock(FASTA), gzipSync("")], 1],
])("a bgzip file that is %s", async (_, blocks, cuts) => {
  const warnings = [];
  const file = workspace({ file: Buffer.concat(blocks) }).path("file");
  const { bytes } = await readText(file, { fasta: true, onWarning: (message) => warnings.push(message) });
  expect(Buffer.from(bytes).toString()).toBe(SEQUENCES);
  expect(warnings).toEqual(new Array(cuts).fill(expect.stringMatching(/may be cut short.*end marker/)));
});

test("a folder's other files are passed over with a note, and a damaged genome is not", async () => {
  const { dir, path, write } = workspace({
    "a.fa": ">a\nAC",
    "a.fa.fai": "a\t2\t3\t2\t3\n",
    "a.gff.gz": gzipSync("##gff-version 3\n"),
    b: gzipSync(">b\nGT"),
    empty: "",
  });
  const warnings = [];
  const { bytes, paths } = await readText([dir], { fasta: true, onWarning: (message) => warnings.push(message) });
  expect([Buffer.from(bytes).toString(), paths]).toEqual(["ACGT", [path("a.fa"), path("b")]]);
  expect(warnings).toEqual([`passed over what is not FASTA in ${dir}: a.fa.fai, a.gff.gz, empty`]);
  await expect(readText([path("a.fa"), path("a.fa.fai")], { fasta: true })).rejects.toThrow(/a.fa.fai is not FASTA/);
  write("c.fna", "ACGT");
  await expect(readText([dir], { fasta: true })).rejects.toThrow(/c.fna is not FASTA/);
  mkdirSync(path("none"));
  await expect(readText([path("none")], { fasta: true })).rejects.toThrow(/no FASTA file to read/);
});

test("search, verify, best and resume agree on --fasta", () => {
  const { json, fails, run } = workspace({ "é 1.fa": FASTA, "b.fa.gz": gzipSync(FASTA.toLowerCase()) });
  const found = json(["search", "é 1.fa", "--fasta", "--steps", "1_000", "--seed", "0", "-o", "s.json"]);
  expect(found.length).toBe(SEQUENCES.length);
  expect(json("verify s.json b.fa.gz --fasta").size).toBe(found.size);
  expect(json("best b.fa.gz --fasta").size).toBe(found.size);
  expect(json(`resume ${found.run} --steps 2e3`).length).toBe(SEQUENCES.length);
  expect(run(["verify", "s.json", "é 1.fa"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("give --fasta"),
  });
  fails("search --text ACGT --fasta", 2, /not for --text/);
});

test.each([
  ["gzip", gzipSync("abab")],
  ["FASTA", Buffer.from(FASTA)],
  ["UTF-16", utf16("abab")],
])("a text that starts like %s is taken as it is, with one line about it", (kind, content) => {
  const { stdout, stderr } = workspace({ text: content }).ok("parse text --method lz77 --json");
  expect(JSON.parse(stdout).length).toBe(content.length);
  expect(stderr).toMatch(new RegExp(`^bimacro: text starts like ${kind}, [^\n]+\n$`));
});

test("quotations and binary data get no such line", () => {
  for (const text of ["> quoted\nand the answer\n", "a\0\x01\x02", "@article{key,\ntitle\n", ""])
    expect(sniff(Buffer.from(text))).toBeUndefined();
});

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["UTF-16", utf16],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["other spacing", (text) => text.replaceAll(",", " ,\t")],
])("stored files mean the same with %s", async (_, resave) => {
  const resaved = (name) => resave(readFileSync(sample(name), "utf8"));
  const { path, ok } = workspace({ "c.toml": resaved("config-v1.toml"), "s.json": resaved("scheme-v1-classic.json") });
  expect(await readConfig(path("c.toml"))).toEqual(await readConfig(sample("config-v1.toml")));
  expect(ok("decode s.json").stdout).toBe("ababab");
});

test("a decimal comma and a folder get a clear message", () => {
  const { fails, dir } = workspace();
  fails("search --text abab --time 1,5", 2, /decimals with a point/);
  fails(["search", dir], 1, /folder/);
  expect(readdirSync(dir)).toEqual([]);
});

test.skipIf(!existsSync("/dev/full"))("a full disk gets a clear message", () => {
  const full = openSync("/dev/full", "w");
  const { status, stderr } = workspace().run("generate fibonacci 13", { stdio: ["ignore", full, "pipe"] });
  closeSync(full);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^bimacro: [^\n]*(full|space)[^\n]*\n$/)]);
});

test("a closed pipe ends a command quietly", async () => {
  const { child, ended } = workspace().start("generate thue-morse 24");
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await ended).toMatchObject({ status: 0, stderr: "" });
});

test.each([
  ["\n", /the file is empty/],
  ['start = "LZRR"', /a start is a scheme file, auto, literals/],
  ["hot\u00a0= 0.2", /line 1 .*U\+00A0, a no-break space/],
  ['{"hot":\u00a00.2}', /U\+00A0, a no-break space/],
  ["model = \u201cclassic\u201d", /curly quotation mark/],
  ['// mine\n{"hot": 1}', /not valid JSON/],
])("a config of %j is refused for its own cause", async (content, message) => {
  await expect(readConfig(workspace({ config: content }).path("config"))).rejects.toThrow(message);
});
