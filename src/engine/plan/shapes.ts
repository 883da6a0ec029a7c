import type { Copies } from "../../kernel/copies.js";
import type { Side } from "../../kernel/find-copies.js";
import type { KernelShape } from "../../kernel/shape.js";
import { kernelLength, SEARCH_MARGIN, smallestShape } from "../../kernel/shape.js";
import { percent, plural } from "../../support/wording.js";
import { THRESHOLDS } from "./thresholds.js";

/** The kernel that a search begins on. */
export function searchShape(textLength: number, copies: Copies): KernelShape {
  const { long, cheapLong, cheapGrowth, small } = THRESHOLDS.kernel;
  const smallest = smallestShape(textLength, copies, SEARCH_MARGIN);
  const wanted = { ...smallest, long };
  const generous = { ...smallest, long: cheapLong };
  if (kernelLength(wanted) > Math.max(small, 2 * kernelLength(smallest))) return smallest;
  return kernelLength(generous) <= cheapGrowth * kernelLength(wanted) ? generous : wanted;
}

/** The next larger kernel, from the copies of a scheme that was found on this one. Longer copies can change there. */
export function grownShape({ textLength, long, margin }: KernelShape, copies: Copies): KernelShape {
  const { growth } = THRESHOLDS;
  return { textLength, copies, long: growth.long * long, margin: growth.margin * margin };
}

export function describeKernel(shape: KernelShape): string {
  const length = kernelLength(shape);
  return `${plural(length, "symbol")}, ${percent(length, shape.textLength)} of the text`;
}

/** On real texts the two differ by a few percent. On a word one side may have hundreds of times as many copies. */
export function sidesWorthParsing(shapes: Record<Side, KernelShape>): Side[] {
  const most = THRESHOLDS.kernel.worseSide * Math.min(kernelLength(shapes.left), kernelLength(shapes.right));
  return (["left", "right"] as const).filter((side) => kernelLength(shapes[side]) <= most);
}
