import type { IndexBuffers } from "../../suffix/text-index.js";
import { TextIndex } from "../../suffix/text-index.js";
import { IntList } from "../../support/int-list.js";
import { transientIntegers } from "../../support/shared-memory.js";
import type { RowLimits } from "./minimal-substrings.js";
import { visitMinimal } from "./minimal-substrings.js";

/** The first step to a problem: its rows, found in the order of the suffix array and filed by their place in the text. */

/** Positions that share a bucket, as a shift. */
export const BUCKET_SHIFT = 14;
/** The numbers of a row: the start of its first occurrence, its length, and the ranks [first, last) of all. */
export const [START, LENGTH, FIRST, LAST, ROW_WIDTH] = [0, 1, 2, 3, 4];

/** Where the rows occur. Threads write to it side by side. */
export interface Marks {
  /** For each position, the longest row that starts there, or 0. */
  longestFrom: Int32Array;
  /** A bit for each position at which an occurrence ends. */
  ends: Int32Array;
}

export interface RowSearch extends RowLimits, Marks {
  index: IndexBuffers;
}

/** The rows that one part of the suffix array holds. */
export interface RowPart {
  rows: Int32Array;
  /** By bucket, and one more: the rows and the occurrences before it. */
  rowsBefore: Int32Array;
  occurrencesBefore: Int32Array;
  /** The length of its longest row. */
  longest: number;
}

export function bucketCount(length: number): number {
  return (length >> BUCKET_SHIFT) + 1;
}

export function allocateMarks(length: number): Marks {
  return { longestFrom: transientIntegers(length), ends: transientIntegers((length >> 5) + 1) };
}

export function findRows(search: RowSearch, from: number, to: number): RowPart {
  const index = new TextIndex(search.index);
  const { sa } = index;
  const found = new IntList(to - from);
  // The longest row at each rank of the part and before it, since writing it by position would miss the cache each time.
  const base = Math.max(0, from - search.mostOccurrences);
  const longest = transientIntegers(to - base);
  const { ends, longestFrom } = search;
  visitMinimal(index, search, from, to, (first, last, length) => {
    let start = sa[first];
    for (let rank = first; rank < last; rank++) {
      const end = sa[rank] + length - 1;
      if ((ends[end >> 5] & (1 << (end & 31))) === 0) Atomics.or(ends, end >> 5, 1 << (end & 31));
      longest[rank - base] = Math.max(longest[rank - base], length);
      start = Math.min(start, sa[rank]);
    }
    found.push(start);
    found.push(length);
    found.push(first);
    found.push(last);
  });
  for (let rank = base; rank < to; rank++) {
    const length = longest[rank - base];
    if (length > 0 && (rank >= from || length > longestFrom[sa[rank]])) longestFrom[sa[rank]] = length;
  }
  return inBuckets(found.view(), bucketCount(index.length));
}

function inBuckets(found: Int32Array, buckets: number): RowPart {
  const [rowsBefore, occurrencesBefore] = [transientIntegers(buckets + 1), transientIntegers(buckets + 1)];
  let longest = 0;
  for (let at = 0; at < found.length; at += ROW_WIDTH) {
    longest = Math.max(longest, found[at + LENGTH]);
    const next = (found[at + START] >> BUCKET_SHIFT) + 1;
    rowsBefore[next]++;
    occurrencesBefore[next] += found[at + LAST] - found[at + FIRST];
  }
  for (let bucket = 0; bucket < buckets; bucket++) {
    rowsBefore[bucket + 1] += rowsBefore[bucket];
    occurrencesBefore[bucket + 1] += occurrencesBefore[bucket];
  }
  const rows = transientIntegers(found.length);
  const slots = Int32Array.from(rowsBefore);
  for (let at = 0; at < found.length; at += ROW_WIDTH) {
    const to = ROW_WIDTH * slots[found[at + START] >> BUCKET_SHIFT]++;
    for (let field = 0; field < ROW_WIDTH; field++) rows[to + field] = found[at + field];
  }
  return { rows, rowsBefore, occurrencesBefore, longest };
}
