import { prefetch } from "../support/prefetch.js";
import { transientIntegers } from "../support/shared-memory.js";

export const NO_CHUNK = -1;
/** The most hashes that one call of `prefetch` takes. */
export const PREFETCHED = 256;
const GOLDEN = 0x9e3779b1 | 0;

/** The first and the latest chunk of each hash, by open addressing. */
export class ChunkTable {
  /** After `enter`: the first chunk with that hash. */
  first = NO_CHUNK;
  /** Three entries a slot: the hash, the first chunk plus one, which is 0 in a free slot, and the latest chunk. */
  private slots: Int32Array = new Int32Array(3 << 12);
  private shift = 32 - 12;
  private used = 0;
  private readonly upcoming = new Int32Array(PREFETCHED);

  /** Returns the chunk that was the latest before this one. */
  enter(hash: number, chunk: number): number {
    if (6 * this.used > this.slots.length) this.grow();
    const { slots } = this;
    const slot = this.find(hash);
    const isNew = slots[slot + 1] === 0;
    const latest = isNew ? NO_CHUNK : slots[slot + 2];
    if (isNew) {
      slots[slot] = hash;
      slots[slot + 1] = chunk + 1;
      this.used++;
    }
    this.first = slots[slot + 1] - 1;
    slots[slot + 2] = chunk;
    return latest;
  }

  /** Brings the slots of the hashes [from, to) into the cache. */
  prefetch(hashes: Int32Array, from: number, to: number): void {
    const { slots, shift, upcoming } = this;
    for (let chunk = from; chunk < to; chunk++)
      upcoming[chunk - from] = 3 * (Math.imul(hashes[chunk], GOLDEN) >>> shift);
    prefetch(slots, upcoming, 0, to - from, 0);
  }

  private find(hash: number): number {
    const { slots } = this;
    let slot = 3 * (Math.imul(hash, GOLDEN) >>> this.shift);
    while (slots[slot + 1] !== 0 && slots[slot] !== hash) slot = slot + 3 < slots.length ? slot + 3 : 0;
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = transientIntegers(2 * old.length);
    this.shift--;
    for (let from = 0; from < old.length; from += 3) {
      if (old[from + 1] === 0) continue;
      const slot = this.find(old[from]);
      for (let field = 0; field < 3; field++) this.slots[slot + field] = old[from + field];
    }
  }
}
