import { Interiors } from "../kernel/interiors.js";
import type { KernelShape } from "../kernel/shape.js";
import { SEARCH_MARGIN, smallestShape } from "../kernel/shape.js";
import { alphabetSize } from "../measure/substrings.js";
import type { Copies } from "../scheme/copies.js";
import type { Model } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { sharedCopy } from "../support/shared-memory.js";
import type { LowerBound } from "./simple-bounds.js";
import { boundFromAlphabet, boundFromDelta, stronger } from "./simple-bounds.js";

/**
 * Which substrings of up to L bytes a boundary hits depends only on the L − 1 bytes to each side of it, and a kernel
 * with a margin of 2L holds every such context. So whatever hits those substrings in the text can be moved into the
 * kernel without growing, and a bound on their hitting sets in the kernel is a bound for the text.
 */
export function shapeForSubstrings(textLength: number, copies: Copies, longest: number): KernelShape {
  return smallestShape(textLength, copies, 2 * longest);
}

/** δ on a kernel looks at substrings up to this length, so that its value is the same on every kernel. */
export const LONGEST_FOR_DELTA = SEARCH_MARGIN;

/** Turns the starts of weighted substrings from positions of the kernel into those of the text. */
export function substringsInText(substrings: Int32Array, shape: KernelShape): Int32Array {
  const interiors = new Interiors(shape);
  const inText = sharedCopy(substrings);
  for (let at = 0; at < inText.length; at += 3) inText[at] = interiors.toText(inText[at]);
  return inText;
}

/** The reverse of `substringsInText`, on any kernel whose margin is as long as the substrings. */
export function substringsInKernel(substrings: Int32Array, shape: KernelShape): Int32Array {
  const interiors = new Interiors(shape);
  return substrings.map((value, at) => (at % 3 === 0 ? interiors.locate(value, substrings[at + 1]) : value));
}

/** The argument of `deltaBound` for each short length. It is the same on a text and on its kernels. */
export function shortDeltaBound({ text, separator, lcp, length }: TextIndex, model: Model): LowerBound {
  // Each rank adds a substring of every length above its LCP value, unless a separator or the end comes first.
  const changes = new Int32Array(LONGEST_FOR_DELTA);
  for (let at = length - 1, room = 0; at >= 0; at--) {
    room = text[at] === separator ? 0 : room + 1;
    if (room < LONGEST_FOR_DELTA) changes[room]--;
    if (lcp[at] < LONGEST_FOR_DELTA) changes[lcp[at]]++;
  }
  let best = boundFromDelta({ substrings: 0, length: 1 }, model);
  for (let k = 1, substrings = 0; k <= LONGEST_FOR_DELTA; k++) {
    substrings += changes[k - 1];
    if (substrings > 0) best = stronger(best, boundFromDelta({ substrings, length: k }, model));
  }
  return best;
}

/** The simple bounds that hold on a kernel. A substring that is unique there need not be unique in the text. */
export function kernelSimpleBound(index: TextIndex, shape: KernelShape, model: Model): LowerBound {
  const sigma = alphabetSize(index.text, index.separator);
  return stronger(boundFromAlphabet(sigma, shape.textLength, model), shortDeltaBound(index, model));
}
