import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { generate } from "../../src/index.js";
import { Random } from "../../src/support/random.js";
import { type Context, type Specimen, scratchFile } from "../context.js";
import { randomText, specimenOf } from "../corpus.js";
import { judgeAtMost, table } from "../output.js";
import { bimacro } from "../processes.js";

const MIB = 2 ** 20;
/** No process fits this. */
const FIRST_LIMIT = 32 * MIB;
const LEAST_STEP = 1.03;
const LENGTH = 2_000_000;

/** Words in capitals stand for the files of `filesOf`. */
const COMMANDS = [
  "measure TEXT",
  "measure TEXT --only r",
  "measure TEXT --only all",
  "measure TEXT --only repair,z78",
  "measure FASTA --fasta --only sigma",
  "measure TEXT TEXT --join --reverse --only z",
  "measure LINES --lines --only z,r",
  "parse TEXT --method lz77 -o OUT",
  "parse TEXT --method lzrr",
  "parse TEXT --method lcpcomp",
  "parse TEXT --method bwt",
  "parse TEXT --method lz-end",
  "grammar TEXT -o OUT",
  "grammar TEXT --kind collage",
  "grammar TEXT --kind repair",
  "grammar TEXT --kind smallest --time 3",
  "compress TEXT -o OUT",
  "compress TEXT --code gamma -o OUT",
  "compress TEXT --parse rightmost -o OUT",
  "compress TEXT --scheme SCHEME -o OUT",
  "compress FASTA --fasta --time 3 -o OUT",
  "verify SCHEME TEXT --max-height 1000000000",
  "verify GRAMMAR --max-height 1000000000",
  "verify PROOF TEXT",
  "decode SCHEME -o OUT",
  "decode TSV -o OUT",
  "show SCHEME",
  "convert SCHEME --to tsv -o OUT",
  "convert SCHEME --model terminated -o OUT",
  "search TEXT --time 3 --runs RUNS",
  "search TEXT --time 3 --max-height 12 --runs RUNS",
  "sweep TEXT --seeds 1..2 --time 1 --runs RUNS",
  "solve TEXT --time 3",
  "bound TEXT --time 3",
  "attractor TEXT --time 3",
];

/** The peak under the smallest `--memory` that each command accepts. */
export async function memory(context: Context): Promise<void> {
  const row = table("Memory, in MiB", ["Command", "Input", "Limit", "Peak", "Ratio"]);
  let highest = 0;
  for (const text of textsOf(context)) {
    const files = filesOf(context, text);
    for (const command of COMMANDS) {
      const words = command.split(" ").flatMap((word) => files[word] ?? word);
      const { limit, peak } = underSmallestLimit(words);
      row(`\`${command}\``, text.name, Math.round(limit / MIB), Math.round(peak / MIB), (peak / limit).toFixed(2));
      highest = Math.max(highest, peak / limit);
    }
  }
  judgeAtMost(context, "the highest ratio of a peak to its limit", highest, 1.1);
}

/** A refusal says what the next piece of work needs, which is the next limit to try. */
function underSmallestLimit(words: string[]): { limit: number; peak: number } {
  for (let limit = FIRST_LIMIT; ; ) {
    try {
      return { limit, peak: bimacro(...words, "--memory", limit).peak };
    } catch (error) {
      const [, figure, unit] = /needs about ([\d.]+) ([MG])iB/.exec(String(error)) ?? [];
      if (figure === undefined) throw error;
      limit = Math.ceil(Math.max(LEAST_STEP * limit, Number(figure) * (unit === "G" ? 1024 * MIB : MIB)));
    }
  }
}

/** From a handful of phrases to one for every two bytes. */
function textsOf({ scratch, small, large }: Context): Specimen[] {
  const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  return [
    small.find(({ name }) => name === "lcet10.txt") ?? small[0],
    specimenOf(scratch, "DNA, 2 MB", readFileSync(large[large.length - 1].path).subarray(0, LENGTH)),
    specimenOf(scratch, "Fibonacci, 4 MB", generate("fibonacci", { order: 33 })),
    specimenOf(scratch, "random, 1 MB", randomText(LENGTH / 2, bytes, new Random(1))),
  ];
}

function filesOf(context: Context, { path }: Specimen): Record<string, string[]> {
  const [scheme, tsv, grammar, proof, out] = ["scheme", "tsv", "grammar", "proof", "out"].map((name) =>
    scratchFile(context, `memory-${name}`),
  );
  bimacro("parse", path, "--method", "lex", "-o", scheme, "--force");
  bimacro("convert", scheme, "--to", "tsv", "-o", tsv, "--force");
  bimacro("grammar", path, "-o", grammar, "--force");
  bimacro("bound", path, "--time", 3, "-o", proof, "--force");
  const letters = Buffer.from(readFileSync(path).map((byte) => 65 + (byte % 26))).toString();
  const lines = letters.replace(/.{60}/g, "$&\n");
  return {
    TEXT: [path],
    FASTA: [specimenOf(context.scratch, "memory-fasta", gzipSync(`>text\n${lines}`, { level: 1 })).path],
    LINES: [specimenOf(context.scratch, "memory-lines", Buffer.from(lines.slice(0, LENGTH / 10))).path],
    SCHEME: [scheme],
    TSV: [tsv],
    GRAMMAR: [grammar],
    PROOF: [proof],
    RUNS: [scratchFile(context, "memory-runs")],
    OUT: [out, "--force"],
  };
}
