import { greater } from "../support/bits.js";
import type { Symbols } from "../support/symbols.js";
import { sortSuffixes } from "./suffix-array.js";
import type { IndexBuffers } from "./text-index.js";
import { allocateIndex, REACH_OVERFLOW, REACH_SHIFT, TextIndex } from "./text-index.js";

export interface IndexStage {
  /** Does the ranks or positions in [from, to). */
  run(index: TextIndex, from: number, to: number): void;
  /** Whether several threads may each run a part. */
  divisible: boolean;
}

/** These fill fresh buffers in linear time. `isa` and `lcp` serve as scratch space until their turn comes. */
export const INDEX_STAGES: IndexStage[] = [
  { run: ({ text, sa, alphabet }) => sortSuffixes(text, sa, alphabet), divisible: false },
  { run: notePredecessors, divisible: true },
  { run: matchPredecessors, divisible: true },
  { run: packReach, divisible: false },
  { run: permuteToRanks, divisible: true },
  { run: ({ minima }) => minima.build(), divisible: false },
];

export function buildIndex<Kind extends Symbols>(text: Kind): TextIndex<Kind> {
  return fillIndex(allocateIndex(text)) as TextIndex<Kind>;
}

export function fillIndex(buffers: IndexBuffers): TextIndex {
  const index = new TextIndex(buffers);
  for (const { run } of INDEX_STAGES) run(index, 0, index.length);
  return index;
}

/** `isa[p]` becomes the suffix just before p in order; the first suffix gets the empty one. */
function notePredecessors({ sa, isa, length }: TextIndex, from: number, to: number): void {
  for (let rank = from, before = from > 0 ? sa[from - 1] : length; rank < to; rank++) {
    const position = sa[rank];
    isa[position] = before;
    before = position;
  }
}

/** `isa[p]` becomes what p shares with its predecessor q, and `lcp[q]` too where q − 1 does not imply it. */
function matchPredecessors({ text, separator, isa, lcp, length }: TextIndex, from: number, to: number): void {
  for (let position = from, shared = 0, expected = -1; position < to; position++) {
    const other = isa[position];
    if (other !== expected || shared === 0) {
      const most = length - Math.max(position, other);
      shared = Math.min(shared, most);
      for (; shared < most; shared++) {
        const symbol = text[position + shared];
        if (symbol !== text[other + shared] || symbol === separator) break;
      }
      if (shared > 0) lcp[other] = shared;
    }
    isa[position] = shared;
    if (shared > 0) shared--;
    expected = other + 1;
  }
}

function packReach({ isa, lcp, reachBase, reachStep, length }: TextIndex): void {
  for (let block = 0, reach = 0; block < reachBase.length; block++) {
    const first = block << REACH_SHIFT;
    const base = first < length ? greater(reach, first + greater(isa[first], lcp[first])) : length;
    reachBase[block] = base;
    for (let position = first, end = Math.min(length, first + (1 << REACH_SHIFT)); position < end; position++) {
      reach = greater(reach, position + greater(isa[position], lcp[position]));
      reachStep[position] = Math.min(reach - base, REACH_OVERFLOW);
    }
  }
  reachStep[length] = Math.min(length - reachBase[length >> REACH_SHIFT], REACH_OVERFLOW);
}

function permuteToRanks({ sa, isa, lcp }: TextIndex, from: number, to: number): void {
  for (let rank = from; rank < to; rank++) {
    const position = sa[rank];
    lcp[rank] = isa[position];
    isa[position] = rank;
  }
}
