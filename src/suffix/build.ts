import { greater } from "../support/bits.js";
import type { Symbols } from "../support/symbols.js";
import { type PieceTables, pieceTablesOf } from "./prefix-free/tables.js";
import { writeOutSuffixes } from "./prefix-free/write-out.js";
import { sortSuffixes } from "./suffix-array.js";
import type { IndexBuffers } from "./text-index.js";
import { allocateIndex, REACH_OVERFLOW, REACH_SHIFT, REACH_UNKNOWN, TextIndex } from "./text-index.js";

interface IndexStage {
  /** Does the ranks or positions in [from, to). */
  run(index: TextIndex, from: number, to: number, tables: PieceTables): void;
  /** Whether several threads may each run a part. */
  divisible: boolean;
}

const MINIMA: IndexStage = { run: ({ minima }) => minima.build(), divisible: false };

/** These follow `sortSuffixes`, and take linear time. `isa` and `lcp` serve as scratch space until their turn comes. */
const AFTER_SORTING: IndexStage[] = [
  { run: notePredecessors, divisible: true },
  { run: matchPredecessors, divisible: true },
  { run: packReach, divisible: false },
  { run: permuteToRanks, divisible: true },
  MINIMA,
];

/** For a text that has `PieceTables`. These need no sorting, and give the same index several times as fast. */
const BY_PIECES: IndexStage[] = [
  { run: writeOutSuffixes, divisible: true },
  { run: invert, divisible: true },
  { run: sampleReach, divisible: true },
  MINIMA,
];

/** Below this length the tables take longer than they save. */
const SHORTEST_IN_PIECES = 2 ** 20;

/** Undefined unless the text is long and very repetitive, which a pass over a part of it tells. */
export function pieceTablesFor(buffers: IndexBuffers, share?: number): PieceTables | undefined {
  const isWorthTrying =
    buffers.separator === undefined && (share !== undefined || buffers.text.length >= SHORTEST_IN_PIECES);
  return isWorthTrying ? pieceTablesOf(new TextIndex(buffers), (small) => fillBy(small, undefined), share) : undefined;
}

export function indexStages(tables: PieceTables | undefined): IndexStage[] {
  return tables === undefined ? AFTER_SORTING : BY_PIECES;
}

export function buildIndex<Kind extends Symbols>(text: Kind): TextIndex<Kind> {
  return fillIndex(allocateIndex(text)) as TextIndex<Kind>;
}

export function fillIndex(buffers: IndexBuffers): TextIndex {
  return fillBy(buffers, pieceTablesFor(buffers));
}

export function fillBy(buffers: IndexBuffers, tables: PieceTables | undefined): TextIndex {
  const index = new TextIndex(buffers);
  if (tables === undefined) sortSuffixes(index.text, index.sa, index.alphabet);
  for (const { run } of indexStages(tables)) run(index, 0, index.length, tables as PieceTables);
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

function invert({ sa, isa }: TextIndex, from: number, to: number): void {
  for (let rank = from; rank < to; rank++) isa[sa[rank]] = rank;
}

/**
 * Does the blocks that begin in [from, to). The reach never falls, so a block that ends as it begins has no steps.
 * The few others are left to be worked out when asked: the steps then stay unwritten, and take no memory.
 */
function sampleReach({ isa, lcp, reachBase, length }: TextIndex, from: number, to: number): void {
  const width = 1 << REACH_SHIFT;
  const reachAt = (at: number): number => (at < length ? at + greater(lcp[isa[at]], lcp[isa[at] + 1]) : length);
  const end = to === length ? to + 1 : to;
  for (let first = width * Math.ceil(from / width), base = reachAt(first); first < end; first += width) {
    const next = reachAt(first + width);
    reachBase[first >> REACH_SHIFT] = next > base ? REACH_UNKNOWN : base;
    base = next;
  }
}
