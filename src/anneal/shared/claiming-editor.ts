import type { TextIndex } from "../../suffix/text-index.js";
import type { Random } from "../../support/random.js";
import { Editor } from "../editor.js";
import type { Forest } from "../forests/forest.js";
import { matchLeftwards, matchRightwards } from "../moves/matching.js";
import { type PhraseTable, UNLINKED } from "../phrase-table.js";
import type { Claims } from "./claims.js";

/** Thrown when a move needs a phrase that another thread has, or has changed. It is made once: a stack trace is costly. */
export const CONFLICT = new Error("another thread has this phrase");

/**
 * An editor for a table that other threads change too. A thread owns a phrase while it has claimed the blocks of both
 * its boundaries. The moves read the table without claims, so each change checks what it relies on, and else throws CONFLICT.
 */
export class ClaimingEditor extends Editor {
  readonly claims: Claims;
  private readonly index: TextIndex;

  constructor(table: PhraseTable, forest: Forest, index: TextIndex, claims: Claims) {
    super(table, forest);
    this.index = index;
    this.claims = claims;
  }

  override holds(start: number, end: number): boolean {
    const { claims } = this;
    const { boundaries } = this.table;
    return claims.take(start) && claims.take(end) && boundaries.has(start) && boundaries.after(start) === end;
  }

  override split(position: number): void {
    const { boundaries } = this.table;
    if (!this.claims.take(position)) throw CONFLICT;
    if (boundaries.has(position)) return;
    if (!this.holds(boundaries.atOrBefore(position), boundaries.after(position))) throw CONFLICT;
    super.split(position);
  }

  override release(start: number, end: number): void {
    if (start < end && !this.holds(start, end)) throw CONFLICT;
    super.release(start, end);
  }

  override extend(start: number, boundary: number, end: number, offset: number, random?: Random): boolean {
    const { table } = this;
    if (!this.holds(start, boundary) || !this.holds(boundary, end)) throw CONFLICT;
    const matched =
      table.offsetOf(start, boundary) === offset
        ? matchRightwards(this.index, table, start, boundary, end) === end - boundary
        : table.offsetOf(boundary, end) === offset &&
          matchLeftwards(this.index, table, start, boundary, end) === boundary - start;
    if (offset === UNLINKED || !matched) throw CONFLICT;
    return super.extend(start, boundary, end, offset, random);
  }
}
