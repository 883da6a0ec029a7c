import { type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "../scheme/scheme.js";
import { LookAhead } from "../suffix/look-ahead.js";
import { MinTree } from "../suffix/min-tree.js";
import type { TextIndex } from "../suffix/text-index.js";

/** Greedy LZ77 with overlaps. The longest earlier match is the nearest rank, on either side, of an earlier position. */
export function lz77(index: TextIndex, model: Model): Scheme {
  const { text, sa, isa, length } = index;
  const earlier = MinTree.over(sa);
  const builder = new SchemeBuilder(text, model);
  const lookAhead = new LookAhead(index);
  while (builder.position < length) {
    const start = builder.position;
    lookAhead.from(start);
    const rank = isa[start];
    const above = earlier.previousBelow(rank, start);
    const below = earlier.nextBelow(rank, start);
    const withAbove = above < 0 ? 0 : index.commonPrefix(rank, above);
    const withBelow = below === length ? 0 : index.commonPrefix(rank, below);
    const longest = Math.max(withAbove, withBelow);
    builder.add(longest === 0 ? NO_SOURCE : sa[withAbove === longest ? above : below], longest);
  }
  return builder.finish();
}
