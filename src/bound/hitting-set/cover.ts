import type { Model } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { countBits, lowestBit } from "../../support/bits.js";
import { IntList } from "../../support/int-list.js";
import { transientIntegers } from "../../support/shared-memory.js";
import { sortFront } from "../../support/sort.js";
import { marginOf } from "./minimal-substrings.js";
import { membersBefore, type PositionSet, positionSetOf } from "./position-set.js";
import type { RowPart } from "./rows.js";
import { BUCKET_SHIFT, FIRST, LAST, LENGTH, ROW_WIDTH, START } from "./rows.js";

/** A hitting-set problem: choose few columns, and at least one in the ranges of every row. It lies in shared memory. */
export interface Cover {
  rows: number;
  columns: number;
  /** Row r has the ranges [ranges[i], ranges[i + 1]) for even i from rowStarts[r] up to rowStarts[r + 1]. */
  rowStarts: Int32Array;
  ranges: Int32Array;
  /** The position of each column. */
  positions: Int32Array;
  /** The start and length of each row's substring, by rising start, so that a pass over the rows moves along the text. */
  substrings: Int32Array;
}

/** A problem whose ranges are being filled in, which is the last step to it. */
interface OpenCover {
  cover: Cover;
  index: IndexBuffers;
  model: Model;
  parts: RowPart[];
  columnSet: PositionSet;
  /** By bucket: its first row, and the room for its ranges; and once it is filled, where they end. */
  rowsBefore: Int32Array;
  rangesBefore: Int32Array;
  rangeEnds: Int32Array;
}

export function entriesOf({ ranges }: Cover): number {
  let entries = 0;
  for (let at = 0; at < ranges.length; at += 2) entries += ranges[at + 1] - ranges[at];
  return entries;
}

/** Calls `visit` with each column of a row. Hot loops spell this out. */
export function forEachColumn({ rowStarts, ranges }: Cover, row: number, visit: (column: number) => void): void {
  for (let at = rowStarts[row]; at < rowStarts[row + 1]; at += 2) {
    for (let column = ranges[at]; column < ranges[at + 1]; column++) visit(column);
  }
}

/** `bits` has one for each position that is a column. */
export function openCover({
  bits,
  ...given
}: Pick<OpenCover, "index" | "model" | "parts"> & { bits: Int32Array }): OpenCover {
  const columnSet = positionSetOf(bits);
  const columns = bits.reduce((count, word) => count + countBits(word), 0);
  const positions = transientIntegers(columns);
  for (let word = 0, column = 0; word < bits.length; word++) {
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1) positions[column++] = 32 * word + lowestBit(rest);
  }
  const buckets = given.parts[0].rowsBefore.length - 1;
  const [rowsBefore, rangesBefore] = [transientIntegers(buckets + 1), transientIntegers(buckets + 1)];
  for (const part of given.parts) {
    for (let bucket = 0; bucket <= buckets; bucket++) {
      rowsBefore[bucket] += part.rowsBefore[bucket];
      rangesBefore[bucket] += 2 * part.occurrencesBefore[bucket];
    }
  }
  const rows = rowsBefore[buckets];
  const [rowStarts, ranges, substrings] = [rows + 1, rangesBefore[buckets], 2 * rows].map(transientIntegers);
  const cover = { rows, columns, rowStarts, ranges, positions, substrings };
  return { ...given, cover, columnSet, rowsBefore, rangesBefore, rangeEnds: transientIntegers(buckets) };
}

/** Fills in the rows of the buckets [from, to). */
export function fillCover(open: OpenCover, from: number, to: number): void {
  const { columnSet, cover } = open;
  const { rowStarts, ranges, substrings } = cover;
  const sa = new Int32Array(open.index.sa);
  const margin = marginOf(open.model);
  const starts = new IntList();
  for (let bucket = from; bucket < to; bucket++) {
    const { rows, occurrences } = gather(open.parts, bucket, sa);
    let used = open.rangesBefore[bucket];
    for (let at = 0, row = open.rowsBefore[bucket]; at < rows.length; at += ROW_WIDTH, row++) {
      const length = rows[at + LENGTH];
      const rowStart = used;
      starts.length = 0;
      for (let next = rows[at + FIRST]; next < rows[at + LAST]; next++) starts.push(occurrences[next]);
      sortFront(starts.items, starts.length);
      for (let i = 0; i < starts.length; i++) {
        const low = membersBefore(columnSet, starts.items[i] + margin);
        const high = membersBefore(columnSet, starts.items[i] + length);
        if (low === high) continue;
        if (used === rowStart || low > ranges[used - 1]) {
          ranges[used] = low;
          used += 2;
        }
        ranges[used - 1] = high;
      }
      rowStarts[row] = rowStart;
      substrings[2 * row] = rows[at + START];
      substrings[2 * row + 1] = length;
    }
    open.rangeEnds[bucket] = used;
  }
}

/** A bucket's rows by rising start. In place of ranks they point into a list of the starts of their occurrences. */
function gather(parts: RowPart[], bucket: number, sa: Int32Array): { rows: Int32Array; occurrences: Int32Array } {
  const own = parts.map(({ rows, rowsBefore }) =>
    rows.subarray(ROW_WIDTH * rowsBefore[bucket], ROW_WIDTH * rowsBefore[bucket + 1]),
  );
  const base = bucket << BUCKET_SHIFT;
  const slots = new Int32Array(Math.min(sa.length - base, 1 << BUCKET_SHIFT) + 1);
  for (const found of own) for (let at = 0; at < found.length; at += ROW_WIDTH) slots[found[at + START] - base + 1]++;
  for (let slot = 1; slot < slots.length; slot++) slots[slot] += slots[slot - 1];
  const rows = new Int32Array(ROW_WIDTH * slots[slots.length - 1]);
  const occurrences = new Int32Array(
    parts.reduce((sum, { occurrencesBefore }) => sum + occurrencesBefore[bucket + 1] - occurrencesBefore[bucket], 0),
  );
  let used = 0;
  for (const found of own) {
    for (let at = 0; at < found.length; at += ROW_WIDTH) {
      const to = ROW_WIDTH * slots[found[at + START] - base]++;
      rows[to + START] = found[at + START];
      rows[to + LENGTH] = found[at + LENGTH];
      rows[to + FIRST] = used;
      for (let rank = found[at + FIRST]; rank < found[at + LAST]; rank++) occurrences[used++] = rank;
      rows[to + LAST] = used;
    }
  }
  // On its own this loop overlaps its cache misses.
  for (let at = 0; at < used; at++) occurrences[at] = sa[occurrences[at]];
  return { rows, occurrences };
}

/** Closes the gaps between the buckets' ranges. */
export function closeCover({ cover, rowsBefore, rangesBefore, rangeEnds }: OpenCover): Cover {
  const { rowStarts, ranges } = cover;
  let used = 0;
  for (const [bucket, end] of rangeEnds.entries()) {
    const gap = rangesBefore[bucket] - used;
    ranges.copyWithin(used, rangesBefore[bucket], end);
    for (let row = rowsBefore[bucket]; row < rowsBefore[bucket + 1]; row++) rowStarts[row] -= gap;
    used = end - gap;
  }
  rowStarts[cover.rows] = used;
  return { ...cover, ranges: ranges.subarray(0, used) };
}
