import { bitsUpTo, countBits } from "./bits.js";

/** A row of bits that counts the ones up to any place in constant time, once `seal` has been called. */
export class RankedBits {
  private readonly bits: Int32Array;
  private readonly before: Int32Array;

  constructor(last: number) {
    this.bits = new Int32Array((last >> 5) + 1);
    this.before = new Int32Array(this.bits.length);
  }

  set(index: number): void {
    this.bits[index >> 5] |= 1 << (index & 31);
  }

  seal(): void {
    const { bits, before } = this;
    for (let word = 1; word < bits.length; word++) before[word] = before[word - 1] + countBits(bits[word - 1]);
  }

  countUpTo(index: number): number {
    return this.before[index >> 5] + countBits(bitsUpTo(this.bits, index));
  }
}
