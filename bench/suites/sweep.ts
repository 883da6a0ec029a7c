import type { SweepResult } from "../../src/index.js";
import { groupBy, median } from "../../src/support/statistics.js";
import { type Context, pick, scratchFile } from "../context.js";
import { judgeAtMost, table } from "../output.js";
import { bimacro, bimacroJson } from "../processes.js";

/** What a sweep of short runs loses between them, and how evenly its runs get steps. */
export async function sweep(context: Context): Promise<void> {
  const [{ name, path }] = pick(context.small, "grammar.lsp");
  const time = 0.25 * context.scale;
  const { wall } = bimacro(
    "sweep",
    path,
    "--seeds",
    "1..64",
    "--time",
    time,
    "--threads",
    2,
    "--runs",
    scratchFile(context, "runs"),
  );
  const ratio = wall / (32 * time);
  table(`A sweep of 64 seeds at ${time} s on 2 threads`, ["Text", "Wall (s)", "Against the ideal"])(
    name,
    wall.toFixed(2),
    ratio.toFixed(2),
  );
  judgeAtMost(context, "the sweep's time against the ideal", ratio, 1.25);
  evenSteps(context);
}

/** Texts, seconds for each run, and further flags. */
const TIMED_SWEEPS: [string[], number, string][] = [
  [["fields.c"], 0.5, "--seeds 1..16 --threads 2"],
  [["fields.c"], 0.01, "--seeds 1..32 --threads 2"],
  [["fields.c"], 0.2, "--seeds 1..12 --threads 4"],
  [["fields.c"], 0.1, "--seeds 1..8 --threads 2 --grid moves=tuned,paper --grid model=classic,terminated"],
  [["fields.c"], 0.1, "--seeds 1..8 --threads 2 --grid max-height=4,16"],
  [["grammar.lsp", "alice29.txt", "semver-history.txt"], 0.2, "--seeds 1..8 --threads 2"],
];

function evenSteps(context: Context): void {
  const row = table("The steps of timed runs", ["Texts", "Time", "Flags", "Fewest against the median"]);
  let worst = 0;
  for (const [names, time, flags] of TIMED_SWEEPS) {
    const paths = pick(context.small, ...names).map(({ path }) => path);
    const words = [...paths, "--time", time * context.scale, ...flags.split(" "), "--no-save"];
    const { runs } = bimacroJson<SweepResult>("sweep", ...words).result;
    const shares = groupBy(runs, ({ file, variant }) => JSON.stringify([file, variant]))
      .map((group) => group.map(({ steps }) => steps))
      .map((steps) => Math.min(...steps) / median(steps));
    row(names.join(", "), `${time} s`, `\`${flags}\``, Math.min(...shares).toFixed(2));
    worst = Math.max(worst, 1 / Math.min(...shares));
  }
  judgeAtMost(context, "the median's steps in times of the fewest", worst, 2, 1.5);
}
