import type { Scheme } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { type LowerBound, stronger } from "../simple-bounds.js";
import { attractorOf, missedSubstrings } from "./positions.js";

export type AttractorFinder = "scheme" | "local-search" | "branching";

/** The best attractor so far, and the best bound on the terminated model, which needs one more for its end marker. */
export class BestAttractor {
  positions: Int32Array | undefined;
  foundBy: AttractorFinder = "scheme";
  bound: LowerBound;
  readonly closed = new AbortController();
  private readonly index: TextIndex;
  private isChecked = false;

  constructor(index: TextIndex, bound: LowerBound) {
    this.index = index;
    this.bound = bound;
  }

  /** A scheme's attractor is checked only if it is still the best at the end. */
  offerScheme(scheme: Scheme): void {
    this.take(attractorOf(scheme), "scheme");
  }

  /** A hitting set may miss substrings that were left out of its problem. Those get positions of their own. */
  offerHittingSet(positions: Int32Array | undefined, foundBy: AttractorFinder): void {
    if (positions === undefined || !this.isSmaller(positions)) return;
    const missed = missedSubstrings(this.index, positions);
    const all = new Int32Array(positions.length + missed.length);
    all.set(positions);
    all.set(missed, positions.length);
    if (
      this.take(
        all.sort().filter((position, at) => position !== all[at - 1]),
        foundBy,
      )
    )
      this.isChecked = missed.length === 0;
  }

  offerBound(bound: LowerBound | undefined): void {
    this.bound = stronger(this.bound, bound ?? this.bound);
    if (this.positions !== undefined && this.positions.length < this.bound.size) this.closed.abort();
  }

  checkedPositions(): number[] {
    const positions = this.positions as Int32Array;
    if (!this.isChecked && missedSubstrings(this.index, positions).length > 0)
      throw new Error("the attractor misses a substring");
    return Array.from(positions);
  }

  private isSmaller(positions: Int32Array): boolean {
    return this.positions === undefined || positions.length < this.positions.length;
  }

  private take(positions: Int32Array, foundBy: AttractorFinder): boolean {
    if (!this.isSmaller(positions)) return false;
    Object.assign(this, { positions, foundBy, isChecked: false });
    this.offerBound(undefined);
    return true;
  }
}
