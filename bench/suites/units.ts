import { readFileSync } from "node:fs";
import { encodeIntegers } from "../../src/io/units/integers.js";
import type { Measures } from "../../src/measure/measures.js";
import { buildIndex } from "../../src/suffix/build.js";
import { Random } from "../../src/support/random.js";
import { median } from "../../src/support/statistics.js";
import type { Symbols } from "../../src/support/symbols.js";
import { textOf } from "../../src/support/text.js";
import { type Context, pick, type Specimen } from "../context.js";
import { specimenOf } from "../corpus.js";
import { judge, judgeAtMost, table } from "../output.js";
import { bimacroJson, search } from "../processes.js";

const INDEXED_LENGTH = 5_000_000;
const DISTINCT = 100_000;

/** Texts of numbers, beside the bytes that they are made from. */
export async function units(context: Context): Promise<void> {
  words(context);
  indexTimes(context);
}

/** The words between white space, numbered in the order of their first occurrence. */
function numberedWords({ path }: Specimen): number[] {
  const numbers = new Map<string, number>();
  const numberOf = (word: string): number => numbers.get(word) ?? numbers.set(word, numbers.size).size - 1;
  return (readFileSync(path, "latin1").match(/\S+/g) ?? []).map(numberOf);
}

function words(context: Context): void {
  const header = [
    "Text",
    "Words",
    "LZRR",
    "bimacro",
    "Bound",
    "Seconds for the words; for the bytes",
    "MiB for the words; for the bytes",
  ];
  const row = table("Searches without flags, with each English word as one number", header);
  for (const specimen of [...pick(context.small, "lcet10.txt"), ...pick(context.large, "commonmark-history.txt")]) {
    const { name } = specimen;
    const { path } = specimenOf(context.scratch, "words", encodeIntegers(numberedWords(specimen), "u32"));
    const lzrrOf = (...flags: string[]): number =>
      bimacroJson<Measures[]>("measure", path, "--unit", "u32", "--only", "lzrr", ...flags).result[0].lzrr;
    const lzrr = Math.min(lzrrOf(), lzrrOf("--reverse"));
    const runs = [search(path, "--unit", "u32"), search(specimen.path)];
    const { length, size, lowerBound, kernel } = runs[0].result;
    const [walls, peaks] = [
      runs.map(({ wall }) => wall.toFixed(1)),
      runs.map(({ peak }) => Math.round(peak / 2 ** 20)),
    ];
    row(name, length, lzrr, size, lowerBound, walls.join("; "), peaks.join("; "));
    judge(context, "floor", size < lzrr, `${name}: below LZRR`);
    if (name === "lcet10.txt")
      judgeAtMost(context, `${name}: the gap in percent`, 100 * (size / lowerBound - 1), 2, 0.5);
    if (name !== "commonmark-history.txt") continue;
    judge(context, "floor", kernel !== null, `${name}: on a kernel`);
    judgeAtMost(context, `${name}: the size in percent of LZRR's`, (100 * size) / lzrr, 97, 94);
    judgeAtMost(context, `${name}: the time against the bytes'`, runs[0].wall / runs[1].wall, 1);
    judgeAtMost(context, `${name}: the memory against the bytes'`, runs[0].peak / runs[1].peak, 1);
  }
}

/** Stretches of a few words from anywhere in a text, which is as near to long prose as the corpus gets. */
function shuffledProse({ path }: Specimen, random: Random): Uint8Array {
  const [source, prose] = [readFileSync(path), Buffer.alloc(INDEXED_LENGTH)];
  for (let filled = 0; filled < prose.length; ) {
    const from = random.below(source.length);
    filled += source.copy(prose, filled, from, from + 20);
  }
  return prose;
}

function indexTimes(context: Context): void {
  const random = new Random(1);
  const prose = shuffledProse(pick(context.small, "lcet10.txt")[0], random);
  const drawn = (draw: () => number): Uint32Array =>
    Uint32Array.from({ length: INDEXED_LENGTH }, (_, at) => Math.imul(at < DISTINCT ? at : draw(), 0x9e3779b1));
  const texts = {
    "by Zipf's law": drawn(() => Math.floor(DISTINCT ** (random.below(2 ** 30) / 2 ** 30))),
    "all equally likely": drawn(() => random.below(DISTINCT)),
  };
  const secondsOf = (symbols: () => Symbols): number => {
    const began = performance.now();
    buildIndex(symbols());
    return (performance.now() - began) / 1000;
  };
  const timesOf = (symbols: () => Symbols): number => median([1, 2, 3].map(() => secondsOf(symbols)));
  const row = table("Ranking and indexing 5 million symbols on one thread", ["Text", "Seconds", "Against prose"]);
  const first = timesOf(() => prose);
  row("bytes of prose", first.toFixed(2), "1.00");
  for (const [name, numbers] of Object.entries(texts)) {
    const seconds = timesOf(() => textOf(numbers).symbols);
    row(`100,000 distinct numbers, ${name}`, seconds.toFixed(2), (seconds / first).toFixed(2));
    judgeAtMost(context, `numbers ${name}: the index against that of prose`, seconds / first, 2, 1.3);
  }
  const after = timesOf(() => prose);
  row("the prose again, in the same process", after.toFixed(2), (after / first).toFixed(2));
}
