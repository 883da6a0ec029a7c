import { hasModestMargin, type KernelShape, kernelLength, SEARCH_MARGIN, smallestShape } from "../../kernel/shape.js";
import type { Copies } from "../../scheme/copies.js";
import { percent, plural } from "../../support/wording.js";
import { THRESHOLDS } from "../plan/thresholds.js";

/** The kernel that a search begins on. */
export function searchShape(textLength: number, copies: Copies): KernelShape {
  const { long, cheapLong, cheapGrowth, small } = THRESHOLDS.kernel;
  const smallest = smallestShape(textLength, copies, SEARCH_MARGIN);
  const wanted = { ...smallest, long };
  const generous = { ...smallest, long: cheapLong };
  if (kernelLength(wanted) > Math.max(small, 2 * kernelLength(smallest))) return smallest;
  return kernelLength(generous) <= cheapGrowth * kernelLength(wanted) ? generous : wanted;
}

/** Kernels for copies that were chosen among tokens of this length, by falling margin. The widest spans several tokens. */
export function refinedShapes(textLength: number, copies: Copies, tokenLength: number): KernelShape[] {
  const shapes = [searchShape(textLength, copies)];
  for (let margin = 2 * SEARCH_MARGIN; margin <= THRESHOLDS.tokens.inMargin * tokenLength; margin *= 2)
    shapes.unshift({ textLength, copies, margin, long: Math.max(shapes[0].long, 2 * margin + 2) });
  return shapes.filter((shape) => shape.margin === SEARCH_MARGIN || hasModestMargin(shape));
}

/** Larger kernels, from the copies of a scheme that was found on this one, by falling length. Longer copies can change there. */
export function grownShapes(
  { textLength, long, margin }: KernelShape,
  copies: Copies,
  factors: number[],
): KernelShape[] {
  return factors.map((factor) => {
    const wider = { textLength, copies, long: factor * long, margin: 2 * margin };
    const margins = [2 * margin, margin, SEARCH_MARGIN];
    return { ...wider, margin: margins.find((each) => hasModestMargin({ ...wider, margin: each })) ?? SEARCH_MARGIN };
  });
}

export function describeKernel(shape: KernelShape): string {
  const length = kernelLength(shape);
  return `${plural(length, "symbol")}, ${percent(length, shape.textLength)} of the text`;
}
