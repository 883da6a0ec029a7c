import type { Context, Specimen } from "../context.js";
import { change, judgeAtMost, table } from "../output.js";
import { search } from "../processes.js";

/** For each text, the seconds of a search, and the floor and the aim of its size. */
const SIZE_GOALS: Record<string, [number, number, number][]> = {
  "commonmark-history.txt": [
    [15, 25_500, 24_900],
    [120, 24_900, 24_400],
  ],
  "lua-snapshots.c": [[120, 303_000, 293_000]],
  "mutants.dna": [[120, 290_000, 283_000]],
  "saureus.dna": [[120, 369_000, 365_000]],
  "sars-cov-2.dna": [[120, 16_350, 16_000]],
  "revisions.txt": [[60, 80_000, 77_000]],
};

/** The long words are done well within their default time. */
function textsOf({ large, long }: Context): Specimen[] {
  return [...large, ...long].filter(({ name }) => !["fib41", "tm29"].includes(name));
}

/** Searches of the long texts, with the gaps that they print and their memory. */
export async function long(context: Context): Promise<void> {
  const row = table("Searches of long texts with more time", ["Text", "Seconds", "bimacro", "Bound", "Gap", "Memory"]);
  for (const { name, path, length } of textsOf(context)) {
    for (const [seconds, floor, aim] of SIZE_GOALS[name] ?? [[120]]) {
      const { result, wall, peak } = search(path, "--time", seconds * context.scale, "--threads", 2);
      const { size, lowerBound } = result;
      row(name, wall, size, lowerBound, change(size, lowerBound), (peak / length).toFixed(1));
      if (floor === undefined) continue;
      judgeAtMost(context, `${name}: the size in ${seconds} s`, size, floor, aim);
      if (name === "revisions.txt") judgeAtMost(context, `${name}: the peak in bytes a symbol`, peak / length, 3, 1.5);
      if (seconds === 120 && ["commonmark-history.txt", "saureus.dna"].includes(name))
        judgeAtMost(context, `${name}: the gap in percent`, 100 * (size / lowerBound - 1), 8, 3);
    }
  }
}
