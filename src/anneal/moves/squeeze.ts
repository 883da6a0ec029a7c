import type { TextIndex } from "../../suffix/text-index.js";
import type { Random } from "../../support/random.js";
import { MOVE_CONSTANTS } from "../constants.js";
import type { PhraseTable } from "../phrase-table.js";

/** Finds runs of phrases that one repeat fewer could cover, if there were no cycles to mind. */
export class Squeeze {
  /** After `find`: the boundaries of the new phrases, from `cuts[0]` to `cuts[count]`. */
  readonly cuts = new Int32Array(MOVE_CONSTANTS.squeezed + 1);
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

  /** The cuts are as far right as they can be. Each is drawn from what the phrase after it leaves open. */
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
