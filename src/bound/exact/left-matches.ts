import { buildIndex } from "../../suffix/build.js";
import type { TextIndex } from "../../suffix/text-index.js";

/** Longer matches are looked up in an index of the reversed text, which most texts never need. */
const COMPARED = 32;
const reversedIndexes = new WeakMap<TextIndex, TextIndex>();

/** How many symbols agree just before two different positions. */
export function matchBefore(index: TextIndex, a: number, b: number): number {
  const { text, length } = index;
  const most = Math.min(a, b, COMPARED);
  let matched = 0;
  while (matched < most && text[a - matched - 1] === text[b - matched - 1]) matched++;
  if (matched < COMPARED) return matched;
  const reversed = reversedIndexes.get(index) ?? buildIndex(text.toReversed());
  reversedIndexes.set(index, reversed);
  return reversed.commonPrefix(reversed.isa[length - a], reversed.isa[length - b]);
}
