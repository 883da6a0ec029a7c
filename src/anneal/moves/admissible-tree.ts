import { countBits, lowestBit } from "../../support/bits.js";
import type { Random } from "../../support/random.js";
import { BitTree } from "../bit-tree.js";

/** Each row counts the members in blocks 32 times as wide as the row after it. */
const COUNT_SHIFTS = [20, 15, 10];

/** The boundaries that are worth a proposal, in order and with counts, so that one can be drawn uniformly. */
export class AdmissibleTree {
  /** With 0 and the last boundary, which are not admissible. */
  readonly members: BitTree;
  size = 0;
  private readonly counts: Int32Array[];

  constructor(last: number) {
    this.members = new BitTree(last);
    this.counts = COUNT_SHIFTS.map((shift) => new Int32Array((last >> shift) + 1));
  }

  /** `boundary` must lie strictly between 0 and `last`. */
  put(boundary: number, admissible: boolean): void {
    if (this.members.has(boundary) === admissible) return;
    const change = admissible ? 1 : -1;
    this.members.toggle(boundary);
    this.size += change;
    for (let row = 0; row < COUNT_SHIFTS.length; row++) this.counts[row][boundary >> COUNT_SHIFTS[row]] += change;
  }

  draw(random: Random): number {
    const { bits } = this.members;
    let rank = random.below(this.size);
    let at = 0;
    for (const row of this.counts) {
      for (; row[at] <= rank; at++) rank -= row[at];
      at <<= 5;
    }
    // Position 0 is in the bits and not in the counts.
    if (at === 0) rank++;
    for (; countBits(bits[at]) <= rank; at++) rank -= countBits(bits[at]);
    let word = bits[at];
    for (; rank > 0; rank--) word &= word - 1;
    return (at << 5) + lowestBit(word);
  }
}
