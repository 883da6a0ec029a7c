import type { TextIndex } from "../../suffix/text-index.js";
import type { Random } from "../../support/random.js";
import { MOVE_CONSTANTS } from "../constants.js";
import type { PhraseTable } from "../phrase-table.js";

/** Finds runs of k + 1 phrases that k repeats or single symbols could cover. Cycles are left to the placer. */
export class Squeeze {
  /** After `find`: the boundaries of the new phrases, from `cuts[0]` to `cuts[count]`. */
  readonly cuts = new Int32Array(MOVE_CONSTANTS.mostSqueezedPhrases + 1);
  count = 0;
  private readonly index: TextIndex;
  private readonly table: PhraseTable;
  private readonly random: Random;

  constructor(index: TextIndex, table: PhraseTable, random: Random) {
    this.index = index;
    this.table = table;
    this.random = random;
  }

  /** Whether such a run opens at the boundary `start`, and does not hold a shorter one. */
  find(start: number): boolean {
    const { cuts, table } = this;
    const second = table.boundaries.after(start);
    cuts[0] = start;
    // `cuts` is the greedy parse from `start`. `rival` is the one from `second`, with one phrase fewer:
    // if that reaches `end`, the run can be squeezed without its first phrase.
    for (let count = 1, end = second, rival = second; end < table.end && count < cuts.length; count++) {
      end = table.boundaries.after(end);
      cuts[count] = this.farthest(cuts[count - 1]);
      if (count > 1) rival = this.farthest(rival);
      if (rival >= end) return false;
      if (cuts[count] < end) continue;
      this.count = count;
      this.drawCuts(end);
      return true;
    }
    return false;
  }

  private farthest(start: number): number {
    return Math.max(start + 1, this.index.reach(start) + this.table.tail);
  }

  /**
   * The greedy cuts lie as far right as they can. From the last to the first, each moves left by a random distance
   * that still lets the piece after it be a phrase.
   */
  private drawCuts(end: number): void {
    const { cuts, index, random } = this;
    cuts[this.count] = end;
    for (let cut = this.count - 1; cut > 0; cut--) {
      const high = Math.min(cuts[cut], cuts[cut + 1] - 1);
      const low = index.firstReaching(cuts[cut + 1] - this.table.tail, Math.min(high, cuts[cut - 1] + 1), high);
      cuts[cut] = low + random.below(high - low + 1);
    }
  }
}
