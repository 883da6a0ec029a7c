import type { TextIndex } from "../../suffix/text-index.js";

const MAX_SLOTS = 1 << 18;

/**
 * Suffix-array intervals of phrases, cached and merged as in Russo et al. ("Suffix Arrays").
 * An entry is keyed by start and length and depends only on the text, so changes to the scheme never make it wrong.
 */
export class IntervalCache {
  /** The answer to the last question: the ranks [first, last). */
  first = 0;
  last = 0;
  private readonly index: TextIndex;
  /** Start, length, first and last. */
  private readonly entries: Int32Array;
  private readonly mask: number;

  constructor(index: TextIndex) {
    this.index = index;
    this.mask = Math.min(MAX_SLOTS, 2 ** Math.ceil(Math.log2(index.length + 1))) - 1;
    this.entries = new Int32Array(4 * (this.mask + 1));
  }

  /** The interval of the `length` ≥ 1 symbols from `start`. */
  lookUp(start: number, length: number): void {
    const { entries, index } = this;
    const slot = 4 * (start & this.mask);
    if (entries[slot] === start && entries[slot + 1] === length) {
      this.first = entries[slot + 2];
      this.last = entries[slot + 3];
      return;
    }
    this.first = index.rangeStart(index.isa[start], length);
    this.last = index.rangeEnd(index.isa[start], length);
    this.store(start, length);
  }

  /** The interval of [start, end), from those of [start, middle) and [middle, end); the second may be empty. */
  merge(start: number, middle: number, end: number): void {
    if (middle === end) {
      this.lookUp(start, end - start);
      return;
    }
    this.lookUp(middle, end - middle);
    const { first: secondFirst, last: secondLast } = this;
    this.lookUp(start, middle - start);
    this.first = this.firstContinuing(middle - start, secondFirst);
    this.last = this.firstContinuing(middle - start, secondLast);
    this.store(start, end - start);
  }

  /** Within the interval, suffixes are in the order of what follows their first `skip` symbols. */
  private firstContinuing(skip: number, rank: number): number {
    const { sa, isa, length } = this.index;
    let low = this.first;
    for (let high = this.last; low < high; ) {
      const middle = (low + high) >> 1;
      const rest = sa[middle] + skip;
      if (rest < length && isa[rest] >= rank) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private store(start: number, length: number): void {
    const slot = 4 * (start & this.mask);
    this.entries[slot] = start;
    this.entries[slot + 1] = length;
    this.entries[slot + 2] = this.first;
    this.entries[slot + 3] = this.last;
  }
}
