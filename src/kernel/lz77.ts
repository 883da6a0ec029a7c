import { type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "../scheme/scheme.js";
import { MinTree } from "../suffix/min-tree.js";
import type { TextIndex } from "../suffix/text-index.js";
import { IntList } from "../support/int-list.js";
import { LongMatches } from "../support/long-matches.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import { type ShouldStop, Stopped } from "../support/stop.js";
import { copiesOfAtLeast } from "./copies.js";
import { Interiors } from "./interiors.js";
import type { KernelShape } from "./shape.js";

const WORK_BETWEEN_POLLS = 1 << 16;
/** Comparing this many bytes costs about as much as visiting an occurrence. */
const BYTES_PER_WORK = 256;

/**
 * The exact LZ77 parse of a text, from the index of a kernel whose copies all come from the left.
 * Throws `Stopped` when told to stop, or once it has visited `mostWork` occurrences.
 */
export function lz77ByKernel(
  text: Uint8Array,
  shape: KernelShape,
  index: TextIndex,
  model: Model,
  limits: { mostWork: number; shouldStop: ShouldStop },
): Scheme {
  const earlier = new EarlierMatches(text, shape, index, limits.mostWork, limits.shouldStop);
  const builder = new SchemeBuilder(text, model);
  while (builder.position < text.length) {
    earlier.findLongest(builder.position);
    builder.add(earlier.source, earlier.length);
  }
  return builder.finish();
}

/**
 * The leftmost occurrence of a substring is not inside a copy, so up to the margin's length it lies in the kernel.
 * A longer match holds a window of that length. The window's occurrences are those in the kernel and whatever the
 * copies make of them, and each is compared with the text.
 */
class EarlierMatches {
  source = NO_SOURCE;
  length = 0;
  work = 0;
  private nextPoll = 0;
  private readonly text: Uint8Array;
  private readonly index: TextIndex;
  private readonly interiors: Interiors;
  private readonly matches: LongMatches;
  private readonly positions: MinTree;
  private readonly mostWork: number;
  private readonly shouldStop: ShouldStop;
  /** The copies in the order of their sources: where each starts, its end negated, and the way to the copy. */
  private readonly sourceStarts: SortedLookup;
  private readonly sourceEnds: MinTree;
  private readonly distances: Int32Array;
  private readonly pending = new IntList();

  constructor(text: Uint8Array, shape: KernelShape, index: TextIndex, mostWork: number, shouldStop: ShouldStop) {
    const { starts, ends, offsets } = copiesOfAtLeast(shape.copies, shape.long);
    this.text = text;
    this.index = index;
    this.interiors = new Interiors(shape);
    this.matches = new LongMatches(text);
    this.positions = MinTree.over(index.sa);
    this.mostWork = mostWork;
    this.shouldStop = shouldStop;
    const order = Int32Array.from(starts.keys()).sort((a, b) => starts[a] + offsets[a] - (starts[b] + offsets[b]));
    this.sourceStarts = new SortedLookup(
      order.map((copy) => starts[copy] + offsets[copy]),
      text.length,
    );
    this.sourceEnds = MinTree.over(order.map((copy) => -(ends[copy] + offsets[copy])));
    this.distances = order.map((copy) => -offsets[copy]);
  }

  findLongest(start: number): void {
    const { text, interiors, index } = this;
    const { margin } = interiors;
    this.source = NO_SOURCE;
    this.length = 0;
    const copy = interiors.copyHolding(start, margin);
    if (copy >= 0) this.consider(start, start + interiors.offsets[copy]);
    else this.considerNeighbours(start);
    if (this.length < margin || start + this.length === text.length) return;
    // A longer match holds both these windows, and the one that is rarer in the kernel is used.
    const [first, last] = [start, start + this.length + 1 - margin].map((at) => ({
      at,
      rank: index.isa[interiors.locate(at, margin)],
    }));
    const count = (rank: number): number => index.rangeEnd(rank, margin) - index.rangeStart(rank, margin);
    const { at, rank } = count(first.rank) < count(last.rank) ? first : last;
    this.visitOccurrences(start, at, rank);
  }

  /** The longest earlier match within the kernel is at the nearest rank, on either side, with a smaller position. */
  private considerNeighbours(start: number): void {
    const { index, positions, interiors } = this;
    const place = interiors.toKernel(start);
    const above = positions.previousBelow(index.isa[place], place);
    const below = positions.nextBelow(index.isa[place], place);
    if (above >= 0) this.consider(start, interiors.toText(index.sa[above]));
    if (below < index.length) this.consider(start, interiors.toText(index.sa[below]));
  }

  private consider(start: number, source: number): number {
    const length = this.matches.forwards(start, source, this.text.length);
    this.work += length / BYTES_PER_WORK;
    if (length > this.length) {
      this.source = source;
      this.length = length;
    }
    return length;
  }

  /** Tries every occurrence before `window` of the window there, as a part of a match for `start`. */
  private visitOccurrences(start: number, window: number, rank: number): void {
    const { text, index, interiors, pending, sourceEnds } = this;
    const { margin } = interiors;
    for (let other = index.rangeStart(rank, margin), last = index.rangeEnd(rank, margin); other < last; other++) {
      const at = interiors.toText(index.sa[other]);
      if (at < window && interiors.copyHolding(at, margin) < 0) pending.push(at);
      this.work++;
    }
    // Copies of one occurrence mostly fail at the same byte, so that byte is looked at first.
    let mismatch = 0;
    while (pending.length > 0) {
      const at = pending.pop();
      const source = at - (window - start);
      const mayWin =
        source >= 0 &&
        start + this.length < text.length &&
        text[source + this.length] === text[start + this.length] &&
        text[source + mismatch] === text[start + mismatch];
      if (mayWin) mismatch = this.consider(start, source);
      for (let copy = this.sourceStarts.lastUpTo(at); copy >= 0; copy--) {
        copy = sourceEnds.previousBelow(copy, 1 - at - margin);
        if (copy >= 0 && at + this.distances[copy] < window) pending.push(at + this.distances[copy]);
        this.work++;
      }
      if (this.work > this.nextPoll) this.poll();
    }
  }

  private poll(): void {
    if (this.work > this.mostWork || this.shouldStop()) throw new Stopped();
    this.nextPoll = this.work + WORK_BETWEEN_POLLS;
  }
}
