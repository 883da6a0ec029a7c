import { withoutOverlaps } from "../../height/trim.js";
import { hasModestMargin, type KernelShape, kernelLength, SEARCH_MARGIN, smallestShape } from "../../kernel/shape.js";
import type { Copies } from "../../scheme/copies.js";
import type { Goal } from "../../scheme/scheme.js";
import { percent, plural } from "../../support/wording.js";
import { THRESHOLDS } from "../plan/thresholds.js";

/** The kernel that a search begins on. Its shorter copies stay whole, unless that would double a large one. */
export function searchShape(textLength: number, copies: Copies): KernelShape {
  const smallest = smallestShape(textLength, copies, SEARCH_MARGIN);
  const { long, nearlyAsLong } = THRESHOLDS.kernel;
  const wanted = { ...smallest, long };
  const generous = { ...smallest, long: Math.round(long * THRESHOLDS.levels.growth) };
  if (kernelLength(wanted) > Math.max(THRESHOLDS.length.large, 2 * kernelLength(smallest))) return smallest;
  return kernelLength(generous) <= nearlyAsLong * kernelLength(wanted) ? generous : wanted;
}

/** Up to this length a kernel saves enough to be worth what it rules out. */
export function longestKernel(textLength: number): number {
  return THRESHOLDS.kernel.share * textLength - THRESHOLDS.kernel.leastSaved;
}

/** The shape with as much of its margin as the number of its copies allows. */
export function modestShape(wanted: KernelShape): KernelShape {
  let shape = { ...wanted, margin: SEARCH_MARGIN };
  for (let margin = 2 * SEARCH_MARGIN; margin <= wanted.margin; margin *= 2) {
    const wider = { ...wanted, margin, long: Math.max(wanted.long, 2 * margin + 2) };
    if (hasModestMargin(wider)) shape = wider;
  }
  return shape;
}

/** Under a limit on the height, a kernel's copies must not overlap their sources. */
export function usableCopies(copies: Copies, { maxHeight }: Goal): Copies {
  return maxHeight === undefined ? copies : withoutOverlaps(copies);
}

export function describeKernel(shape: KernelShape): string {
  const length = kernelLength(shape);
  return `${plural(length, "symbol")}, ${percent(length, shape.textLength)} of the text`;
}
