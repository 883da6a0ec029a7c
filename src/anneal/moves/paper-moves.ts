import type { TextIndex } from "../../suffix/text-index.js";
import type { Random } from "../../support/random.js";
import type { Editor } from "../editor.js";
import type { PhraseTable } from "../phrase-table.js";
import { AdmissibleTree } from "./admissible-tree.js";
import { IntervalCache } from "./interval-cache.js";
import { CURSORS, MERGE, type Moves } from "./moves.js";

const SOURCE_DRAWS = 4;

/**
 * The move of Russo, Correia, Navarro and Francisco: merge a random phrase with the next one, and break each cycle
 * with an explicit symbol. The admissible tree names a phrase by the boundary that ends it.
 */
export class PaperMoves implements Moves {
  readonly cursors = new Int32Array(CURSORS);
  readonly kind: number = MERGE;
  readonly admissible: AdmissibleTree;
  private readonly index: TextIndex;
  private readonly editor: Editor;
  private readonly table: PhraseTable;
  private readonly random: Random;
  private readonly intervals: IntervalCache;

  constructor(index: TextIndex, editor: Editor, random: Random) {
    this.index = index;
    this.editor = editor;
    this.table = editor.table;
    this.random = random;
    this.intervals = new IntervalCache(index);
    const { boundaries, end } = this.table;
    this.admissible = new AdmissibleTree(end);
    for (let at = 0; at < end; at = boundaries.after(at)) this.examine(at);
  }

  isStuck(): boolean {
    return this.admissible.size === 0;
  }

  keep(mark: number): void {
    const { journal, boundaries } = this.table;
    for (let entry = mark; entry < journal.length; entry += 2) {
      const position = ~journal.items[entry];
      if (position < 0) continue;
      this.examine(position);
      this.examine(boundaries.atOrBefore(position - 1));
      this.examine(boundaries.after(position));
    }
  }

  propose(growth: number): boolean {
    const { index, editor, table, intervals, random } = this;
    const limit = table.size + growth;
    const boundary = this.admissible.draw(random);
    const start = table.boundaries.atOrBefore(boundary - 1);
    const end = table.boundaries.after(boundary);
    intervals.merge(start, boundary, end - table.tail);
    editor.clear(start, end);
    let offset = 0;
    for (let draws = 0; draws < SOURCE_DRAWS; draws++) {
      const other = intervals.first + random.below(intervals.last - intervals.first - 1);
      offset = index.sa[other < index.isa[start] ? other : other + 1] - start;
      if (editor.attach(start, end, offset)) return true;
    }
    return this.breakCycles(start, end, offset, limit);
  }

  /**
   * Links the sourceless phrase [start, end) at `offset`, and makes a uniform position of each cycle explicit.
   * Gives up as soon as the size passes `limit`, since the move can then only be rejected.
   */
  breakCycles(start: number, end: number, offset: number, limit: number): boolean {
    const { editor, table } = this;
    for (let from = start; from < end; ) {
      const to = table.boundaries.after(from);
      const linked = to - from === 1 || table.offsetOf(from, to) === offset;
      if (linked || editor.attach(from, to, offset, this.random)) from = to;
      else {
        const explicit = editor.onCycle;
        editor.split(explicit + 1);
        if (table.tail === 0) editor.split(explicit);
        if (table.size > limit) return false;
      }
    }
    return true;
  }

  /** A phrase is admissible unless merging it with the next one gives a copy that occurs nowhere else. */
  private examine(position: number): void {
    const { boundaries, tail, end } = this.table;
    if (position === 0 || position === end) return;
    const admissible =
      boundaries.has(position) &&
      this.index.reach(boundaries.atOrBefore(position - 1)) + tail >= boundaries.after(position);
    this.admissible.put(position, admissible);
  }
}
