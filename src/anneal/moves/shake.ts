import type { Random } from "../../support/random.js";
import { MOVE_CONSTANTS } from "../constants.js";
import type { Editor } from "../editor.js";
import type { PhraseTable } from "../phrase-table.js";

/** A longer copy gets as many pins as one of this length. */
const DENSE_LENGTH = 16;

/**
 * Breaks random copies up, and returns the new boundaries, the pins. While no step may remove them, other phrases
 * come to rely on them. That crosses barriers of several phrases, which heat alone hardly ever does.
 */
export function breakUp(editor: Editor, random: Random): Set<number> {
  const { boundaries, end } = editor.table;
  const pins = new Set<number>();
  const share = MOVE_CONSTANTS.shaken * random.unit();
  for (let start = 0, next = 0; start < end; start = next) {
    next = boundaries.after(start);
    const inner = next - start - 1;
    if (inner < 2 || !random.chance(share)) continue;
    for (let place = 0; place < Math.min(inner, DENSE_LENGTH); place++) {
      if (random.chance(MOVE_CONSTANTS.pinned))
        pins.add(start + 1 + (inner > DENSE_LENGTH ? random.below(inner) : place));
    }
  }
  for (const pin of pins) if (!editor.table.isForbidden(pin)) editor.split(pin);
  return pins;
}

/** Whether the changes from journal entry `mark` on have left every pinned boundary in place. */
export function sparesPins({ journal, boundaries }: PhraseTable, mark: number, pins: Set<number>): boolean {
  for (let entry = mark; entry < journal.length; entry += 2) {
    const position = ~journal.items[entry];
    if (position > 0 && !boundaries.has(position) && pins.has(position)) return false;
  }
  return true;
}
