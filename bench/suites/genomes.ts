import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Random } from "../../src/support/random.js";
import { type Context, scratchFile } from "../context.js";
import { randomText, specimenOf } from "../corpus.js";
import { judge, judgeAtMost, skip, table } from "../output.js";
import { bimacro, timed, type Words } from "../processes.js";

/** Where Debian's ragout-examples has its genomes. */
const EXAMPLES = "/usr/share/doc/ragout/examples";
const REGIONS = { count: 10_000, length: 100 };
/** These occur once in a genome of SARS-CoV-2, this far from its start. A genome may lack some of them. */
const LANDMARKS: Record<string, number> = {
  TTGTAGATCTGTTCTCTAAACG: 46,
  GTGGCTGTCACTCGGCTGCATG: 79,
  TTAATAACTAATTACTGTCGTTG: 128,
  ATGGAGAGCCTTGTCCCTGG: 265,
};

const record = (name: string, bases: string): string => `>${name}\n${bases.replace(/.{1,60}/g, "$&\n")}`;
const sizeOf = (path: string): number => statSync(path).size;

function fastest(run: () => { wall: number }, times: number): number {
  return Math.min(...Array.from({ length: times }, () => run().wall));
}

/** The joined genomes, cut where each begins. */
function viralFasta(path: string): Buffer {
  const text = readFileSync(path, "latin1");
  const starts = [0];
  for (const { 0: found, index } of text.matchAll(new RegExp(Object.keys(LANDMARKS).join("|"), "g")))
    if (index - starts[starts.length - 1] > 20_000) starts.push(index - LANDMARKS[found]);
  return Buffer.from(
    starts.map((start, at) => record(`genome${at + 1} SARS-CoV-2`, text.slice(start, starts[at + 1]))).join(""),
  );
}

function fastaFiles({ long }: Context): [name: string, file: Buffer][] {
  const bacteria = ["H.Pylori", "S.Aureus"].map((species) => [species, join(EXAMPLES, species, "references")]);
  const unpacked = (folder: string): Buffer =>
    Buffer.concat(readdirSync(folder).map((file) => gunzipSync(readFileSync(join(folder, file)))));
  return [
    ...bacteria
      .filter(([, folder]) => existsSync(folder))
      .map(([name, folder]): [string, Buffer] => [name, unpacked(folder)]),
    ...long
      .filter(({ name }) => name === "sars-cov-2.dna")
      .map(({ path }): [string, Buffer] => ["SARS-CoV-2", viralFasta(path)]),
  ];
}

function randomRegions(packed: string): string[] {
  const records = String(bimacro("extract", packed, "--list").result)
    .trim()
    .split("\n");
  const random = new Random(1);
  return Array.from({ length: REGIONS.count }, () => {
    const [name, length] = records[random.below(records.length)].split("\t");
    const from = 1 + random.below(Number(length) - REGIONS.length);
    return `${name}:${from}-${from + REGIONS.length - 1}`;
  });
}

/** FASTA files beside bgzip, xz and samtools. */
export async function genomes(context: Context): Promise<void> {
  if (["samtools", "bgzip", "xz"].some((tool) => spawnSync(tool, ["--version"]).status !== 0))
    return skip("FASTA files", "samtools, bgzip or xz is missing");
  const header = [
    "File",
    "Bytes",
    "bgzip -l 9",
    "xz -9e",
    "bimacro",
    "Seconds",
    "10,000 regions against samtools",
    "One region against `--version`",
  ];
  const row = table("Packed FASTA files", header);
  const [packed, bgzipped, list] = ["genomes.bmz", "genomes.gz", "regions"].map((name) => scratchFile(context, name));
  for (const [name, file] of fastaFiles(context)) {
    const { path } = specimenOf(context.scratch, "genomes.fa", file);
    const { wall } = bimacro("compress", path, "--fasta", "-o", packed, "--force");
    writeFileSync(bgzipped, timed("bgzip", ["-l", 9, "-c", path]).result);
    timed("samtools", ["faidx", bgzipped]);
    const bgzip = ["", ".fai", ".gzi"].reduce((sum, suffix) => sum + sizeOf(bgzipped + suffix), 0);
    const xz = timed("xz", ["-9e", "-c", path]).result.length;
    const regions = randomRegions(packed);
    writeFileSync(list, `${regions.join("\n")}\n`);
    const [ours, theirs] = [
      () => bimacro("extract", packed, "--regions", list),
      () => timed("samtools", ["faidx", bgzipped, "-r", list]),
    ];
    const many = fastest(ours, 5) / fastest(theirs, 5);
    const one =
      fastest(() => bimacro("extract", packed, "--region", regions[0]), 15) / fastest(() => bimacro("--version"), 15);
    row(name, file.length, bgzip, xz, sizeOf(packed), wall.toFixed(0), many.toFixed(2), one.toFixed(2));
    judge(context, "floor", ours().result.equals(theirs().result), `${name}: the regions are those of samtools`);
    if (name === "H.Pylori")
      judgeAtMost(context, `${name}: the size against bgzip's`, sizeOf(packed) / bgzip, 0.7, 0.55);
    if (name === "SARS-CoV-2") judgeAtMost(context, `${name}: the size against xz's`, sizeOf(packed) / xz, 1.5, 1);
    judgeAtMost(context, `${name}: the time of many regions against samtools'`, many, 1, 0.33);
    judgeAtMost(context, `${name}: the time of one against --version`, one, 3, 1.5);
  }
  manyRecords(context);
}

function manyRecords(context: Context): void {
  const row = table("The cost of 100,000 records, as a multiple of that of 10,000", ["Command", "Time", "Memory"]);
  const [few, many] = [1e4, 1e5].map((count) => {
    const random = new Random(1);
    const genome = Buffer.from(randomText(20_000, Buffer.from("ACGT"), random)).toString();
    const reads = Array.from({ length: count }, (_, at) =>
      record(`read${at}`, genome.substr(random.below(19_000), 50 + random.below(100))),
    );
    const { path } = specimenOf(context.scratch, `reads${count}`, Buffer.from(reads.join("")));
    const commands: Words[] = [
      ["compress", path, "--fasta"],
      ["decompress", `${path}.bmz`, "--test"],
      ["extract", `${path}.bmz`, "--list"],
      ["extract", `${path}.bmz`, "--region", "read7:1-40"],
    ];
    return commands.map((words) => ({ name: `\`${words[0]} ${words[2]}\``, ...bimacro(...words) }));
  });
  for (const [at, { name, wall, peak }] of many.entries()) {
    const ratios = [wall / few[at].wall, peak / few[at].peak];
    row(name, ...ratios.map((ratio) => ratio.toFixed(1)));
    judgeAtMost(context, `${name}: the greater of the two`, Math.max(...ratios), 12);
  }
}
