import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "../context.js";
import { readTsv, specimenOf } from "../corpus.js";
import { judge, skip, table } from "../output.js";
import { search } from "../processes.js";

export interface Instance {
  title: string;
  text: Uint8Array;
  proven: boolean;
  lowerBound: number;
  bestKnown: number;
}

export function readInstances(folder: string): Instance[] {
  return readTsv(join(folder, "optima.tsv")).map((row) => ({
    title: `${row.file}, first ${row.length}`,
    text: readFileSync(join(folder, row.file)).subarray(0, Number(row.length)),
    proven: row.optimum !== "-",
    lowerBound: Number(row.lowerBound),
    bestKnown: Number(row.bestKnown),
  }));
}

/** How soon a search finds the optima that exact solvers have proven. */
export async function optima(context: Context): Promise<void> {
  if (context.optima === undefined) return skip("the optima", "give --optima DIR");
  const instances = readInstances(context.optima);
  const solve = ({ text }: Instance, target: number) =>
    search(
      specimenOf(context.scratch, "instance", text).path,
      "--target",
      target,
      "--time",
      5 * context.scale,
      "--threads",
      2,
    );

  const slowRow = table("Proven optima that took over 1 s", ["Instance", "Optimum", "Found", "Seconds"]);
  const times = instances
    .filter(({ proven }) => proven)
    .map((instance) => {
      const { result, wall } = solve(instance, instance.bestKnown);
      if (wall > 1 || result.size !== instance.bestKnown)
        slowRow(instance.title, instance.bestKnown, result.size, wall.toFixed(1));
      return result.size === instance.bestKnown ? result.seconds : Number.POSITIVE_INFINITY;
    });
  const within = (seconds: number): number => times.filter((time) => time <= seconds).length;
  judge(context, "floor", within(5) >= 77, `${within(5)} of ${times.length} proven optima within 5 s, at least 77`);
  judge(context, "aim", within(1) === times.length, `${within(1)} of ${times.length} proven optima within 1 s`);
}
