import { IntList } from "../support/int-list.js";
import type { Reserve } from "./grammar.js";

/** Bytes for each of the old slots until the table grows again: the new slots, and lists of the pairs that double. */
const GROWTH_BYTES = 20;

/** Numbers the distinct pairs of integers that it is shown, from 0. A `Map` would hold only 2^24 of them. */
export class PairTable {
  readonly firsts = new IntList();
  readonly seconds = new IntList();
  /** A pair's number plus one, by open addressing. */
  private slots = new Int32Array(1 << 8);
  private readonly reserve?: Reserve;

  constructor(reserve?: Reserve) {
    this.reserve = reserve;
  }

  get size(): number {
    return this.firsts.length;
  }

  numberOf(first: number, second: number): number {
    const slot = this.slotOf(first, second);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    this.firsts.push(first);
    this.seconds.push(second);
    this.slots[slot] = this.size;
    if (2 * this.size > this.slots.length) this.grow();
    return this.size - 1;
  }

  private slotOf(first: number, second: number): number {
    const { slots } = this;
    const mixed = Math.imul(first, 0x9e3779b1) + second;
    let slot = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> (Math.clz32(slots.length) + 1);
    while (
      slots[slot] > 0 &&
      (this.firsts.items[slots[slot] - 1] !== first || this.seconds.items[slots[slot] - 1] !== second)
    ) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private grow(): void {
    this.reserve?.(GROWTH_BYTES * this.slots.length);
    this.slots = new Int32Array(2 * this.slots.length);
    for (let pair = 0; pair < this.size; pair++)
      this.slots[this.slotOf(this.firsts.items[pair], this.seconds.items[pair])] = pair + 1;
  }
}
