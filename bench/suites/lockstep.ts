import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Context, pick } from "../context.js";
import { judge, judgeAtMost, table } from "../output.js";
import { bimacroJson, search, timed } from "../processes.js";

/** The floor and the aim of the parse, and of searches by their seconds. */
const GOALS: Record<string, { parse: [number, number]; searches: Record<number, [number, number]> }> = {
  "hpylori.dna": { parse: [438_600, 434_000], searches: { 7: [438_000, 434_000] } },
  "saureus.dna": { parse: [371_500, 369_000], searches: { 9: [371_500, 369_000] } },
  "sars-cov-2.dna": { parse: [17_250, 16_800], searches: { 8: [17_200, 16_500] } },
};

/** The lockstep parse of collections, beside LZ77 and LZRR, and the short searches that begin from it. */
export async function lockstep(context: Context): Promise<void> {
  const header = ["Text", "Lockstep", "Its seconds", "Seconds of a search", "Size after the search"];
  const row = table("The lockstep parse, and short searches", header);
  for (const { name, path } of pick([...context.large, ...context.long], ...Object.keys(GOALS))) {
    const { result, wall } = bimacroJson<{ size: number }>("parse", path, "--method", "lockstep");
    const theirs = yardstickSeconds(context, path);
    const goals = GOALS[name];
    if (goals) judgeAtMost(context, `${name}: the parse`, result.size, ...goals.parse);
    if (theirs) judgeAtMost(context, `${name}: its time against the yardstick's`, wall / theirs, 1, 0.5);
    for (const [seconds, goal] of Object.entries(goals?.searches ?? { 8: undefined })) {
      const { size, lz77 } = search(path, "--threads", 2, "--time", Number(seconds) * context.scale).result;
      row(name, result.size, wall.toFixed(1), seconds, size);
      judge(context, "floor", result.size <= lz77, `${name}: the parse is no larger than LZ77`);
      if (goal) judgeAtMost(context, `${name}: the size in ${seconds} s`, size, goal[0], goal[1]);
    }
  }
}

/** A plain lockstep parse beside the other yardstick. It runs on the build that `--other` names. */
function yardstickSeconds({ yardstick, other }: Context, path: string): number | undefined {
  const tool = yardstick && join(dirname(yardstick), "lockstep-yardstick.mjs");
  if (!tool || !other || !existsSync(tool)) return undefined;
  return timed(process.execPath, [tool, join(other, "../../../.."), path, "tries=5000"]).wall;
}
