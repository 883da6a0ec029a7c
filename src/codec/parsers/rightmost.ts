import { NO_SOURCE, type Scheme, SchemeBuilder } from "../../scheme/scheme.js";
import { MinTree } from "../../suffix/min-tree.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { SHORTEST_COPY } from "../static-form.js";

/**
 * Greedy LZ77 within a window, each phrase from its closest copy (Ferragina, Nitto and Venturini, Section 3).
 * A tree over the ranks holds ~position for the positions passed so far, so the least value of a range is the closest.
 */
export function rightmostParse(index: TextIndex<Uint8Array>, window: number): Scheme {
  const { text, isa, length: n } = index;
  const passed = MinTree.over(new Int32Array(n));
  const builder = new SchemeBuilder(text, "classic");
  for (let inserted = 0; builder.position < n; ) {
    const start = builder.position;
    for (; inserted < start; inserted++) passed.setLowest(isa[inserted], ~inserted);
    const rank = isa[start];
    const inWindow = -Math.max(0, start - window);
    const [above, below] = [passed.previousBelow(rank, inWindow), passed.nextBelow(rank, inWindow)];
    const longest = Math.max(
      above < 0 ? 0 : index.commonPrefix(rank, above),
      below === n ? 0 : index.commonPrefix(rank, below),
    );
    builder.add(
      longest < SHORTEST_COPY
        ? NO_SOURCE
        : ~passed.minimum(index.rangeStart(rank, longest), index.rangeEnd(rank, longest)),
      longest,
    );
  }
  return builder.finish();
}
