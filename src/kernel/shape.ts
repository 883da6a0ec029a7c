import type { Copies } from "./copies.js";

/** What a kernel is made from. */
export interface KernelShape {
  textLength: number;
  margin: number;
  copies: Copies;
  /** Copies of this length or more are *long*, and lose their interior. It is at least twice the margin plus two. */
  long: number;
}

export function kernelLength({ textLength, margin, copies: { starts, ends }, long }: KernelShape): number {
  let length = textLength;
  for (let copy = 0; copy < starts.length; copy++) {
    if (ends[copy] - starts[copy] >= long) length -= ends[copy] - starts[copy] - 2 * margin - 1;
  }
  return length;
}

/** Shorter texts are taken whole, unless the user asks for a kernel. A bound is a little stronger on the whole text. */
export const SHORTEST_FOR_KERNEL = { search: 2 ** 18, bound: 2 ** 21 };
export const SEARCH_MARGIN = 32;
/** Shorter copies stay in the kernel whole, where the moves can turn them around. Most gains on genomes come from that. */
const SEARCH_LONG = 384;
/** Longer ones too, where that adds little to the kernel. */
const CHEAP_LONG = { long: 1024, growth: 1.2 };
/** Up to this length a kernel is small enough, however much the whole copies add to it. */
const SMALL_KERNEL = 2 ** 25;
/** What `long` and the margin are multiplied by when a kernel grows. */
const GROWTH = { long: 8, margin: 2 };

/** The smallest kernel that these copies give under a margin. */
export function smallestShape(textLength: number, copies: Copies, margin: number): KernelShape {
  return { textLength, copies, margin, long: 2 * margin + 2 };
}

/** The kernel that a search begins on. */
export function searchShape(textLength: number, copies: Copies): KernelShape {
  const smallest = smallestShape(textLength, copies, SEARCH_MARGIN);
  const wanted = { ...smallest, long: SEARCH_LONG };
  const generous = { ...smallest, long: CHEAP_LONG.long };
  if (kernelLength(wanted) > Math.max(SMALL_KERNEL, 2 * kernelLength(smallest))) return smallest;
  return kernelLength(generous) <= CHEAP_LONG.growth * kernelLength(wanted) ? generous : wanted;
}

/** The next larger kernel, from the copies of a scheme that was found on this one. */
export function grownShape({ textLength, long, margin }: KernelShape, copies: Copies): KernelShape {
  return { textLength, copies, long: GROWTH.long * long, margin: GROWTH.margin * margin };
}

/** Whether the kernel saves enough to be worth its restrictions. On a short text it has less to save. */
export function isMuchShorter(shape: KernelShape): boolean {
  const share = shape.textLength < SHORTEST_FOR_KERNEL.bound ? 1 / 4 : 2 / 3;
  return kernelLength(shape) <= share * shape.textLength;
}
