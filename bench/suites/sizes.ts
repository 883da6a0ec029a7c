import { MODELS } from "../../src/scheme/scheme.js";
import type { Context } from "../context.js";
import { judge, table } from "../output.js";
import { search } from "../processes.js";

/** Default searches in both models, beside the reference values. */
export async function sizes(context: Context): Promise<void> {
  for (const model of MODELS) {
    const seconds = 10 * context.scale;
    const title = `Searches of ${seconds} s in the ${model} model`;
    const row = table(title, ["Text", "Bytes", "LZ77", "LZRR", "bimacro", "Bound", "Seconds"]);
    let nearYardstick = true;
    let belowLzrr = true;
    for (const { name, path, length, reference } of context.small) {
      const { result, wall } = search(path, "--model", model, "--time", seconds, "--threads", 2);
      const { size, lz77, lowerBound } = result;
      const yardstick = Number(model === "classic" ? reference.yardstick : reference.yardstickTerminated);
      const lzrr = model === "classic" ? Math.min(Number(reference.lzrr), Number(reference.lzrrReversed)) : Number.NaN;
      row(name, length, lz77, lzrr || "-", size, lowerBound, wall);
      nearYardstick &&= size <= 1.005 * yardstick;
      belowLzrr &&= size < lzrr;
    }
    if (!context.isCorpus) continue;
    judge(context, "floor", nearYardstick, `no ${model} size is more than 0.5% above the yardstick's column`);
    if (model === "classic") judge(context, "floor", belowLzrr, "every classic size is below both columns of LZRR");
  }
}
