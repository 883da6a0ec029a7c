import { type ChunkedText, prefixOf } from "../../kernel/chunks.js";
import type { Side } from "../../kernel/find-copies.js";
import { type KernelShape, kernelLength } from "../../kernel/shape.js";
import { searchShape } from "../levels/shapes.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import type { Crew } from "../threads/crew.js";

/** The kernel of the greedy copies from the left, and that of the better side. The shorter kernel mostly has the smaller parse. */
export async function greedyShapes(crew: Crew, all: ChunkedText): Promise<{ left: KernelShape; better: KernelShape }> {
  const { sampledShare, rightLead } = THRESHOLDS.kernel;
  const sample = prefixOf(all, sampledShare);
  const isRightBehind = sample !== undefined && isBehind(await shapesOf(crew, sample, ["left", "right"]));
  const [left, right = left] = await shapesOf(crew, all, isRightBehind ? ["left"] : ["left", "right"]);
  return { left, better: kernelLength(right) < (1 - rightLead) * kernelLength(left) ? right : left };
}

function shapesOf(crew: Crew, { text, chunks }: ChunkedText, sides: Side[]): Promise<KernelShape[]> {
  const shapeFrom = async (side: Side): Promise<KernelShape> =>
    searchShape(text.length, await crew.call((host) => host.findCopies(text, chunks, side)));
  return Promise.all(sides.map(shapeFrom));
}

/** The beginning of a sparse text says nothing of the rest. */
function isBehind([left, right]: KernelShape[]): boolean {
  return left.copies.starts.length >= THRESHOLDS.sparse.phrases && kernelLength(right) > kernelLength(left);
}
