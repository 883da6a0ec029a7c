import { readFileSync } from "node:fs";
import { type Context, type Specimen, scratchFile } from "../context.js";
import { specimenOf } from "../corpus.js";
import { change, judge, judgeAtMost, table } from "../output.js";
import { bimacro, bimacroJson, search } from "../processes.js";

const JOINED = { name: "both genomes", parts: ["hpylori.dna", "saureus.dna"] };

/** The seconds of a proof, and the floor and the aim of what it proves. */
const ALONE: Record<string, [number, number, number?]> = {
  "commonmark-history.txt": [20, 23_400],
  "lua-snapshots.c": [120, 273_000],
  "saureus.dna": [60, 355_000],
  "hpylori.dna": [15, 380_000, 405_000],
  [JOINED.name]: [60, 725_000, 760_000],
};
/** The same for the bound of a search. */
const BESIDE: typeof ALONE = {
  "hpylori.dna": [120, 390_000, 412_000],
  "lua-snapshots.c": [120, 265_000, 278_000],
  [JOINED.name]: [120, 690_000, 740_000],
};

function textsOf({ large, long, scratch, isCorpus }: Context, goals: typeof ALONE): Specimen[] {
  const all = [...large, ...long];
  const parts = JOINED.parts.flatMap((part) => all.filter(({ name }) => name === part));
  if (parts.length > 1)
    all.push(specimenOf(scratch, JOINED.name, Buffer.concat(parts.map(({ path }) => readFileSync(path)))));
  return all.filter(({ name }) => name in goals || !isCorpus);
}

function judgeBound(context: Context, name: string, bound: number, floor?: number, aim?: number): void {
  if (floor) judge(context, "floor", bound >= floor, `${name}: a bound of at least ${floor}`);
  if (aim) judge(context, "aim", bound >= aim, `${name}: a bound of at least ${aim}`);
}

/** Lower bounds of the long texts, and the check of their certificates. */
export async function longBounds(context: Context): Promise<void> {
  const row = table("`bimacro bound` on long texts", ["Text", "Seconds", "Bound", "Seconds to verify"]);
  const certificate = scratchFile(context, "certificate.json");
  for (const { name, path } of textsOf(context, ALONE)) {
    const [seconds, floor, aim] = ALONE[name] ?? [30];
    const flags = ["--time", seconds * context.scale, "--threads", 2, "-o", certificate, "--force"];
    const { result, wall } = bimacroJson<{ certified: number }>("bound", path, ...flags);
    const checking = bimacro("verify", certificate, path).wall;
    row(name, wall.toFixed(1), result.certified, checking.toFixed(1));
    judgeBound(context, name, result.certified, floor, aim);
    judge(context, "floor", checking < wall, `${name}: checked in less time than it took to find`);
  }
}

/** The bound of a search, and what it costs in size. */
export async function searchBounds(context: Context): Promise<void> {
  const row = table("The bound beside a search, on 2 threads", [
    "Text",
    "Seconds",
    "Bound",
    "Size",
    "With --no-bound",
    "Cost",
  ]);
  for (const { name, path } of textsOf(context, BESIDE)) {
    const [seconds, floor, aim] = BESIDE[name] ?? [60];
    const [proven, free] = [[], ["--no-bound"]].map(
      (flags) => search(path, "--time", seconds * context.scale, "--threads", 2, ...flags).result,
    );
    row(name, seconds, proven.lowerBound, proven.size, free.size, change(proven.size, free.size));
    judgeBound(context, name, proven.lowerBound, floor, aim);
    if (name === "hpylori.dna") judgeAtMost(context, `${name}: the size`, proven.size, 429_500, 426_000);
    if (floor)
      judgeAtMost(context, `${name}: the percent that the bound costs`, 100 * (proven.size / free.size - 1), 0.3, 0.1);
  }
}
