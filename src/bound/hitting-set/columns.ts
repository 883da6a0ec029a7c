import { TextIndex } from "../../suffix/text-index.js";
import { marginOf } from "./minimal-substrings.js";
import type { RowSearch } from "./rows.js";

/** The second step: the positions that are worth a column. */

interface ColumnSearch extends RowSearch {
  /** Gets a bit for each. */
  columns: Int32Array;
  /** The length of the longest row. */
  longest: number;
}

/**
 * Does the positions of the words [from, to) of `columns`. A position needs no column if another hits all that it does.
 * So it takes those at which an occurrence ends after another has begun, unless their context occurs further left:
 * the stretch that the occurrences around them span. That drops one place in all revisions of a history but the first.
 */
export function findColumns(search: ColumnSearch, from: number, to: number): void {
  const index = new TextIndex(search.index);
  const { longestFrom, ends, columns } = search;
  const margin = marginOf(search.model);
  const [low, high] = [32 * from, Math.min(index.length, 32 * to)];
  let start = Math.max(0, low - search.longest);
  for (let at = start + margin, end = 0, hasBegun = false; at < high; at++) {
    if (longestFrom[at - margin] > 0) {
      hasBegun = true;
      end = Math.max(end, at - margin + longestFrom[at - margin]);
    }
    if (!hasBegun || (ends[at >> 5] & (1 << (at & 31))) === 0) continue;
    hasBegun = false;
    if (at < low) continue;
    while (start < at && start + longestFrom[start] <= at) start++;
    if (!occursFurtherLeft(index, start, end)) columns[at >> 5] |= 1 << (at & 31);
  }
}

/** The stretch holds a row, so it has no more occurrences than that. */
function occursFurtherLeft(index: TextIndex, start: number, end: number): boolean {
  if (index.reach(start) < end) return false;
  const { sa, isa, lcp } = index;
  const length = end - start;
  // Both sides in turn: in a collection, all that come further left may lie on one.
  for (let low = isa[start], high = low + 1; lcp[low] >= length || lcp[high] >= length; ) {
    if (lcp[low] >= length && sa[--low] < start) return true;
    if (lcp[high] >= length && sa[high++] < start) return true;
  }
  return false;
}
