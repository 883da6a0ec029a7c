import { type Context, scratchFile } from "../context.js";
import { change, judge, table } from "../output.js";
import { bimacro, bimacroJson, search } from "../processes.js";

interface Bound {
  lowerBound: number;
  certified: number;
}

/** The largest gap that is aimed at, in percent. */
const GAP_AIMS: Record<string, number> = { "semver-history.txt": 5 };

/** Lower bounds, their certificates and attractors. */
export async function bounds(context: Context): Promise<void> {
  const { scale, small } = context;
  const row = table("Lower bounds, classic model: 20 s", [
    "Text",
    "Reference",
    "Bound",
    "Certified",
    "Seconds",
    "Peak (MB)",
  ]);
  const certificate = scratchFile(context, "certificate.json");
  for (const specimen of small) {
    const { name, path, reference } = specimen;
    const { result, wall, peak } = bimacroJson<Bound>(
      "bound",
      path,
      "--time",
      20 * scale,
      "-o",
      certificate,
      "--force",
    );
    bimacro("verify", certificate, path);
    row(name, Number(reference.lowerBound) || "-", result.lowerBound, result.certified, wall.toFixed(1), peak / 1e6);
    const tolerance = name.includes("history") ? 0.01 : 0.002;
    if (context.isCorpus) {
      judge(
        context,
        "floor",
        result.lowerBound >= (1 - tolerance) * Number(reference.lowerBound),
        `${name}: the bound is within ${100 * tolerance}% of the reference`,
      );
    }
    if (!(name in GAP_AIMS)) continue;
    const { size } = search(path, "--time", 10 * scale, "--no-bound").result;
    judge(
      context,
      "aim",
      size < (1 + GAP_AIMS[name] / 100) * result.lowerBound,
      `${name}: a gap of ${change(size, result.lowerBound)} to a scheme of ${size}`,
    );
  }
  for (const { name, path } of small) {
    if (name === "alice29.txt") {
      const { size, lowerBound } = search(path).result;
      judge(
        context,
        "floor",
        size <= 1.02 * lowerBound,
        `${name}: a default search proves a gap of ${change(size, lowerBound)}`,
      );
    } else if (name === "grammar.lsp") {
      const { result, wall } = bimacroJson<{ size: number; optimal: boolean }>("attractor", path, "--time", 20);
      judge(
        context,
        "floor",
        result.optimal && result.size === 497,
        `${name}: an attractor of ${result.size} is proven smallest in ${wall.toFixed(1)} s`,
      );
    }
  }
}
