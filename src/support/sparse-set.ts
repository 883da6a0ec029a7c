import { bitsFrom, bitsUpTo, highestBit, lowestBit } from "./bits.js";

/** A set of numbers below a limit that finds a neighbour in logarithmic time, however far away it is. */
export class SparseSet {
  /** Each row marks the non-empty words of the one before it, and the last has a single such word. */
  private readonly rows: Int32Array[] = [];

  constructor(limit: number) {
    let width = limit;
    do {
      width = (width >> 5) + 1;
      // A search may look one word past the end.
      this.rows.push(new Int32Array(width + 1));
    } while (width > 1);
  }

  add(member: number): void {
    for (let height = 0, at = member; height < this.rows.length; height++, at >>= 5)
      this.rows[height][at >> 5] |= 1 << (at & 31);
  }

  delete(member: number): void {
    for (let height = 0, at = member; height < this.rows.length; height++, at >>= 5) {
      this.rows[height][at >> 5] &= ~(1 << (at & 31));
      if (this.rows[height][at >> 5] !== 0) return;
    }
  }

  /** The least member above `value`, or -1. */
  after(value: number): number {
    const { rows } = this;
    for (let height = 0, at = value + 1; height < rows.length; height++, at = (at >> 5) + 1) {
      const rest = bitsFrom(rows[height], at);
      if (rest === 0) continue;
      let found = (at & ~31) + lowestBit(rest);
      while (height > 0) found = (found << 5) + lowestBit(rows[--height][found]);
      return found;
    }
    return -1;
  }

  /** The greatest member below `value`, or -1. */
  before(value: number): number {
    const { rows } = this;
    for (let height = 0, at = value - 1; at >= 0; height++, at = (at >> 5) - 1) {
      const rest = bitsUpTo(rows[height], at);
      if (rest === 0) continue;
      let found = (at & ~31) + highestBit(rest);
      while (height > 0) found = (found << 5) + highestBit(rows[--height][found]);
      return found;
    }
    return -1;
  }
}
