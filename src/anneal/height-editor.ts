import { IntList } from "../support/int-list.js";
import type { Random } from "../support/random.js";
import { Editor } from "./editor.js";
import type { HeightForest } from "./forests/height-forest.js";
import { type PhraseTable, UNLINKED } from "./phrase-table.js";

/**
 * An editor under a limit on the height. In a copy that overlaps its source the parents depend on the end at which the
 * source lies, so whatever gets another such end is linked again. A part that then no longer fits is left without a
 * source, and the move is good only if it goes on to give it one.
 */
export class HeightEditor extends Editor {
  override readonly limitsHeight = true;
  private readonly heights: HeightForest;
  /** The ends of those parts. */
  private readonly orphans = new IntList();

  constructor(table: PhraseTable, forest: HeightForest) {
    super(table, forest);
    this.heights = forest;
  }

  override begin(): void {
    super.begin();
    this.orphans.length = 0;
  }

  override isWhole(): boolean {
    const { table, orphans } = this;
    for (let at = 0; at < orphans.length; at += 2) {
      for (
        let start = table.boundaries.atOrBefore(orphans.items[at]), end = 0;
        start < orphans.items[at + 1];
        start = end
      ) {
        end = table.boundaries.after(start);
        if (end - start > 1 && table.offsetOf(start, end) === UNLINKED) return false;
      }
    }
    return super.isWhole();
  }

  override split(position: number): void {
    const { table } = this;
    if (table.boundaries.has(position)) return;
    const start = table.boundaries.atOrBefore(position);
    const end = table.boundaries.after(position);
    const offset = table.offsetOf(start, end);
    super.split(position);
    if (offset === UNLINKED || !this.overlaps(start, end, offset)) return;
    const [from, to] = offset < 0 ? [position, end] : [start, position];
    this.release(from, to);
    if (to - from === 1 || this.attach(from, to, offset)) return;
    this.orphans.push(from);
    this.orphans.push(to);
  }

  /** Its links are not tried together, so it may be too long. */
  override acyclicLength(start: number, length: number, offset: number): number {
    return this.heights.firstRefused(start, start + length, offset) - start;
  }

  override extend(start: number, boundary: number, end: number, offset: number, random?: Random): boolean {
    if (!this.overlaps(start, end, offset)) return super.extend(start, boundary, end, offset, random);
    const mark = this.mark();
    this.clear(start, end);
    if (this.attach(start, end, offset, random)) return true;
    this.undo(mark);
    return false;
  }

  private overlaps(start: number, end: number, offset: number): boolean {
    return Math.abs(offset) < end - this.table.tail - start && start + offset < this.table.images.first;
  }
}
