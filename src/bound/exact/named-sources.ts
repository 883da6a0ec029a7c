import { Neighbours } from "../../suffix/neighbours.js";
import type { AllowedPhrases } from "./allowed-phrases.js";
import type { WeightedCut } from "./cuts.js";

/** Weighs the phrases that name their source. Such a phrase meets a cut only if that very source leaves the set. */
export class NamedSources {
  private readonly allowed: AllowedPhrases;
  private readonly cuts: WeightedCut[];
  /** For each position, the cuts whose sets hold it. */
  private readonly cutsAt: number[][];
  /** For each cut: the last copy that has met it, and the last look at a source that lay in its set. */
  private readonly metBy: Int32Array;
  private readonly insideAt: Float64Array;
  /** From each position on, the first that is *marked*: it, or the explicit symbol after it, lies in some set. */
  private readonly nextMarked: Int32Array;
  /** For each end, the cheapest one up to it since the last marked position. */
  private readonly bestEnds: Int32Array;
  private readonly others: Neighbours;
  private copies = 0;
  private looks = 0;

  constructor(allowed: AllowedPhrases, cuts: WeightedCut[]) {
    this.allowed = allowed;
    this.cuts = cuts;
    this.cutsAt = Array.from({ length: allowed.end }, () => []);
    for (const [cut, { set }] of cuts.entries()) for (const position of set) this.cutsAt[position].push(cut);
    this.metBy = new Int32Array(cuts.length);
    this.insideAt = new Float64Array(cuts.length);
    this.nextMarked = new Int32Array(allowed.end);
    for (let position = allowed.index.length - 1, next = allowed.end; position >= 0; position--) {
      if (this.cutsAt[position].length + this.cutsAt[position + allowed.tail].length > 0) next = position;
      this.nextMarked[position] = next;
    }
    this.bestEnds = new Int32Array(allowed.end + 1);
    this.others = new Neighbours(allowed.index);
  }

  /**
   * Visits the allowed phrases from `start` that have to name their source, with the weight of the cuts that they meet.
   * Of those that differ only by positions outside every set, it visits the one after which the `rest` costs least.
   */
  forEachFrom(start: number, rest: Float64Array, visit: (end: number, offset: number, met: number) => void): void {
    const { allowed, others, cuts, cutsAt, metBy, insideAt, nextMarked, bestEnds } = this;
    const { tail } = allowed;
    const firstEnd = allowed.lastOpenEnds[start] + 1;
    this.findBestEnds(firstEnd, allowed.lastEnds[start], rest);
    for (others.around(allowed.index.isa[start]); others.shared > 0 && start + others.shared + tail >= firstEnd; ) {
      const reach = start + others.shared + tail;
      const offset = others.take() - start;
      const lastEnd = Math.min(reach, allowed.lastEndUnderRules(start, offset));
      const copy = ++this.copies;
      for (let position = start, met = 0; position + tail < lastEnd; position++) {
        if (nextMarked[position] > position) {
          const end = Math.min(nextMarked[position] + tail, lastEnd);
          if (end >= firstEnd) visit(bestEnds[end], offset, met);
          position = end - 1 - tail;
          continue;
        }
        const look = ++this.looks;
        for (const cut of cutsAt[position + offset]) insideAt[cut] = look;
        for (const cut of cutsAt[position]) {
          if (insideAt[cut] === look || metBy[cut] === copy) continue;
          metBy[cut] = copy;
          met += cuts[cut].weight;
        }
        const end = position + 1 + tail;
        if (end < firstEnd) continue;
        let bySymbol = 0;
        if (tail === 1) for (const cut of cutsAt[end - 1]) if (metBy[cut] !== copy) bySymbol += cuts[cut].weight;
        visit(end, offset, met + bySymbol);
      }
    }
  }

  private findBestEnds(firstEnd: number, lastEnd: number, rest: Float64Array): void {
    const { nextMarked, bestEnds } = this;
    for (let end = firstEnd; end <= lastEnd; end++) {
      const previous = end - 2 - this.allowed.tail;
      const isFirst = end === firstEnd || nextMarked[previous] === previous;
      bestEnds[end] = isFirst || rest[end] < rest[bestEnds[end - 1]] ? end : bestEnds[end - 1];
    }
  }
}
