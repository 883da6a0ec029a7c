import { type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "../scheme/scheme.js";
import { LookAhead } from "../suffix/look-ahead.js";
import { MinTree } from "../suffix/min-tree.js";
import type { TextIndex } from "../suffix/text-index.js";

/**
 * The greedy parse under an extensible order (Navarro, Ochoa and Prezza, Theorem 21). `keys[r]` is the place in that order
 * of the suffix of rank r. The longest match with a smaller suffix is at the nearest rank, on either side, with a smaller key.
 */
export function extensibleParse(index: TextIndex, model: Model, keys: Int32Array): Scheme {
  const { text, sa, isa, length } = index;
  const smaller = MinTree.over(keys);
  const builder = new SchemeBuilder(text, model);
  const lookAhead = new LookAhead(index);
  while (builder.position < length) {
    lookAhead.from(builder.position);
    const rank = isa[builder.position];
    const above = smaller.previousBelow(rank, keys[rank]);
    const below = smaller.nextBelow(rank, keys[rank]);
    const withAbove = above < 0 ? 0 : index.commonPrefix(rank, above);
    const withBelow = below === length ? 0 : index.commonPrefix(rank, below);
    const longest = Math.max(withAbove, withBelow);
    builder.add(longest === 0 ? NO_SOURCE : sa[withAbove === longest ? above : below], longest);
  }
  return builder.finish();
}
