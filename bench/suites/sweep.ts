import { type Context, pick, scratchFile } from "../context.js";
import { judgeAtMost, table } from "../output.js";
import { bimacro } from "../processes.js";

/** What a sweep of short runs loses between them. */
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
}
