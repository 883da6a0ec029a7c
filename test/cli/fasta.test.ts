import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Random } from "../../src/support/random.js";
import { genomes, packed } from "../codec/fasta-files.js";
import { workspace } from "../shell.js";

const FILE = Buffer.from(">a first\nACGTacgtAC\nGTAC\n>empty\n> b:1-2\nTTTT\n>b\nGGGGG\n>s#1\nCC\n");
const hasTools = ["samtools", "bedtools"].every((tool) => spawnSync(tool, ["--version"]).status === 0);
if (!hasTools) console.warn("samtools or bedtools is missing, so extract is not compared with them");

test.skipIf(!hasTools).each([1, 2, 3, 4, 5, 6])(
  "extract prints what samtools and bedtools print, seed %i",
  async (seed) => {
    const { records, file } = genomes(seed);
    const random = new Random(seed);
    const features = Array.from({ length: 200 }, () => {
      const { name, bases } = records[random.below(records.length)];
      const from = random.below(bases.length + 20);
      return { name, from, to: from + random.below(200) };
    });
    const regions = features.map(({ name, from, to }) => {
      const ranges = ["", ":", `:${from + 1}`, `:${from + 1}-`, `:-${to + 1}`, `:${from + 1}-1,000`, `:${from + 1}-1k`];
      return `${name.startsWith("chr1") ? `{${name}}` : name}${ranges[random.below(14)] ?? `:${from + 1}-${to + 1}`}`;
    });
    const { ok, dir } = workspace({
      "g.fa": file,
      "g.bmz": await packed(file),
      regions: `${regions.join("\n")}\n`,
      "g.bed": features.map(({ name, from, to }) => `${name}\t${from}\t${to}\tgene\t0\t-\n`).join(""),
    });
    const theirs = (tool, ...words) => {
      const { status, stdout } = spawnSync(tool, words, { cwd: dir, encoding: "utf8" });
      expect(status).toBe(0);
      return stdout;
    };
    expect(ok("extract g.bmz --region HLA-A*01:01 --regions regions").stdout).toBe(
      theirs("samtools", "faidx", "-n", "60", "g.fa", "HLA-A*01:01", "-r", "regions"),
    );
    expect(ok("extract g.bmz --bed g.bed").stdout).toBe(theirs("bedtools", "getfasta", "-fi", "g.fa", "-bed", "g.bed"));
    expect(ok("extract g.bmz --list").stdout).toBe(theirs("cut", "-f1,2", "g.fa.fai"));
  },
);

test("compress takes a file, a gzipped one or a pipe, and decompress restores the FASTA", () => {
  const { ok, read, fails } = workspace({ "a.fa": FILE, "b.fa.gz": gzipSync(FILE), prose: "no\ngenome" });
  expect(ok("compress a.fa --fasta --steps 10").stdout).toMatch(/5 records, 25 bases, height \d.*a\.fa\.bmz/);
  expect(ok("compress b.fa.gz --fasta --steps 10").stderr).toMatch(/b\.fa\.gz is gzipped; the FASTA file inside/);
  ok("decompress b.fa.bmz");
  expect(read("b.fa")).toBe(String(FILE));
  expect(ok("compress --fasta --steps 10", { input: FILE }).bytes.toString("latin1")).toBe(read("a.fa.bmz"));
  expect(ok("extract a.fa.bmz 3:22").stdout).toBe(String(FILE).slice(3, 22));
  fails("compress prose --fasta", 1, /prose is not FASTA: line 1/);
  fails("compress a.fa --fasta --code rice -o other", 2, /no parse, code or window/);
});

test("regions and names are checked before anything is written", async () => {
  const { ok, fails, path } = workspace({ g: await packed(FILE), list: "a:1-2\nB\n", plain: "text" });
  expect(ok("extract g --list").stdout).toBe("a\t14\nempty\t0\nb:1-2\t4\nb\t5\ns#1\t2\n");
  expect(ok("extract g --region {b}:1-2 --region {b:1-2} --region b:1-2:4 --region empty").stdout).toBe(
    ">{b}:1-2\nGG\n>{b:1-2}\nTTTT\n>b:1-2:4\nT\n>empty\n",
  );
  expect(ok("extract g --region a:10-99")).toMatchObject({
    stdout: ">a:10-99\nCGTAC\n",
    stderr: expect.stringMatching(/cut off/),
  });
  fails("extract g --region a --region b:1-2", 2, /ambiguous: write "\{b:1-2\}" .* "\{b\}:1-2"/);
  fails("extract g --region a --region emty:1-5", 2, /no record is named "emty"; did you mean "empty"/);
  fails("extract g --regions list -o out", 1, /list: line 2: no record is named "B"; did you mean "b"/);
  expect(existsSync(path("out"))).toBe(false);
  fails("extract g --region a:0-3", 2, /count from 1/);
  fails("extract g --region a:5-4", 2, /ends before it begins/);
  fails("extract g --region a:2..4", 2, /is no region/);
  fails("extract g a:1-4", 2, /goes after --region/);
  fails("extract g 0:4 --list", 2, /one of these at a time/);
  ok("compress plain");
  fails("extract plain.bmz --list", 2, /not made by compress --fasta/);
});

test.each([
  ["regions", "\ufeffa:2-4\r\n\r\n# note\r\ns#1:1-2 # why\r\n"],
  ["regions", 'Exported today;\nregion;\n"a:2-4";\n;\n s#1:1-2;'],
  ["regions", Buffer.from("\ufeffa:2-4\ns#1:1-2", "utf16le")],
  ["bed", "track name=x\n#chrom\tstart\tend\na\t1\t4\tgene 1\r\n\ns#1\t0\t2"],
  ["bed", "a 1 4\ns#1  0  2\n"],
  ["bed", 'Genes,,\nchrom,start,end\n"a",1,4\n,,\ns#1, 0, 2\n'],
  ["bed", "name;End;Start;Chromosome\nx;4;1;a\ny;2;0;s#1\n"],
])("a list for --%s may be saved as %j", async (flag, list) => {
  const { ok } = workspace({ g: await packed(FILE), list });
  const wanted = flag === "bed" ? ">a:1-4\nCGT\n>s#1:0-2\nCC\n" : ">a:2-4\nCGT\n>s#1:1-2\nCC\n";
  expect(ok(`extract g --${flag} list`).stdout).toBe(wanted);
});

test.each([
  ["a\t1\t4\na\t5\t2", /line 2: .* ends before it begins/],
  ["a\t1\t4\na\t1", /line 2: .* is no feature/],
  ["a\t1.5\t4", /line 1: each end/],
  ["c\t1\t4", /line 1: no record is named "c"/],
])("the BED file %j is refused", async (list, message) => {
  workspace({ g: await packed(FILE), list }).fails("extract g --bed list", 1, message);
});
