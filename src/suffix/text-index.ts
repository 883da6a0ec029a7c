import { shareText } from "../support/shared-memory.js";
import { alphabetOf, type Symbols } from "../support/symbols.js";
import { checkLength, MAX_INDEXED_LENGTH } from "../support/text.js";
import { MinTree } from "./min-tree.js";

/** Positions that share one entry of `reachBase`, as a shift. */
export const REACH_SHIFT = 5;
/** A `reachStep` that says the step is too large to store. */
export const REACH_OVERFLOW = 255;
/** A `reachBase` that says nothing is stored for its positions. */
export const REACH_UNKNOWN = -1;

/** The memory of an index. Posting it to a thread shares it and copies nothing. */
export interface IndexBuffers {
  text: Symbols;
  /** All symbols are below this. */
  alphabet: number;
  sa: SharedArrayBuffer;
  isa: SharedArrayBuffer;
  lcp: SharedArrayBuffer;
  minima: SharedArrayBuffer;
  reachBase: SharedArrayBuffer;
  reachStep: SharedArrayBuffer;
  /** A symbol that matches nothing, not even itself. */
  separator?: number;
}

export function allocateIndex(text: Symbols, alphabet: number = alphabetOf(text)): IndexBuffers {
  const n = text.length;
  checkLength(n, MAX_INDEXED_LENGTH);
  const integers = (count: number): SharedArrayBuffer => new SharedArrayBuffer(4 * count);
  return {
    text: shareText(text),
    alphabet,
    sa: integers(n),
    isa: integers(n),
    lcp: integers(n + 1),
    minima: integers(MinTree.cells(n + 1)),
    reachBase: integers((n >> REACH_SHIFT) + 1),
    reachStep: new SharedArrayBuffer(n + 1),
  };
}

/** Views of the shared buffers, and the questions that they answer. The end marker has no rank. */
export class TextIndex<Kind extends Symbols = Symbols> {
  readonly buffers: IndexBuffers;
  readonly length: number;
  readonly text: Kind;
  /** All symbols are below this. */
  readonly alphabet: number;
  /** -1 if there is none. */
  readonly separator: number;
  readonly sa: Int32Array;
  readonly isa: Int32Array;
  /** `lcp[r]` symbols are common to the suffixes of ranks r − 1 and r. It is 0 at both ends, 0 and `length`. */
  readonly lcp: Int32Array;
  readonly minima: MinTree;
  readonly reachBase: Int32Array;
  readonly reachStep: Uint8Array;

  constructor(buffers: IndexBuffers) {
    this.buffers = buffers;
    this.text = buffers.text as Kind;
    this.length = this.text.length;
    this.alphabet = buffers.alphabet;
    this.separator = buffers.separator ?? -1;
    this.sa = new Int32Array(buffers.sa);
    this.isa = new Int32Array(buffers.isa);
    this.lcp = new Int32Array(buffers.lcp);
    this.minima = new MinTree(this.lcp, new Int32Array(buffers.minima));
    this.reachBase = new Int32Array(buffers.reachBase);
    this.reachStep = new Uint8Array(buffers.reachStep);
  }

  /**
   * The end of the longest substring that starts at `position` and occurs twice.
   * It never falls from one position to the next, so a byte for each holds it, as a step above its block's base.
   */
  reach(position: number): number {
    const step = this.reachStep[position];
    const base = this.reachBase[position >> REACH_SHIFT];
    return step === REACH_OVERFLOW || base === REACH_UNKNOWN ? this.computeReach(position) : base + step;
  }

  protected computeReach(position: number): number {
    if (position === this.length) return position;
    const rank = this.isa[position];
    return position + Math.max(this.lcp[rank], this.lcp[rank + 1]);
  }

  /** The first position in [low, high] whose reach is at least `end`, or `high` if there is none before it. */
  firstReaching(end: number, low: number, high: number): number {
    let first = low;
    for (let last = high; first < last; ) {
      const middle = (first + last) >> 1;
      if (this.reach(middle) >= end) last = middle;
      else first = middle + 1;
    }
    return first;
  }

  /** The first rank whose suffix shares `length` ≥ 1 symbols with that of `rank`. */
  rangeStart(rank: number, length: number): number {
    return this.minima.previousBelow(rank, length);
  }

  /** One past the last rank whose suffix shares `length` ≥ 1 symbols with that of `rank`. */
  rangeEnd(rank: number, length: number): number {
    return this.minima.nextBelow(rank + 1, length);
  }

  /** The number of symbols common to the suffixes of two different ranks. */
  commonPrefix(rank: number, other: number): number {
    return this.minima.minimum(Math.min(rank, other) + 1, Math.max(rank, other) + 1);
  }
}
