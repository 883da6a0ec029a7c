import { copiesOfAtLeast } from "../scheme/copies.js";
import { type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "../scheme/scheme.js";
import { fillIndex } from "../suffix/build.js";
import { MinTree } from "../suffix/min-tree.js";
import type { TextIndex } from "../suffix/text-index.js";
import { IntList } from "../support/int-list.js";
import { LongMatches } from "../support/long-matches.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import type { Symbols } from "../support/symbols.js";
import { Interiors } from "./interiors.js";
import { allocateKernelIndex } from "./kernel-index.js";
import { Runs, shortestRun } from "./runs.js";
import type { KernelShape } from "./shape.js";
import { kernelLength, smallestShape } from "./shape.js";

/** Comparing this many bytes costs about as much as visiting an occurrence. */
const BYTES_PER_WORK = 256;
/** Periods up to this are looked for before any window is tried. */
const SHORT_PERIOD = 64;

/** Work is counted in visits of an occurrence. Tests lower these, to take short texts down every way. */
export const LZ77_EFFORT = {
  /** What a phrase gets for its first try at each way, and the factor from one try to the next. */
  firstBudget: 2 ** 15,
  growth: 4,
  /** What a symbol of a wider kernel costs to index, by how much its margin is wider at most, and its greatest length. */
  perSymbol: 4,
  widening: 16,
  longestKernel: 2 ** 23,
};

/**
 * The exact LZ77 parse of a text, from the index of a kernel whose copies all come from the left. In a sparse text every short
 * window is frequent. So once the work has cost as much as a kernel with a wider margin would, it goes on with that.
 */
export function lz77ByKernel(
  text: Symbols,
  first: KernelShape,
  firstIndex: TextIndex,
  model: Model,
  effort: typeof LZ77_EFFORT = LZ77_EFFORT,
): Scheme {
  const builder = new SchemeBuilder(text, model);
  const runs = new Runs(text);
  for (let shape = first, index = firstIndex; ; index = fillIndex(allocateKernelIndex(text, shape))) {
    const earlier = new EarlierMatches(text, shape, index, runs, effort);
    shape = widerShape(shape, effort);
    const length = kernelLength(shape);
    const mostWork = length <= effort.longestKernel ? effort.perSymbol * length : Number.POSITIVE_INFINITY;
    while (builder.position < text.length && earlier.findLongest(builder.position, mostWork))
      builder.add(earlier.source, earlier.length);
    if (builder.position >= text.length) return builder.finish();
  }
}

/** With the widest margin whose kernel is not too long, if there is one. */
function widerShape({ textLength, copies, margin }: KernelShape, effort: typeof LZ77_EFFORT): KernelShape {
  for (let times = effort.widening; ; times >>= 1) {
    const shape = smallestShape(textLength, copies, times * margin);
    if (times < 4 || kernelLength(shape) <= effort.longestKernel) return shape;
  }
}

/** As many bytes as the margin, from `at` on, and the ranks [first, last) at which the kernel has them. */
interface Window {
  at: number;
  first: number;
  last: number;
}

/**
 * The leftmost occurrence of a substring is not inside a copy, so up to the margin's length it lies in the kernel.
 * A longer match holds a window of that length. The window's occurrences are those in the kernel and whatever the
 * copies make of them, and each is compared with the text. In a run a window occurs at every turn, so a phrase that
 * begins with one is compared with the earlier runs instead. The ways take turns, under a budget that grows.
 */
class EarlierMatches {
  source = NO_SOURCE;
  length = 0;
  /** In all. */
  private work = 0;
  private readonly text: Symbols;
  private readonly index: TextIndex;
  private readonly interiors: Interiors;
  private readonly matches: LongMatches;
  private readonly positions: MinTree;
  private readonly runs: Runs;
  private readonly effort: typeof LZ77_EFFORT;
  /** The copies in the order of their sources: where each starts, its end negated, and the way to the copy. */
  private readonly sourceStarts: SortedLookup;
  private readonly sourceEnds: MinTree;
  private readonly distances: Int32Array;
  private readonly pending = new IntList();

  constructor(text: Symbols, shape: KernelShape, index: TextIndex, runs: Runs, effort: typeof LZ77_EFFORT) {
    const { starts, ends, offsets } = copiesOfAtLeast(shape.copies, shape.long);
    this.text = text;
    this.index = index;
    this.interiors = new Interiors(shape);
    this.matches = new LongMatches(text);
    this.positions = MinTree.over(index.sa);
    this.runs = runs;
    this.effort = effort;
    const order = Int32Array.from(starts.keys()).sort((a, b) => starts[a] + offsets[a] - (starts[b] + offsets[b]));
    this.sourceStarts = new SortedLookup(
      order.map((copy) => starts[copy] + offsets[copy]),
      text.length,
    );
    this.sourceEnds = MinTree.over(order.map((copy) => -(ends[copy] + offsets[copy])));
    this.distances = order.map((copy) => -offsets[copy]);
  }

  /** False if it has given up, with more than `mostWork` in all. */
  findLongest(start: number, mostWork: number): boolean {
    const { text, interiors, effort } = this;
    const { margin } = interiors;
    this.source = NO_SOURCE;
    this.length = 0;
    const copy = interiors.copyHolding(start, margin);
    if (copy >= 0) this.consider(start, start + interiors.offsets[copy]);
    else this.considerNeighbours(start);
    const isOpen = (): boolean => this.length >= margin && start + this.length < text.length;
    for (let budget = effort.firstBudget, turn = 0; isOpen(); budget *= effort.growth, turn++) {
      if (turn > 0 && this.work > mostWork) return false;
      if (this.visitRuns(start, turn === 0 ? SHORT_PERIOD : budget, budget)) break;
      if (isOpen() && this.visitOccurrences(start, this.windows(start)[turn % 2], budget)) break;
    }
    return true;
  }

  /** A longer match holds both these windows. The one that is rarer in the kernel comes first. */
  private windows(start: number): Window[] {
    const { index, interiors } = this;
    const { margin } = interiors;
    const windows = [start + this.length + 1 - margin, start].map((at) => {
      const rank = index.isa[interiors.locate(at, margin)];
      return { at, first: index.rangeStart(rank, margin), last: index.rangeEnd(rank, margin) };
    });
    return windows.sort((a, b) => a.last - a.first - (b.last - b.first));
  }

  /**
   * Returns whether the phrase begins with a run, and its longest match has been found. A match of a run's least length
   * begins in a run. It is longest from the first place in phase there, or else from where both runs end together.
   */
  private visitRuns(start: number, longestPeriod: number, budget: number): boolean {
    const { runs, matches, text } = this;
    const period = runs.periodAt(start, longestPeriod);
    if (period === undefined) return false;
    const { starts, ends } = runs.withPeriod(period);
    if (starts.length > budget) return false;
    const own = period + matches.forwards(start, start + period, text.length);
    for (let run = 0; run < starts.length && starts[run] < start; run++) {
      if (ends[run] - starts[run] <= Math.min(this.length, own - 1)) continue;
      let first = starts[run];
      while (first < starts[run] + period && matches.forwards(start, first, period) < period) first++;
      if (first === starts[run] + period || first >= start) continue;
      this.take(first, Math.min(own, ends[run] - first));
      const together = ends[run] - own;
      if (together >= first && together < start && (together - first) % period === 0)
        this.take(together, own + matches.forwards(start + own, ends[run], text.length));
    }
    return this.length >= shortestRun(period);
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
    this.take(source, length);
    return length;
  }

  private take(source: number, length: number): void {
    if (length <= this.length) return;
    this.source = source;
    this.length = length;
  }

  /** Tries every earlier occurrence of the window as a part of a match for `start`. False if the budget ran out first. */
  private visitOccurrences(start: number, { at: window, first, last }: Window, budget: number): boolean {
    const { text, index, interiors, pending, sourceEnds } = this;
    const { margin } = interiors;
    if (last - first > budget) return false;
    const mostWork = this.work + budget;
    pending.length = 0;
    for (let other = first; other < last; other++) {
      const at = interiors.toText(index.sa[other]);
      if (at < window && interiors.copyHolding(at, margin) < 0) pending.push(at);
    }
    // Copies of one occurrence mostly fail at the same byte, so that byte is looked at first.
    let mismatch = 0;
    while (pending.length > 0 && this.work <= mostWork) {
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
    }
    return pending.length === 0;
  }
}
