import { MinTree } from "./min-tree.js";

/** Positions that share one entry of `reachBase`, as a shift. */
export const REACH_SHIFT = 5;
/** A `reachStep` that says the step is too large to store. */
export const REACH_OVERFLOW = 255;

/** The memory of an index. Posting it to a thread shares it and copies nothing. */
export interface IndexBuffers {
  text: SharedArrayBuffer;
  sa: SharedArrayBuffer;
  isa: SharedArrayBuffer;
  lcp: SharedArrayBuffer;
  minima: SharedArrayBuffer;
  reachBase: SharedArrayBuffer;
  reachStep: SharedArrayBuffer;
}

/** The buffer of `text` if it is shared and holds nothing else, or a shared copy. */
function shareText(text: Uint8Array): SharedArrayBuffer {
  if (text.buffer instanceof SharedArrayBuffer && text.length === text.buffer.byteLength) return text.buffer;
  const buffer = new SharedArrayBuffer(text.length);
  new Uint8Array(buffer).set(text);
  return buffer;
}

export function allocateIndex(text: Uint8Array): IndexBuffers {
  const n = text.length;
  const integers = (count: number): SharedArrayBuffer => new SharedArrayBuffer(4 * count);
  return {
    text: shareText(text),
    sa: integers(n),
    isa: integers(n),
    lcp: integers(n + 1),
    minima: integers(MinTree.cells(n + 1)),
    reachBase: integers((n >> REACH_SHIFT) + 1),
    reachStep: new SharedArrayBuffer(n + 1),
  };
}

/** Views of the shared buffers, and the questions that they answer. The end marker has no rank. */
export class TextIndex {
  readonly length: number;
  readonly text: Uint8Array;
  readonly sa: Int32Array;
  readonly isa: Int32Array;
  /** `lcp[r]` symbols are common to the suffixes of ranks r − 1 and r. It is 0 at both ends, 0 and `length`. */
  readonly lcp: Int32Array;
  readonly minima: MinTree;
  readonly reachBase: Int32Array;
  readonly reachStep: Uint8Array;

  constructor(buffers: IndexBuffers) {
    this.text = new Uint8Array(buffers.text);
    this.length = this.text.length;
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
    if (step !== REACH_OVERFLOW) return this.reachBase[position >> REACH_SHIFT] + step;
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
