import { countBits } from "../../support/bits.js";
import { transientIntegers } from "../../support/shared-memory.js";

/** In shared memory, for each 32 positions: their bits, and the number of members before them. */
export type PositionSet = Int32Array;

/** `bits` has one for each member. */
export function positionSetOf(bits: Int32Array): PositionSet {
  const set = transientIntegers(2 * bits.length);
  for (let word = 0, members = 0; word < bits.length; word++) {
    set[2 * word] = bits[word];
    set[2 * word + 1] = members;
    members += countBits(bits[word]);
  }
  return set;
}

export function membersBefore(set: PositionSet, position: number): number {
  const at = 2 * (position >> 5);
  return set[at + 1] + countBits(set[at] & ~(-1 << (position & 31)));
}
