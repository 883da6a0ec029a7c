import type { TextIndex } from "../../suffix/text-index.js";
import type { Random } from "../../support/random.js";
import { MOVE_CONSTANTS } from "../constants.js";
import type { Editor } from "../editor.js";
import { NO_VICTIM } from "../forests/forest.js";
import { type PhraseTable, UNLINKED } from "../phrase-table.js";
import { matchLeftwards, matchRightwards } from "./matching.js";
import type { MoveSettings } from "./moves.js";
import { NONE } from "./occurrences.js";
import { Sources } from "./sources.js";

/** Phrases that a move may be over its limit while it ejects, in the hope of a merge afterwards. */
const SLACK = 1;

/** Carries out a proposed phrase: links it, ejects what stands in its way, and merges next to what changed. */
export class Placer {
  readonly sources: Sources;
  /** The size that the move may end at, and whether that is above the size that it began at. */
  private limit = 0;
  private mayGrow = false;
  private readonly index: TextIndex;
  private readonly editor: Editor;
  private readonly table: PhraseTable;
  private readonly random: Random;
  private readonly fewPhrases: boolean;
  private readonly ejects: boolean;
  /** Four numbers for each victim (an ejected phrase): the ends of the range that lost its source, then its own. */
  private readonly ejected = new Int32Array(4 * MOVE_CONSTANTS.victims);

  constructor(index: TextIndex, editor: Editor, random: Random, { fewPhrases, without }: MoveSettings) {
    this.index = index;
    this.editor = editor;
    this.table = editor.table;
    this.random = random;
    this.fewPhrases = fewPhrases;
    this.ejects = without !== "ejection";
    this.sources = new Sources(index, editor, random);
  }

  /** Starts a move that may add up to `growth` phrases. */
  allow(growth: number): void {
    this.limit = this.table.size + growth;
    this.mayGrow = growth > 0;
  }

  /** True with probability `long / length`, or more where all phrases are long, so that the longest do not take most of the time. */
  affords(length: number, long: number): boolean {
    if (length <= long || this.fewPhrases) return true;
    const { end, size } = this.table;
    return this.random.below(length) < long * Math.max(1, end / (MOVE_CONSTANTS.longMean * size));
  }

  /**
   * Makes [start, end) one phrase with the source of one of the phrases that meet at `boundary`, if that matches.
   * Only the new part is linked, however long the phrase. On false nothing has changed.
   */
  extend(start: number, boundary: number, end: number, forceful: boolean): boolean {
    const { editor, table, index } = this;
    const { boundaries } = table;
    const rightwards = boundaries.has(start) && matchRightwards(index, table, start, boundary, end) === end - boundary;
    const leftwards = boundaries.has(end) && matchLeftwards(index, table, start, boundary, end) === boundary - start;
    if (!rightwards && !leftwards) return false;
    const keepsLeft = rightwards && (!leftwards || boundary - start > end - boundary);
    const offset = keepsLeft ? table.offsetOf(start, boundary) : table.offsetOf(boundary, end);
    if (!this.affords(keepsLeft ? end - boundary : boundary - start, MOVE_CONSTANTS.longSlide)) return false;
    const mark = editor.mark();
    editor.clear(keepsLeft ? boundary : start, keepsLeft ? end : boundary);
    if (
      forceful && this.ejects ? this.force(start, boundary, end, offset) : editor.extend(start, boundary, end, offset)
    )
      return true;
    editor.undo(mark);
    return false;
  }

  /** Makes [start, end), which occurs twice, one phrase with a new source. On false the changes must be undone. */
  place(start: number, end: number, ejectChance: number, anywhere: boolean = this.mayGrow): boolean {
    if (this.sources.find(start, end)) return true;
    if (!this.ejects || ejectChance === 0 || !(this.editor.limitsHeight || this.random.chance(ejectChance)))
      return false;
    const source = this.sources.promising(end - start - this.table.tail, anywhere);
    if (source === NONE) return false;
    this.editor.clear(start, end);
    return this.force(start, start, end, source - start);
  }

  /** Places the phrases between the cuts from `first` to `last`, ejecting as needed. On false the changes must be undone. */
  placeRun(cuts: Int32Array, first: number, last: number): boolean {
    for (let cut = first; cut < last; cut++) {
      if (cuts[cut + 1] - cuts[cut] === 1) this.editor.clear(cuts[cut], cuts[cut + 1]);
      else if (!this.place(cuts[cut], cuts[cut + 1], 1)) return false;
    }
    this.tryMerge(cuts[first], 1);
    this.tryMerge(cuts[last], 1);
    return true;
  }

  /** Removes a boundary if that can be done, and otherwise changes nothing. */
  tryMerge(boundary: number, ejectChance = 0): void {
    const { editor, table } = this;
    if (boundary === 0 || boundary === table.end || !table.boundaries.has(boundary)) return;
    const start = table.boundaries.atOrBefore(boundary - 1);
    const end = table.boundaries.after(boundary);
    if (this.index.reach(start) + table.tail < end) return;
    const mark = editor.mark();
    const { size, cost } = table;
    const placed =
      this.extend(start, boundary, end, false) ||
      (this.affords(end - start, MOVE_CONSTANTS.longMerge) && this.place(start, end, ejectChance, false));
    if (!placed || (table.prices === undefined ? table.size > Math.max(this.limit, size - 1) : table.cost > cost))
      editor.undo(mark);
  }

  /**
   * Ejection: links [start, end) at `offset` even if that closes cycles. A random phrase on each loses its source
   * and is parsed again. Unless `kept` is `start`, it is a boundary with one side linked at `offset` already.
   */
  private force(start: number, kept: number, end: number, offset: number): boolean {
    const { editor, ejected, random } = this;
    let count = 0;
    while (
      !(kept === start ? editor.attach(start, end, offset, random) : editor.extend(start, kept, end, offset, random))
    ) {
      const drawn = editor.onCycle;
      if (drawn === NO_VICTIM) return false;
      const victim = drawn >= start && drawn < end ? this.table.images.parentFor(drawn + offset) : drawn;
      if ((victim >= start && victim < end) || count === ejected.length || !this.eject(victim, count)) return false;
      count += 4;
    }
    for (let at = 0; at < count; at += 4) if (!this.parseAgain(ejected[at], ejected[at + 1])) return false;
    // Try to merge at both ends of each freed range, and at the ends of its victim where those differ.
    for (let at = 0; at < count; at++) if (at % 4 < 2 || ejected[at] !== ejected[at - 2]) this.tryMerge(ejected[at]);
    return true;
  }

  /**
   * Takes the source from the part of a phrase that cycles may run through: from the position `victim` on, as many
   * positions as are still to be linked. False if that is the middle of the phrase and the move may not grow.
   */
  private eject(victim: number, slot: number): boolean {
    const { editor, table, ejected } = this;
    const start = table.boundaries.atOrBefore(victim);
    const end = table.boundaries.after(victim);
    const keepsFront = victim - start > MOVE_CONSTANTS.margin;
    const keepsBack = end - victim - editor.unlinked > MOVE_CONSTANTS.margin;
    // Under a limit on the height, a path may end in a range that has been freed already.
    if (table.offsetOf(start, end) === UNLINKED) return false;
    if (keepsFront && keepsBack && !this.mayGrow) return false;
    const from = keepsFront ? victim + table.tail : start;
    const to = keepsBack ? victim + editor.unlinked + table.tail : end;
    editor.split(from);
    editor.split(to);
    editor.release(from, to);
    ejected[slot] = from;
    ejected[slot + 1] = to;
    ejected[slot + 2] = start;
    ejected[slot + 3] = end;
    return true;
  }

  /** Parses a sourceless range greedily, and gives up once the phrases still allowed could not cover the rest. */
  private parseAgain(start: number, end: number): boolean {
    const { table, index } = this;
    for (let at = start; at < end; ) {
      // `needed` is the earliest end for this phrase from which the spare phrases could still reach `end`.
      let needed = end;
      for (let spare = this.limit + SLACK - table.size; spare > 0 && needed > at; spare--) {
        needed = spare >= end - at ? at : index.firstReaching(needed - table.tail, at, needed - 1);
      }
      at = this.sources.takeLongest(at, end, needed);
      if (at === NONE) return false;
    }
    return true;
  }
}
