import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { generate, type MeasureResult, type SolveResult } from "../../src/index.js";
import { Random } from "../../src/support/random.js";
import { type Context, pick, scratchFile } from "../context.js";
import { randomText, readTsv, specimenOf } from "../corpus.js";
import { change, judge, judgeAtMost, table } from "../output.js";
import { bimacro, bimacroJson } from "../processes.js";
import { suffixArraySeconds } from "./index.js";

const NAMES = ["zEnd", "z78", "rReversed", "e", "chi", "repair"] as const;

interface GrammarJson {
  rules: number;
  lowerBound: number;
  optimal: boolean;
}

const measured = (path: string, only: string) => bimacroJson<[MeasureResult]>("measure", path, "--only", only);

/** The measures that are taken on request: against measures.tsv, their cost, and how that grows. */
export async function moreMeasures(context: Context): Promise<void> {
  const row = table("More measures", ["Text", ...NAMES]);
  const file = join(dirname(context.small[0].path), "measures.tsv");
  const references = existsSync(file) ? readTsv(file) : [];
  for (const { name, path } of context.small) {
    const [found] = measured(path, NAMES.join()).result;
    row(name, ...NAMES.map((key) => Number(found[key])));
    const reference = references.find((each) => each.file === name);
    if (reference === undefined) continue;
    const isEqual = (["zEnd", "e", "chi"] as const).every((key) => ["-", String(found[key])].includes(reference[key]));
    judge(context, "floor", isEqual, `${name}: zEnd, e and chi equal the reference`);
    const off = 100 * Math.abs(Number(found.repair) / Number(reference.repair) - 1);
    judgeAtMost(context, `${name}: the percent that RePair is off`, off, 1);
  }

  const [{ name, path, length }] = pick(context.large, "saureus.dna");
  const sorting = suffixArraySeconds(path);
  const { wall, peak } = measured(path, "all");
  judgeAtMost(context, `${name}: all measures in times of the suffix array`, wall / sorting, 12, 5);
  judgeAtMost(context, `${name}: their peak in bytes a symbol`, peak / length, 60, 30);

  const growth = table("Time and memory of 10 MB against 1 MB", ["Text", ...NAMES]);
  const kinds = {
    run: (letters: number) => Buffer.alloc(letters, "a"),
    fibonacci: (letters: number) => generate("fibonacci", { length: letters }),
    "random DNA": (letters: number) => randomText(letters, Buffer.from("ACGT"), new Random(1)),
  };
  for (const [kind, make] of Object.entries(kinds)) {
    const paths = [1e6, 1e7].map((letters) => specimenOf(context.scratch, `${letters}`, make(letters)).path);
    const ratios = NAMES.map((key) => {
      const [short, long] = paths.map((each) => measured(each, key));
      return [long.wall / short.wall, long.peak / short.peak];
    });
    growth(kind, ...ratios.map((pair) => pair.map((ratio) => ratio.toFixed(1)).join("; ")));
    judgeAtMost(context, `${kind}: the greatest of those`, Math.max(...ratios.flat()), 15, 11);
  }
}

/** Annealed grammars against RePair's, and g of short texts. */
export async function grammars(context: Context): Promise<void> {
  const smallest = (path: string, ...flags: (string | number)[]) =>
    bimacroJson<GrammarJson>("grammar", path, "--kind", "smallest", "--time", 10 * context.scale, ...flags);
  const row = table(`Rules after ${10 * context.scale} s`, ["Text", "RePair", "Smallest", "Change", "Bound"]);
  const short = ["grammar.lsp", "xargs.1", "fields.c", "cp.html"];
  for (const { name, path } of pick(context.small, ...short, "alice29.txt", "semver-history.txt")) {
    const repair = Number(measured(path, "repair").result[0].repair);
    const { rules, lowerBound } = smallest(path).result;
    row(name, repair, rules, change(rules, repair), lowerBound);
    if (short.includes(name))
      judgeAtMost(context, `${name}: the percent of RePair's rules`, (100 * rules) / repair, 98, 94);
  }

  const exact = table("g of the first 200 bytes", ["Text", "At least", "At most", "Seconds"]);
  for (const { name, path } of [...context.small, ...context.large]) {
    const { result, wall } = smallest(path, "--prefix", 200);
    exact(name, result.lowerBound, result.rules, wall.toFixed(1));
    judge(context, "aim", result.optimal, `${name}: g of the first 200 bytes is proven`);
  }
  const expectProven = (name: string, text: Uint8Array, g: number): void => {
    const { rules, optimal } = smallest(specimenOf(context.scratch, "word", text).path).result;
    judge(context, "floor", optimal && rules === g, `${name}: g is proven to be satcomp's ${g}`);
  };
  for (const family of ["thue-morse", "period-doubling"] as const)
    for (let order = 1; order <= 5; order++)
      expectProven(`${family} ${order}`, generate(family, { order }), 2 * order + 1);
  for (const { path } of context.small.filter(({ name }) => name === "cp.html"))
    expectProven("50 bytes of cp.html", readFileSync(path).subarray(0, 50), 68);
}

/** b of the period-doubling words, with the time that the check of each certificate takes. */
export async function periodDoubling(context: Context): Promise<void> {
  const row = table("Period-doubling words in 60 s", ["Letters", "At least", "At most", "Seconds", "verify"]);
  const proof = scratchFile(context, "proof.json");
  for (let order = 5; order <= 11; order++) {
    const { path, length } = specimenOf(context.scratch, "word", generate("period-doubling", { order }));
    const flags = ["--time", 60 * context.scale, "--certificate", proof, "--force"];
    const { result, wall } = bimacroJson<SolveResult>("solve", path, ...flags);
    row(length, result.lowerBound, result.size, wall.toFixed(1), bimacro("verify", proof, path).wall.toFixed(1));
    judge(context, order <= 8 ? "floor" : "aim", result.optimal, `b of ${length} letters is proven`);
  }
}
