import type { Copies } from "../scheme/copies.js";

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

export function longCopyCount({ copies: { starts, ends }, long }: KernelShape): number {
  return starts.reduce((count, start, copy) => count + Number(ends[copy] - start >= long), 0);
}

/** The margin of the kernel that a search begins on. */
export const SEARCH_MARGIN = 32;

/** The smallest kernel that these copies give under a margin. */
export function smallestShape(textLength: number, copies: Copies, margin: number): KernelShape {
  return { textLength, copies, margin, long: 2 * margin + 2 };
}

/**
 * Whether the images stay in proportion, since each copy costs memory by the margin. That holds for a margin that has
 * grown with the cube root of `long`, and for a wide one around few copies.
 */
export function hasModestMargin({ textLength, margin, long, copies }: KernelShape): boolean {
  return margin ** 3 <= 512 * long || margin * copies.starts.length <= textLength;
}
