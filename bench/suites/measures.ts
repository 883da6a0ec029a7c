import type { Measures } from "../../src/index.js";
import { type Context, scratchFile } from "../context.js";
import { specimenOf } from "../corpus.js";
import { judge, judgeAtMost, table } from "../output.js";
import { bimacro, bimacroJson } from "../processes.js";
import { suffixArraySeconds } from "./index.js";

const measured = (path: string, ...flags: string[]) => bimacroJson<[Measures]>("measure", path, ...flags);

/** The measures beside the reference, their cost, and how that grows on a run of one letter. */
export async function measures(context: Context): Promise<void> {
  const row = table("Measures", ["Text", "delta", "r", "z", "v", "lcpcomp", "LZRR", "LZRR's authors"]);
  let [equal, isPublished] = [true, true];
  for (const { name, path, reference } of [...context.small, ...context.large]) {
    const [found] = measured(path, "--only", "sigma,delta,r,z,v,lcpcomp,lzrr").result;
    row(name, found.deltaFraction, found.r, found.z, found.v, found.lcpcomp, found.lzrr, Number(reference.lzrr) || "-");
    equal &&=
      found.deltaFraction === reference.delta &&
      (["length", "sigma", "r", "z", "v"] as const).every((key) => found[key] === Number(reference[key]));
    const [reversed] = measured(path, "--only", "lzrr", "--reverse").result;
    isPublished &&= found.lzrr === Number(reference.lzrr) && reversed.lzrr === Number(reference.lzrrReversed);
  }
  if (context.isCorpus) {
    judge(context, "floor", equal, "length, sigma, delta, r, z and v equal the reference");
    judge(context, "floor", isPublished, "LZRR equals its authors' program in both directions");
  }

  const [{ name, path, length }] = context.large;
  const sorting = suffixArraySeconds(path);
  const { wall, peak } = measured(path, "--only", "z,v,r,delta");
  judgeAtMost(context, `${name}: z, v, r and delta in times of the suffix array`, wall / sorting, 2.5);
  judgeAtMost(context, `${name}: their peak in bytes a symbol`, peak / length, 20);

  const [short, long] = [1e6, 8e6].map((letters) => {
    const run = specimenOf(context.scratch, "run", Buffer.alloc(letters, "a")).path;
    const others = [
      ["parse", run, "--method", "bwt"],
      ["grammar", run],
      ["grammar", run, "--kind", "collage"],
    ];
    return others.reduce((sum, words) => sum + bimacro(...words).wall, measured(run).wall);
  });
  judgeAtMost(context, "the time of all methods on a run of one letter that is 8 times as long", long / short, 16);
}

/** Two rows of Table II of Navarro, Ochoa and Prezza. It needs about 5 GB. */
export async function table2(context: Context): Promise<void> {
  const row = table("Table II", ["Text", "Length", "r", "z", "v", "Seconds"]);
  const path = scratchFile(context, "table2");
  for (const [family, order, ...published] of [
    ["fibonacci", 42, 4, 41, 4],
    ["thue-morse", 28, 82, 56, 43],
  ] as const) {
    bimacro("generate", family, order, "-o", path, "--force");
    const {
      result: [{ length, r, z, v }],
      wall,
    } = measured(path, "--only", "r,z,v");
    row(`${family} ${order}`, length, r, z, v, wall);
    judge(
      context,
      "floor",
      `${[r, z, v]}` === `${published}`,
      `${family} ${order} has r, z, v = ${published.join(", ")}`,
    );
  }
}
