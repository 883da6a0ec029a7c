import { plural } from "../../src/support/wording.js";
import { type Context, pick, seedsOf } from "../context.js";
import { geometricMean, judge, skip, standardError, table } from "../output.js";
import { search, timed } from "../processes.js";

/** Size against time on one thread, beside the yardstick and the paper's moves. */
export async function speed(context: Context): Promise<void> {
  const { yardstick, scale } = context;
  if (yardstick === undefined) skip("the yardstick", "give --yardstick FILE");
  const budgets = [1, 3, 5];
  const header = ["Paper's moves, 3 s", "Yardstick, 10 s", ...budgets.map((seconds) => `${seconds} s`)];
  const row = table("Size against time, classic model, 1 thread", ["Text", ...header, "Steps a second"]);
  const rows = context.small.map(({ name, path }) => {
    const run = (seconds: number, ...flags: string[]) =>
      search(path, "--time", seconds * scale, "--threads", 1, "--no-bound", ...flags).result;
    const paper = run(3, "--moves", "paper", "--model", "classic").size;
    const baseline =
      yardstick && JSON.parse(String(timed(process.execPath, [yardstick, path, 10 * scale]).result)).size;
    const ours = budgets.map((seconds) => run(seconds));
    const last = ours[ours.length - 1];
    const sizes: number[] = [paper, baseline ?? Number.NaN, ...ours.map(({ size }) => size)];
    row(name, ...sizes.map((size) => size || "-"), last.totalSteps / last.seconds);
    return sizes;
  });
  const means = header.map((_, column) => geometricMean(rows.map((sizes) => sizes[column])));
  row("Geometric mean", ...means.map((mean) => (mean ? mean.toFixed(1) : "-")), "");
  if (yardstick === undefined) return;
  judge(context, "floor", means[4] <= means[1], "as small in 5 s as the yardstick in 10 s");
  judge(context, "aim", means[3] <= means[1], "as small in 3 s as the yardstick in 10 s");
}

/** What a second thread is worth in a short search. */
export async function threads(context: Context): Promise<void> {
  // Seeds differ by as much as the setups do, so it takes many.
  const seeds = seedsOf(context, 10);
  const setups = [
    [1, 7],
    [1, 9],
    [2, 5],
  ];
  const header = setups.map(([count, seconds]) => `${plural(count, "thread")} for ${seconds} s`);
  const row = table(`Mean sizes over ${plural(seeds.length, "seed")}, with their standard errors`, ["Text", ...header]);
  for (const { name, path } of pick(context.small, "lcet10.txt", "semver-history.txt")) {
    const bySeed = seeds.map((seed) =>
      setups.map(
        ([count, seconds]) =>
          search(path, "--threads", count, "--time", seconds * context.scale, "--seed", seed, "--no-bound").result.size,
      ),
    );
    const means = setups.map((_, column) => geometricMean(bySeed.map((sizes) => sizes[column])));
    const errors = setups.map((_, column) => standardError(bySeed.map((sizes) => sizes[column])));
    row(name, ...means.map((mean, column) => `${mean.toFixed(1)} ± ${errors[column].toFixed(1)}`));
    judge(context, "floor", means[2] <= means[0], `${name}: two threads in 5 s are as small as one in 7 s`);
    judge(context, "aim", means[2] <= means[1], `${name}: two threads in 5 s are as small as one in 9 s`);
  }
}
