import { IN_INTERIOR, Interiors } from "../../kernel/interiors.js";
import type { KernelShape } from "../../kernel/shape.js";
import { type Scheme, tailOf } from "../../scheme/scheme.js";
import { type PositionSet, positionSetOf } from "./position-set.js";

/**
 * The positions at which a scheme hits substrings: its boundaries or, if it is terminated, its explicit symbols.
 * They are those of the kernel of this shape, if there is one.
 */
export function guideOf({ scheme, shape }: { scheme: Scheme; shape?: KernelShape }): PositionSet {
  const interiors = shape && new Interiors(shape);
  const bits = new Int32Array(((interiors?.kernelLength ?? scheme.length) >> 5) + 1);
  for (const start of scheme.starts.subarray(1, scheme.size)) {
    const inText = start - tailOf(scheme.model);
    const position = interiors?.toKernel(inText) ?? inText;
    if (position !== IN_INTERIOR) bits[position >> 5] |= 1 << (position & 31);
  }
  return positionSetOf(bits);
}
