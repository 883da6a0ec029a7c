import { IntList } from "../support/int-list.js";
import type { Random } from "../support/random.js";
import type { Forest } from "./forests/forest.js";
import { type PhraseTable, UNLINKED } from "./phrase-table.js";

/** Changes the phrase table and the forest together, and can take the changes of a move back. */
export class Editor {
  readonly table: PhraseTable;
  readonly limitsHeight: boolean = false;
  forest: Forest;
  /** The length of the table's journal when the move began. */
  began = 0;
  /** After a failed `attach` with `random`: a uniform draw from the cycle that it would have closed. */
  onCycle = 0;
  /** After a failed link: how many positions it had left, from the one that closed the cycle on. */
  unlinked = 0;
  /**
   * Five entries for each change to the forest: the range's start and end, the offset that a cut removed
   * (UNLINKED for a link), the forest's mark and the table's mark.
   */
  private readonly journal = new IntList();

  constructor(table: PhraseTable, forest: Forest) {
    this.table = table;
    this.forest = forest;
  }

  /** Starts a move. The changes made before it can no longer be undone. */
  begin(): void {
    this.began = this.table.journal.length;
    this.journal.length = 0;
    this.forest.settle();
  }

  /** Whether this thread may work on the phrase [start, end). Only on a shared chain can it be another's, or gone. */
  holds(_start: number, _end: number): boolean {
    return true;
  }

  /** Whether the move has left a scheme that can be kept. */
  isWhole(): boolean {
    return !this.table.hasForbiddenSince(this.began);
  }

  /** A point within the move that `undo` can go back to. */
  mark(): number {
    return this.table.journal.length;
  }

  undo(mark: number = this.began): void {
    const { forest, journal } = this;
    const { items } = journal;
    this.table.rollBack(mark);
    for (; journal.length > 0 && items[journal.length - 1] > mark; journal.length -= 5) {
      const entry = journal.length - 5;
      if (items[entry + 2] === UNLINKED) forest.cut(items[entry], items[entry + 1]);
      else forest.restore(items[entry], items[entry + 1], items[entry + 2], items[entry + 3]);
    }
  }

  /** Adds a boundary, if there is none. Both parts keep their source, but for the symbols that become explicit. */
  split(position: number): void {
    const { table } = this;
    if (table.boundaries.has(position)) return;
    const start = table.boundaries.atOrBefore(position);
    const end = table.boundaries.after(position);
    const offset = table.offsetOf(start, end);
    table.toggleBoundary(position);
    if (end - position > 1) table.setOffset(position, offset);
    if (offset === UNLINKED) return;
    if (table.tail === 1 || position - start === 1) this.cut(position - 1, position, offset);
    if (table.tail === 0 && end - position === 1) this.cut(position, end, offset);
  }

  /** Takes the source from the phrase [start, end). */
  release(start: number, end: number): void {
    const offset = this.table.offsetOf(start, end);
    if (offset === UNLINKED) return;
    this.table.setOffset(start, UNLINKED);
    this.cut(start, end - this.table.tail, offset);
  }

  /** Makes [start, end) one phrase without a source. */
  clear(start: number, end: number): void {
    const { table } = this;
    this.split(start);
    this.split(end);
    for (let from = start, to = start; from < end; from = to) {
      to = table.boundaries.after(from);
      this.release(from, to);
      if (from > start) table.toggleBoundary(from);
    }
    if (end - start > 1) table.setOffset(start, UNLINKED);
  }

  /** Gives the sourceless phrase [start, end) a source, unless that closes a cycle. The texts must match. */
  attach(start: number, end: number, offset: number, random?: Random): boolean {
    const to = end - this.table.tail;
    if (!this.link(start, to, offset, random)) return false;
    this.table.setOffset(start, offset);
    this.record(start, to, UNLINKED);
    return true;
  }

  /** How many of the `length` sourceless positions from `start` on could copy at `offset` without a cycle. */
  acyclicLength(start: number, length: number, offset: number): number {
    const stuck = this.forest.link(start, start + length, offset);
    this.forest.cut(start, stuck);
    return stuck - start;
  }

  /**
   * Joins the phrases [start, boundary) and [boundary, end), of which one copies at `offset` and the other has no
   * source, unless that closes a cycle. Only the new part is linked.
   */
  extend(start: number, boundary: number, end: number, offset: number, random?: Random): boolean {
    const { table } = this;
    const rightwards = table.offsetOf(start, boundary) === offset;
    const from = rightwards ? boundary - table.tail : start;
    const to = rightwards ? end - table.tail : boundary;
    if (!this.link(from, to, offset, random)) return false;
    table.toggleBoundary(boundary);
    table.setOffset(start, offset);
    this.record(from, to, UNLINKED);
    return true;
  }

  private link(from: number, to: number, offset: number, random: Random | undefined): boolean {
    const stuck = this.forest.link(from, to, offset);
    if (stuck === to) return true;
    if (random !== undefined)
      this.onCycle = this.forest.drawOnPath(this.table.images.parentFor(stuck + offset), stuck, random);
    this.unlinked = to - stuck;
    this.forest.cut(from, stuck);
    return false;
  }

  private cut(from: number, to: number, offset: number): void {
    this.forest.cut(from, to);
    this.record(from, to, offset);
  }

  /** Every change to the forest follows a change to the table, so the table's marks order both journals. */
  private record(from: number, to: number, offset: number): void {
    const { journal } = this;
    journal.push(from);
    journal.push(to);
    journal.push(offset);
    journal.push(this.forest.mark());
    journal.push(this.table.journal.length);
  }
}
