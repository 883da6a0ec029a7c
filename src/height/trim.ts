import { SEARCH_MARGIN } from "../kernel/shape.js";
import type { Copies } from "../scheme/copies.js";
import { CopyList, copiesOf } from "../scheme/copies.js";
import { heightsOf } from "../scheme/heights.js";
import type { Scheme } from "../scheme/scheme.js";

/** The copies of a scheme without the positions that are too high, and whether that is all of them. */
export function copiesWithin(scheme: Scheme, limit: number): { copies: Copies; isWhole: boolean } {
  const { heights, height } = heightsOf(scheme);
  const all = copiesOf(scheme);
  if (height <= limit) return { copies: all, isWhole: true };
  const list = new CopyList();
  for (const [copy, offset] of all.offsets.entries()) {
    for (let from = all.starts[copy], to = from; from < all.ends[copy]; from = ++to) {
      while (to < all.ends[copy] && heights[to] <= limit + 1) to++;
      if (to - from > 1) list.add(from, to, offset);
    }
  }
  return { copies: list.finish(), isWhole: false };
}

/** A copy with a shorter period than this, and more periods than that, would give too many pieces. */
const SPLIT = { leastPeriod: 1024, mostPeriods: 4 };

/**
 * A kernel counts several hops in a copy that overlaps its source and has lost its interior. So each period of such
 * a copy becomes a copy of the first; or it is dropped, and the parse of the kernel finds it again as a whole.
 */
export function withoutOverlaps({ starts, ends, offsets }: Copies): Copies {
  const list = new CopyList();
  for (const [copy, offset] of offsets.entries()) {
    const [start, end, period] = [starts[copy], ends[copy], Math.abs(offset)];
    const periods = Math.ceil((end - start) / period);
    if (periods === 1 || end - start < 2 * SEARCH_MARGIN + 2) list.add(start, end, offset);
    else if (period >= SPLIT.leastPeriod || periods <= SPLIT.mostPeriods) {
      const first = offset < 0 ? start : end - periods * period;
      for (let piece = 0; piece < periods; piece++) {
        const [from, to] = [Math.max(start, first + piece * period), Math.min(end, first + (piece + 1) * period)];
        if (to - from > 2) list.add(from, to, offset * (offset < 0 ? piece + 1 : periods - piece));
      }
    }
  }
  return list.finish();
}
