import type { SearchSummary } from "../../src/engine/result.js";
import { mean } from "../../src/support/statistics.js";
import type { Context, Specimen } from "../context.js";
import { seedsOf } from "../context.js";
import { change, judge, skip, table } from "../output.js";
import type { Timed } from "../processes.js";
import { BIN, timed } from "../processes.js";

/** The default time, but less for the short texts, which have converged by then, and for the longest. */
function secondsFor({ length }: Specimen): number {
  return length < 2e6 ? 5 : Math.min(60, Math.max(10, Math.round(length / 4e6)));
}

/** The same searches by this build and another, in turns. */
export async function beside(context: Context): Promise<void> {
  const { other, small, large, long } = context;
  if (other === undefined) return skip("beside", "it needs --other DIR");
  const header = ["Text", "Seconds", "Other", "This", "Change", "Other's bound", "This bound", "Wall: other, this"];
  const row = table("This build beside another, on 2 threads", header);
  for (const specimen of [...small, ...large, ...long]) {
    const seconds = secondsFor(specimen) * context.scale;
    const run = (bin: string, seed: number): Timed<SearchSummary> => {
      const flags = ["--time", seconds, "--threads", 2, "--seed", seed, "--no-save", "--json"];
      const ended = timed(process.execPath, [bin, "search", specimen.path, ...flags]);
      return { ...ended, result: JSON.parse(String(ended.result)) };
    };
    const pairs = seedsOf(context, 1).map((seed) => [other, BIN].map((bin) => run(bin, seed)));
    const means = (of: (each: Timed<SearchSummary>) => number): number[] =>
      [0, 1].map((at) => mean(pairs.map((pair) => of(pair[at]))));
    const [before, after] = means(({ result }) => result.size);
    const walls = means(({ wall }) => wall).map((wall) => wall.toFixed(1));
    row(
      specimen.name,
      seconds,
      before,
      after,
      change(after, before),
      ...means(({ result }) => result.lowerBound),
      walls.join(", "),
    );
    judge(context, "aim", after <= 1.002 * before, `${specimen.name}: within the noise of the other build`);
  }
}
