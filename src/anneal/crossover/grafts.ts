import type { Scheme } from "../../scheme/scheme.js";
import { MOVE_CONSTANTS } from "../constants.js";
import type { Editor } from "../editor.js";
import type { Placer } from "../moves/placer.js";

/**
 * Takes over the shortest runs of another scheme's phrases that save a phrase, and ejects what stands in their way.
 * Only the run's boundaries are used. Ejection may add a phrase elsewhere in place of the one saved: the surplus.
 */
export class Grafts {
  /** The run is the partner's phrases [first, last). */
  private first = 0;
  private last = 0;
  /** After `take`: the range in which the surplus phrase is, or was last. */
  from = 0;
  to = 0;
  private readonly editor: Editor;
  private readonly placer: Placer;
  private readonly partner: Scheme;

  constructor(editor: Editor, placer: Placer, partner: Scheme) {
    this.editor = editor;
    this.placer = placer;
    this.partner = partner;
  }

  /** Turns to the next run. After the last one it returns false, and starts over. */
  next(): boolean {
    const { starts, size } = this.partner;
    const { boundaries } = this.editor.table;
    // `own` walks our boundaries. `saved` is how many of them the run so far would remove, less those it would add.
    let own = starts[this.last] < starts[size] ? boundaries.after(starts[this.last]) : 0;
    for (let phrase = this.last, saved = -2; phrase < size; phrase++) {
      // A run that opens inside one of our phrases adds a boundary there.
      const atOpening = boundaries.has(starts[phrase]) ? 0 : -1;
      if (saved <= atOpening) {
        this.first = phrase;
        saved = atOpening;
      }
      const end = starts[phrase + 1];
      for (saved--; own <= end; own = own < starts[size] ? boundaries.after(own) : own + 1) saved++;
      if (saved <= 0) continue;
      this.last = phrase + 1;
      return true;
    }
    this.last = 0;
    return false;
  }

  /** Places the run that `next` found. False if the move must be undone. */
  take(): boolean {
    const { editor, placer, first, last } = this;
    const { starts } = this.partner;
    const { size } = editor.table;
    this.from = starts[first];
    this.to = starts[last];
    placer.allow(0);
    if (!placer.affords(this.to - this.from, MOVE_CONSTANTS.longGraft) || !placer.placeRun(starts, first, last))
      return false;
    if (editor.table.size === size) this.findSurplus();
    return editor.table.size <= size;
  }

  /** Points `from` and `to` at the two phrases around the last boundary that ejection added outside the run. */
  private findSurplus(): void {
    const { journal, boundaries } = this.editor.table;
    for (let entry = journal.length - 2; entry >= this.editor.began; entry -= 2) {
      const position = ~journal.items[entry];
      if (position < 0 || (position >= this.from && position <= this.to) || !boundaries.has(position)) continue;
      this.from = boundaries.atOrBefore(position - 1);
      this.to = boundaries.after(position);
      return;
    }
  }
}
