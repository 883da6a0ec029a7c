import { type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "../scheme/scheme.js";
import { MinTree } from "../suffix/min-tree.js";
import type { TextIndex } from "../suffix/text-index.js";
import { extensibleParse } from "./extensible.js";

/** Greedy LZ77 with overlaps: the ordered parse in which a suffix's place is its position. */
export function lz77(index: TextIndex, model: Model): Scheme {
  return extensibleParse(index, model, index.sa);
}

/** A copy must end before its phrase starts. That holds up to some length, for the leftmost occurrence if for any. */
export function lz77NoOverlap(index: TextIndex, model: Model): Scheme {
  const positions = MinTree.over(index.sa);
  const builder = new SchemeBuilder(index.text, model);
  while (builder.position < index.length) {
    const start = builder.position;
    const rank = index.isa[start];
    let longest = 0;
    let source = NO_SOURCE;
    // The longest repeat is tried first, since it mostly fits.
    for (
      let high = Math.min(start, index.reach(start) - start), length = high;
      longest < high;
      length = (longest + high + 1) >> 1
    ) {
      const leftmost = positions.minimum(index.rangeStart(rank, length), index.rangeEnd(rank, length));
      if (leftmost + length > start) high = length - 1;
      else {
        longest = length;
        source = leftmost;
      }
    }
    builder.add(source, longest);
  }
  return builder.finish();
}
