import { bitsFrom, bitsUpTo, highestBit, lowestBit } from "../support/bits.js";

/** The rows of a tree whose only members are 0 and `last`. */
export function allocateRows(last: number, allocate: (length: number) => Int32Array): Int32Array[] {
  return [0, 5, 10].map((shift) => {
    const row = allocate((last >> (shift + 5)) + 2);
    for (const member of [0, last >> shift]) row[member >> 5] |= 1 << (member & 31);
    return row;
  });
}

/**
 * A set of positions in [0, last], as a row of bits under two rows that mark its non-empty words.
 * 0 and `last` are always members, so no search runs off an end. A search passes over marks that turn out
 * to be stale, as they can be in a tree that other threads change.
 */
export class BitTree {
  readonly bits: Int32Array;
  protected readonly words: Int32Array;
  protected readonly blocks: Int32Array;
  private readonly last: number;

  /** `rows` are those of `allocateRows`, and are taken as they are. */
  constructor(last: number, rows?: Int32Array[]) {
    [this.bits, this.words, this.blocks] = rows ?? allocateRows(last, (length) => new Int32Array(length));
    this.last = last;
  }

  has(position: number): boolean {
    return ((this.bits[position >> 5] >>> (position & 31)) & 1) === 1;
  }

  toggle(position: number): void {
    const { bits, words } = this;
    const word = position >> 5;
    const before = bits[word];
    bits[word] = before ^ (1 << (position & 31));
    if (before !== 0 && bits[word] !== 0) return;
    const block = word >> 5;
    const marks = words[block];
    words[block] = marks ^ (1 << (word & 31));
    if (marks === 0 || words[block] === 0) this.blocks[block >> 5] ^= 1 << (block & 31);
  }

  /** The first member after `position`, which must be below `last`. */
  after(position: number): number {
    const rest = bitsFrom(this.bits, position + 1);
    if (rest !== 0) return ((position + 1) & ~31) + lowestBit(rest);
    for (let word = ((position + 1) >> 5) + 1; word <= this.last >> 5; word++) {
      word = this.wordFrom(word);
      const bits = this.bits[word];
      if (bits !== 0) return (word << 5) + lowestBit(bits);
    }
    return this.last;
  }

  /** Whether a member lies in (from, to]. In a sparse set the small second row mostly answers, and saves a cache miss. */
  hasWithin(from: number, to: number): boolean {
    const { words } = this;
    const first = (from + 1) >> 5;
    const further = (to >> 5) - first;
    const marks = (words[first >> 5] >>> (first & 31)) | ((words[(first >> 5) + 1] << 1) << (~first & 31));
    return (further > 31 || marks << (31 - further) !== 0) && this.after(from) <= to;
  }

  atOrBefore(position: number): number {
    const rest = bitsUpTo(this.bits, position);
    if (rest !== 0) return (position & ~31) + highestBit(rest);
    for (let word = (position >> 5) - 1; word >= 0; word--) {
      word = this.wordUpTo(word);
      const bits = this.bits[word];
      if (bits !== 0) return (word << 5) + highestBit(bits);
    }
    return 0;
  }

  private wordFrom(word: number): number {
    const { words, blocks } = this;
    const rest = bitsFrom(words, word);
    if (rest !== 0) return (word & ~31) + lowestBit(rest);
    let top = ((word >> 5) + 1) >> 5;
    let marks = bitsFrom(blocks, (word >> 5) + 1);
    while (marks === 0) marks = blocks[++top];
    const block = (top << 5) + lowestBit(marks);
    return (block << 5) + lowestBit(words[block] | (1 << 31));
  }

  private wordUpTo(word: number): number {
    const { words, blocks } = this;
    const rest = bitsUpTo(words, word);
    if (rest !== 0) return (word & ~31) + highestBit(rest);
    let top = ((word >> 5) - 1) >> 5;
    let marks = bitsUpTo(blocks, (word >> 5) - 1);
    while (marks === 0) marks = blocks[--top];
    const block = (top << 5) + highestBit(marks);
    return (block << 5) + highestBit(words[block] | 1);
  }
}
