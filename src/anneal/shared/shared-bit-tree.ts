import { BitTree } from "../bit-tree.js";

/**
 * A bit tree that several threads change at once, each within words that it has claimed. All of them read the upper
 * rows all the time, and each write would take a line from their caches. So a mark there stays until the next audit.
 */
export class SharedBitTree extends BitTree {
  get blockCount(): number {
    return this.words.length;
  }

  override toggle(position: number): void {
    const word = position >> 5;
    const before = this.bits[word];
    this.bits[word] = before ^ (1 << (position & 31));
    if (before !== 0) return;
    mark(this.blocks, word >> 5);
    mark(this.words, word);
  }

  /** For the blocks [first, last), while no thread toggles. */
  dropStaleMarks(first: number, last: number): void {
    const { bits, words } = this;
    for (let word = 32 * first; word < Math.min(32 * last, bits.length); word++)
      if (bits[word] === 0) words[word >> 5] &= ~(1 << (word & 31));
  }
}

function mark(row: Int32Array, member: number): void {
  if (((row[member >> 5] >>> (member & 31)) & 1) === 0) Atomics.or(row, member >> 5, 1 << (member & 31));
}
