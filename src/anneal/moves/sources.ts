import type { TextIndex } from "../../suffix/text-index.js";
import type { Random } from "../../support/random.js";
import { MOVE_CONSTANTS } from "../constants.js";
import type { Editor } from "../editor.js";
import { type PhraseTable, UNLINKED } from "../phrase-table.js";
import { NearestOccurrences } from "./nearest-occurrences.js";
import { NONE, Occurrences } from "./occurrences.js";

/** From this length on, a phrase is probed for cycles before it is linked. */
const PROBED_LENGTH = 24;
/** In a large collection hundreds of lengths have further occurrences, all cyclic. So the last widenings halve the length. */
const WIDENINGS = { most: 40, exact: 24 };

/** Chooses sources for phrases among their other occurrences, and links those that close no cycle. */
export class Sources {
  private readonly index: TextIndex;
  private readonly editor: Editor;
  private readonly table: PhraseTable;
  private readonly occurrences: Occurrences;
  private readonly tries: number;
  /** The last primary occurrence that `find` tried in vain. */
  private rejected = NONE;

  constructor(index: TextIndex, editor: Editor, random: Random) {
    this.index = index;
    this.editor = editor;
    this.table = editor.table;
    this.tries = MOVE_CONSTANTS[editor.limitsHeight ? "triesUnderLimit" : "tries"];
    this.occurrences = new (editor.table.prices === undefined ? Occurrences : NearestOccurrences)(
      index,
      editor.table,
      random,
    );
  }

  /**
   * Makes [start, end), which occurs twice, one phrase with a random source that closes no cycle.
   * On false the range may have been cleared.
   */
  find(start: number, end: number): boolean {
    const { index, editor, occurrences } = this;
    const length = end - start - this.table.tail;
    const rank = index.isa[start];
    occurrences.open(index.rangeStart(rank, length), rank, rank + 1, index.rangeEnd(rank, length));
    this.rejected = NONE;
    for (let tries = 0; tries < this.tries; tries++) {
      const source = occurrences.next(start, length);
      if (source === NONE) break;
      if (tries === 0) editor.clear(start, end);
      if (!this.plainlyCyclic(start, length, source) && editor.attach(start, end, source - start)) return true;
      this.rejected = source;
    }
    return this.table.images.count > 0 && this.takeImage(start, end);
  }

  /** On a kernel, a phrase in or beside a long copy can take that copy's source. */
  private takeImage(start: number, end: number): boolean {
    const { images, tail } = this.table;
    if (images.reach(start) + tail < end) return false;
    const source = images.sourceFor(start);
    this.editor.clear(start, end);
    if (this.editor.attach(start, end, source - start)) return true;
    if (this.rejected === NONE) this.rejected = source;
    return false;
  }

  /**
   * After a failed `find`: a source worth ejecting for, or NONE. Ejecting from the middle of a long copy costs two
   * boundaries, so unless `anywhere` will do, the source has to be primary or near a boundary.
   */
  promising(length: number, anywhere: boolean): number {
    if (this.rejected !== NONE) return this.rejected;
    return this.occurrences.nearBoundary(length, anywhere ? this.table.end : MOVE_CONSTANTS.margin);
  }

  /** Points a copy at the primary occurrence that its source leads to, which keeps the forest shallow. */
  shortcut(start: number, end: number): boolean {
    const { table, editor } = this;
    const offset = table.offsetOf(start, end);
    if (table.prices !== undefined) return false;
    if (offset === UNLINKED || start + offset >= table.images.first) return false;
    if (table.boundaries.after(start + offset) < end + offset) return false;
    const source = this.occurrences.follow(start + offset, start, end - start - table.tail);
    if (source === start + offset) return false;
    editor.release(start, end);
    if (editor.attach(start, end, source - start)) return true;
    editor.undo();
    return false;
  }

  /**
   * Makes a long acyclic phrase of the front of the sourceless phrase [start, end), and returns its end;
   * or NONE, if that would be before `needed`. Shorter lengths are tried by widening the range of ranks.
   */
  takeLongest(start: number, end: number, needed: number): number {
    const { index, editor, occurrences } = this;
    const { tail, images } = this.table;
    let length = Math.min(index.reach(start), end - tail) - start;
    let best = Math.max(1, needed - 1 - start) - tail;
    let bestOffset = UNLINKED;
    const byImage = images.count > 0 ? Math.min(length, images.reach(start) - start) : 0;
    if (byImage > best) {
      const offset = images.sourceFor(start) - start;
      const acyclic = editor.acyclicLength(start, byImage, offset);
      if (acyclic > best) bestOffset = offset;
      best = Math.max(best, acyclic);
    }
    for (
      let widenings = 0, low = index.isa[start], high = low + 1;
      length > best && widenings < WIDENINGS.most;
      widenings++
    ) {
      const first = index.rangeStart(low, length);
      const last = index.rangeEnd(high - 1, length);
      occurrences.open(first, low, high, last);
      for (let tries = 0; tries < this.tries && best < length; tries++) {
        const source = occurrences.next(start, length);
        if (source === NONE) break;
        if (best > 1 && editor.forest.stemsFrom(source + best, start + best)) continue;
        const acyclic = editor.acyclicLength(start, length, source - start);
        if (acyclic <= best) continue;
        best = acyclic;
        bestOffset = source - start;
      }
      low = first;
      high = last;
      const next = Math.max(index.lcp[first], index.lcp[last]);
      length = widenings < WIDENINGS.exact ? next : Math.min(next, length >> 1);
    }
    if (bestOffset !== UNLINKED && this.table.isForbidden(start + best + tail) && --best === 0) bestOffset = UNLINKED;
    const phraseEnd = bestOffset === UNLINKED ? start + 1 : start + best + tail;
    if (phraseEnd < needed) return NONE;
    editor.split(phraseEnd);
    return bestOffset === UNLINKED || editor.attach(start, phraseEnd, bestOffset) ? phraseEnd : NONE;
  }

  /** A quick test for a cycle at the middle or the end of a long phrase, which linking would only find late. */
  private plainlyCyclic(start: number, length: number, source: number): boolean {
    if (length < PROBED_LENGTH) return false;
    const { forest } = this.editor;
    const middle = length >> 1;
    return (
      forest.stemsFrom(source + length - 1, start + length - 1) || forest.stemsFrom(source + middle, start + middle)
    );
  }
}
