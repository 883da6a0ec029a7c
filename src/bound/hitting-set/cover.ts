import type { Model } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { lowestBit } from "../../support/bits.js";
import { IntList } from "../../support/int-list.js";
import { Random } from "../../support/random.js";
import { RankedBits } from "../../support/ranked-bits.js";
import { sharedIntegers } from "../../support/shared-memory.js";
import { sortFront } from "../../support/sort.js";
import { MOST_SUBSTRINGS, minimalSubstrings, type SubstringLimits, type Substrings } from "./minimal-substrings.js";

/** A hitting-set problem: choose few columns, and at least one in the ranges of every row. */
export interface Cover {
  rows: number;
  columns: number;
  /** Row r has the ranges [ranges[i], ranges[i + 1]) for even i from rowStarts[r] up to rowStarts[r + 1]. */
  rowStarts: Int32Array;
  ranges: Int32Array;
  /** The text position of each column. */
  positions: Int32Array;
  /** The start and length of each row's substring. */
  substrings: Int32Array;
  complete: boolean;
}

/**
 * How many of an occurrence's first positions do not hit it. A classic scheme needs a boundary strictly inside some
 * occurrence of every substring; a terminated one needs an explicit symbol anywhere in it.
 */
export function marginOf(model: Model): number {
  return model === "classic" ? 1 : 0;
}

/** The model's hitting-set problem. With `reduced`, positions that hit no more than some other one are left out. */
export function buildCover(index: TextIndex, model: Model, limits: SubstringLimits, reduced: boolean): Cover {
  const margin = marginOf(model);
  const substrings = minimalSubstrings(index, margin + 1, limits);
  const positions = reduced
    ? maximalPositions(index, substrings, margin, nearSeparators(index, limits.longest))
    : Int32Array.from(index.sa.keys());
  const cover = coverOver(index, substrings, margin, positions);
  return reduced ? withoutDuplicateColumns(cover) : cover;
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

/**
 * Bits for the positions of a kernel that have a separator nearer than `longest`. Each hits no more than some
 * position whose surroundings are whole, so the problem needs none of them.
 */
function nearSeparators({ symbols, separator, length }: TextIndex, longest = 1): Int32Array {
  const bits = new Int32Array((length >> 5) + 1);
  for (let at = separator < 0 ? -1 : symbols.indexOf(separator); at >= 0; at = symbols.indexOf(separator, at + 1)) {
    for (let near = at - longest + 1; near < at + longest; near++) bits[near >> 5] |= 1 << (near & 31);
  }
  return bits;
}

/** The positions at which an occurrence ends after another has begun. Every other position hits a subset of one of these. */
function maximalPositions(
  { sa, length: n }: TextIndex,
  { triples }: Substrings,
  margin: number,
  leftOut: Int32Array,
): Int32Array {
  const opens = new Int32Array((n >> 5) + 1);
  const closes = new Int32Array(opens.length);
  for (let at = 0; at < triples.length; at += 3) {
    for (let rank = triples[at]; rank < triples[at + 1]; rank++) {
      let first = sa[rank] + margin;
      let last = sa[rank] + triples[at + 2] - 1;
      while (first <= last && (leftOut[first >> 5] >>> (first & 31)) & 1) first++;
      if (first > last) continue;
      while ((leftOut[last >> 5] >>> (last & 31)) & 1) last--;
      opens[first >> 5] |= 1 << (first & 31);
      closes[last >> 5] |= 1 << (last & 31);
    }
  }
  const found = new IntList();
  for (let word = 0, rising = false; word < opens.length; word++) {
    for (let rest = opens[word] | closes[word]; rest !== 0; rest &= rest - 1) {
      const bit = rest & -rest;
      if (opens[word] & bit) rising = true;
      if ((closes[word] & bit) === 0) continue;
      if (rising) found.push((word << 5) + lowestBit(bit));
      rising = false;
    }
  }
  return found.view();
}

/** The substrings in the order of their first occurrences, so that a pass over the rows moves along the text. */
function textOrder({ sa }: TextIndex, { triples, count }: Substrings): Float64Array {
  const keys = new Float64Array(count);
  for (let id = 0; id < count; id++) {
    let first = sa.length;
    for (let rank = triples[3 * id]; rank < triples[3 * id + 1]; rank++) first = Math.min(first, sa[rank]);
    keys[id] = first * MOST_SUBSTRINGS + id;
  }
  return keys.sort();
}

function coverOver(index: TextIndex, found: Substrings, margin: number, positions: Int32Array): Cover {
  const { triples, count: rows } = found;
  const columnsBefore = new RankedBits(index.length + 1);
  for (let column = 0; column < positions.length; column++) columnsBefore.set(positions[column] + 1);
  columnsBefore.seal();
  const order = textOrder(index, found);
  const rowStarts = sharedIntegers(rows + 1);
  const ranges = sharedIntegers(2 * found.occurrences);
  const substrings = new Int32Array(2 * rows);
  const starts = new IntList();
  let used = 0;
  for (let row = 0; row < rows; row++) {
    const at = 3 * (order[row] - Math.floor(order[row] / MOST_SUBSTRINGS) * MOST_SUBSTRINGS);
    const length = triples[at + 2];
    starts.length = 0;
    for (let rank = triples[at]; rank < triples[at + 1]; rank++) starts.push(index.sa[rank]);
    sortFront(starts.items, starts.length);
    for (let i = 0; i < starts.length; i++) {
      const from = columnsBefore.countUpTo(starts.items[i] + margin);
      const to = columnsBefore.countUpTo(starts.items[i] + length);
      if (from === to) continue;
      if (used === rowStarts[row] || from > ranges[used - 1]) {
        ranges[used] = from;
        used += 2;
      }
      ranges[used - 1] = to;
    }
    rowStarts[row + 1] = used;
    substrings[2 * row] = starts.items[0];
    substrings[2 * row + 1] = length;
  }
  return {
    rows,
    columns: positions.length,
    rowStarts,
    ranges: ranges.subarray(0, used),
    positions,
    substrings,
    complete: found.complete,
  };
}

/** A 64-bit sum of random numbers over the rows of each column. */
function fingerprints({ rows, columns, rowStarts, ranges }: Cover): Int32Array {
  const random = new Random(0);
  const sums = new Int32Array(2 * (columns + 1));
  for (let row = 0; row < rows; row++) {
    for (let half = 0; half < 2; half++) {
      const value = random.bits();
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at += 2) {
        sums[2 * ranges[at] + half] += value;
        sums[2 * ranges[at + 1] + half] -= value;
      }
    }
  }
  for (let at = 2; at < sums.length; at++) sums[at] += sums[at - 2];
  return sums;
}

/**
 * Keeps the first of the columns that lie in the same rows, such as one place in all revisions of a history.
 * A clash of fingerprints could only weaken a result, since certificates and attractors are checked on the text itself.
 */
function withoutDuplicateColumns(cover: Cover): Cover {
  const { rows, columns, rowStarts, ranges, positions } = cover;
  const sums = fingerprints(cover);
  const table = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * columns + 2)));
  const keptBefore = new Int32Array(columns + 1);
  let kept = 0;
  for (let column = 0; column < columns; column++) {
    let slot = sums[2 * column] & (table.length - 1);
    while (
      table[slot] !== 0 &&
      (sums[2 * table[slot] - 2] !== sums[2 * column] || sums[2 * table[slot] - 1] !== sums[2 * column + 1])
    ) {
      slot = (slot + 1) & (table.length - 1);
    }
    if (table[slot] === 0) {
      table[slot] = column + 1;
      positions[kept++] = positions[column];
    }
    keptBefore[column + 1] = kept;
  }
  let used = 0;
  for (let row = 0, at = 0; row < rows; row++) {
    for (; at < rowStarts[row + 1]; at += 2) {
      const from = keptBefore[ranges[at]];
      const to = keptBefore[ranges[at + 1]];
      if (from === to) continue;
      ranges[used++] = from;
      ranges[used++] = to;
    }
    rowStarts[row + 1] = used;
  }
  return { ...cover, columns: kept, ranges: ranges.subarray(0, used), positions: positions.subarray(0, kept) };
}
