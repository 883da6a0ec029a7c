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
    this.others = new Neighbours(allowed.index);
  }

  /** Visits each allowed phrase from `start` that has to name its source, with the weight of the cuts that it meets. */
  forEachFrom(start: number, visit: (end: number, offset: number, met: number) => void): void {
    const { allowed, others, cuts, cutsAt, metBy, insideAt } = this;
    const { tail } = allowed;
    const firstEnd = allowed.lastOpenEnds[start] + 1;
    for (others.around(allowed.index.isa[start]); others.shared > 0 && start + others.shared + tail >= firstEnd; ) {
      const reach = start + others.shared + tail;
      const offset = others.take() - start;
      const lastEnd = Math.min(reach, allowed.lastEndUnderRules(start, offset));
      const copy = ++this.copies;
      for (let position = start, met = 0; position + tail < lastEnd; position++) {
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
}
