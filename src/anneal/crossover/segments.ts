import { parentOf } from "../../scheme/follow-copies.js";
import { phraseAt, type Scheme } from "../../scheme/scheme.js";
import { IntList } from "../../support/int-list.js";
import type { Random } from "../../support/random.js";
import type { Editor } from "../editor.js";
import type { Sources } from "../moves/sources.js";

const MAX_SEGMENTS = 32;
const DRAWS_ON_CYCLE = 8;

/** Takes over the parts in which another scheme does better. A segment lies between two boundaries that both have. */
export class SegmentCrossover {
  private readonly editor: Editor;
  private readonly sources: Sources;
  private readonly random: Random;
  private readonly partner: Scheme;
  /** The partner's phrases that are in the table and still without a source. */
  private readonly waiting = new IntList();

  constructor(editor: Editor, sources: Sources, random: Random, partner: Scheme) {
    this.editor = editor;
    this.sources = sources;
    this.random = random;
    this.partner = partner;
  }

  /** The first of the partner's phrases from `phrase` on that opens a segment in which it costs less; its size if none. */
  nextBetter(phrase: number): number {
    const { starts, size } = this.partner;
    const { table } = this.editor;
    for (let first = this.segmentEnd(phrase - 1), last = first; first < size; first = last) {
      last = this.segmentEnd(first);
      const theirs = table.prices?.ofPhrases(this.partner, first, last) ?? last - first;
      if (table.costOver(starts[first], starts[last]) > theirs) return first;
    }
    return size;
  }

  /**
   * Takes the segment that opens at `phrase`, and those needed to open its cycles. False if the move must be undone.
   * A chain that `follows` also takes what leaves its size as it is, so that the two stay alike and later gains fit.
   */
  take(phrase: number, follows: boolean): boolean {
    const { editor, waiting, partner } = this;
    const limit = editor.table.cost - (follows ? 0 : 1);
    waiting.length = 0;
    this.copyBoundaries(phrase);
    for (let segments = 1; waiting.length > 0; ) {
      const next = waiting.items[waiting.length - 1];
      const start = partner.starts[next];
      const end = partner.starts[next + 1];
      const offset = partner.sources[next] - start;
      if (editor.attach(start, end, offset) || this.sources.find(start, end)) waiting.pop();
      else {
        const differing = this.differenceOnCycle(start, end, offset);
        if (differing < 0 || ++segments > MAX_SEGMENTS) return false;
        this.copyBoundaries(phraseAt(partner, differing));
        if (editor.table.cost > limit + (follows ? 1 : 0)) return false;
      }
    }
    return editor.table.cost <= limit;
  }

  private segmentEnd(phrase: number): number {
    let last = phrase + 1;
    while (!this.editor.table.boundaries.has(this.partner.starts[last])) last++;
    return last;
  }

  /** Cuts the segment around the partner's `phrase` as the partner does. */
  private copyBoundaries(phrase: number): void {
    const { editor } = this;
    const { starts } = this.partner;
    let first = phrase;
    while (!editor.table.boundaries.has(starts[first])) first--;
    const last = this.segmentEnd(phrase);
    editor.clear(starts[first], starts[last]);
    for (let next = last - 1; next >= first; next--) {
      editor.split(starts[next]);
      if (starts[next + 1] - starts[next] > 1) this.waiting.push(next);
    }
  }

  /**
   * A position on the cycle that the two schemes link differently, or -1 if the draws find none.
   * There always is one, since the partner has no cycle.
   */
  private differenceOnCycle(start: number, end: number, offset: number): number {
    const { editor, partner } = this;
    const { table } = editor;
    for (let draws = 0; draws < DRAWS_ON_CYCLE; draws++) {
      editor.attach(start, end, offset, this.random);
      const drawn = editor.onCycle;
      const position = drawn >= start && drawn < end ? table.images.parentFor(drawn + offset) : drawn;
      if (position >= start && position < end) continue;
      const first = table.boundaries.atOrBefore(position);
      const parent = position + table.offsetOf(first, table.boundaries.after(first));
      if (parent !== parentOf(partner, position)) return position;
    }
    return -1;
  }
}
