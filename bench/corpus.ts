import { execFileSync } from "node:child_process";
import { closeSync, existsSync, openSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../src/support/random.js";
import type { Specimen } from "./context.js";

export function readTsv(path: string): Record<string, string>[] {
  const [header, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split("\t"));
  return rows.map((row) => Object.fromEntries(header.map((column, at) => [column, row[at]])));
}

/** The files that the folder's reference.tsv names. Those stored as .xz are unpacked into `scratch`. */
export function readCorpus(folder: string, scratch: string): Specimen[] {
  return readTsv(join(folder, "reference.tsv")).map((reference) => {
    const name = reference.file;
    const packed = !existsSync(join(folder, name));
    const path = join(packed ? scratch : folder, name);
    if (packed) {
      const file = openSync(path, "w");
      execFileSync("xz", ["-dc", join(folder, `${name}.xz`)], { stdio: ["ignore", file, "inherit"] });
      closeSync(file);
    }
    return { name, path, length: statSync(path).size, reference };
  });
}

/** LZRR's sizes for the long texts and their reverses, by the variant that a search starts from, which takes minutes for them. One size is that of the better direction. */
const LONG_REFERENCES: Record<string, Record<string, string>> = {
  "lua-snapshots.c": { lzrr: "316489", lzrrReversed: "319902" },
  "hpylori.dna": { lzrr: "454408" },
  "sars-cov-2.dna": { lzrr: "17313" },
  // These two are from the README of TNishimoto/lzrr at 46946ff.
  fib41: { lzrr: "5" },
  tm29: { lzrr: "31" },
  "mutants.dna": { lzrr: "298505", lzrrReversed: "296101" },
};

export function readLongTexts(corpus: string): Specimen[] {
  const folder = join(corpus, "long");
  return (existsSync(folder) ? readdirSync(folder) : []).map((name) => {
    const path = join(folder, name);
    return { name, path, length: statSync(path).size, reference: LONG_REFERENCES[name] ?? {} };
  });
}

export function specimenOf(scratch: string, name: string, text: Uint8Array): Specimen {
  const path = join(scratch, name);
  writeFileSync(path, text);
  return { name, path, length: text.length, reference: {} };
}

export function randomText(length: number, alphabet: ArrayLike<number>, random: Random): Uint8Array {
  const text = new Uint8Array(length);
  for (let at = 0; at < length; at++) text[at] = alphabet[random.below(alphabet.length)];
  return text;
}

/** Stand-ins for prose, a version history and a set of genomes. */
export function generateCorpus(scratch: string): Specimen[] {
  const random = new Random(1);
  const skewed = (count: number): number => Math.floor(count ** random.unit()) - 1;
  const spell = (): string =>
    Array.from({ length: 2 + random.below(7) }, () => "etaoinshrdlcumwfgypbvk"[skewed(23)]).join("");
  const vocabulary = Array.from({ length: 5000 }, spell);
  const words = (count: number): string[] => Array.from({ length: count }, () => vocabulary[skewed(5001)]);
  const history = (count: number, revisions: number): Buffer => {
    const page = words(count);
    const revise = (): string => {
      for (let edits = 1 + random.below(6); edits > 0; edits--)
        page.splice(random.below(page.length), skewed(9), ...words(skewed(12)));
      return page.join(" ");
    };
    return Buffer.from(Array.from({ length: revisions }, revise).join("\n"));
  };
  const genomes = (length: number, copies: number): Buffer => {
    const bases = Buffer.from("ACGT");
    const ancestor = randomText(length, bases, random);
    const strain = (): Uint8Array => ancestor.map((base) => (random.chance(0.003) ? bases[random.below(4)] : base));
    return Buffer.concat(Array.from({ length: copies }, strain));
  };
  return Object.entries({
    prose: Buffer.from(words(60_000).join(" ")),
    history: history(2500, 60),
    "short-prose": Buffer.from(words(1500).join(" ")),
    "short-genomes": genomes(20_000, 5),
    "long-history": history(15_000, 200),
    genomes: genomes(1_500_000, 5),
  }).map(([name, text]) => specimenOf(scratch, name, text));
}
