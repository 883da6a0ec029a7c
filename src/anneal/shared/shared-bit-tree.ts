import { BitTree } from "../bit-tree.js";

/** A bit tree that several threads change at once, each within words that it has claimed. */
export class SharedBitTree extends BitTree {
  /** The upper rows have bits for words of other threads. The top one is never cleared, since that could lose a mark. */
  override toggle(position: number): void {
    const { bits, words, blocks } = this;
    const word = position >> 5;
    const before = bits[word];
    bits[word] = before ^ (1 << (position & 31));
    if (before !== 0 && bits[word] !== 0) return;
    const block = word >> 5;
    if (((blocks[block >> 5] >>> (block & 31)) & 1) === 0) Atomics.or(blocks, block >> 5, 1 << (block & 31));
    Atomics.xor(words, block, 1 << (word & 31));
  }
}
