import type { TextIndex } from "../../suffix/text-index.js";
import type { Random } from "../../support/random.js";
import { MOVE_CONSTANTS } from "../constants.js";
import { type PhraseTable, UNLINKED } from "../phrase-table.js";

export const NONE = -1;
const MOST_HOPS = 1000;

/**
 * Hands out a phrase's other occurrences, from a random one on. As sources only *primary* ones matter, those that
 * no single copy holds: any other leads to a primary one, which closes no more cycles than it does.
 */
export class Occurrences {
  private readonly index: TextIndex;
  private readonly sa: Int32Array;
  private readonly table: PhraseTable;
  private readonly random: Random;
  /** There are `count` ranks from `first` on, with `skipped` more left out at `low`. */
  private first = 0;
  private low = 0;
  private skipped = 0;
  protected count = 0;
  protected cursor = 0;
  protected scansLeft = 0;
  private drawsLeft = 0;

  constructor(index: TextIndex, table: PhraseTable, random: Random) {
    this.index = index;
    this.sa = index.sa;
    this.table = table;
    this.random = random;
  }

  /** Turns to the ranks in [first, last) that are not in [low, high). */
  open(first: number, low: number, high: number, last: number): void {
    this.first = first;
    this.low = low;
    this.skipped = high - low;
    this.count = last - first - this.skipped;
    this.rewind();
  }

  /** The next primary occurrence of the phrase at `start`: by a scan or, in a range too wide for that, by following copies. */
  next(start: number, length: number): number {
    const scanned = this.scan(0, length + this.table.tail - 1, start - length + 1, start + length);
    if (scanned !== NONE) return scanned;
    while (this.drawsLeft > 0) {
      this.drawsLeft--;
      const source = this.follow(this.at(this.random.below(this.count)), start, length);
      if (source !== start) return source;
    }
    return NONE;
  }

  /** Any occurrence with a boundary within `distance` of it. */
  nearBoundary(length: number, distance: number): number {
    this.rewind();
    return this.scan(distance + 1, length + distance, 0, distance + 1);
  }

  /** Follows an occurrence while it lies inside one copy and clear of the phrase at `start`. */
  follow(occurrence: number, start: number, length: number): number {
    const { table } = this;
    let at = occurrence;
    for (let hops = 0; hops < MOST_HOPS && Math.abs(at - start) >= length; hops++) {
      const from = table.boundaries.atOrBefore(at);
      const to = table.boundaries.after(at);
      const offset = table.offsetOf(from, to);
      const roomAfter = to - table.tail - length - at;
      // The last test stops at an image, and at an offset that another thread is changing.
      if (offset === UNLINKED || roomAfter < 0 || (from + offset) >>> 0 > table.end - (to - from)) break;
      const room = offset < 0 ? at - from : roomAfter;
      // A copy that overlaps its source is crossed in one go.
      at += room < Math.abs(offset) ? offset : offset * (1 + ((room / Math.abs(offset)) | 0));
    }
    // A copy that another thread changed on the way leads astray.
    return table.isShared && at !== occurrence && !this.matches(start, at, length) ? occurrence : at;
  }

  private matches(start: number, source: number, length: number): boolean {
    const { text, separator } = this.index;
    for (let at = 0; at < length; at++)
      if (text[start + at] !== text[source + at] || text[start + at] === separator) return false;
    return true;
  }

  private rewind(): void {
    const { count } = this;
    this.cursor = count > 1 ? this.random.below(count) : 0;
    this.scansLeft = Math.min(count, MOVE_CONSTANTS.scanned);
    this.drawsLeft = count > MOVE_CONSTANTS.scanned ? MOVE_CONSTANTS.followed : 0;
  }

  protected at(ordinal: number): number {
    const rank = this.first + ordinal;
    return this.sa[rank < this.low ? rank : rank + this.skipped];
  }

  /** The next occurrence that starts in [from, to), or has a boundary within (start − before, start + after]. */
  private scan(before: number, after: number, from: number, to: number): number {
    const { sa, first, low, skipped, count } = this;
    const { boundaries } = this.table;
    for (let left = this.scansLeft, cursor = this.cursor; left > 0; left--) {
      if (++cursor === count) cursor = 0;
      const rank = first + cursor;
      const source = sa[rank < low ? rank : rank + skipped];
      // One unsigned comparison for from ≤ source < to.
      if ((source - from) >>> 0 >= to - from && !boundaries.hasWithin(source - before, source + after)) continue;
      this.scansLeft = left - 1;
      this.cursor = cursor;
      return source;
    }
    this.scansLeft = 0;
    return NONE;
  }
}
