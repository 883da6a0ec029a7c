import type { TextIndex } from "./text-index.js";

/** Hands out the other suffixes by how much they share with one suffix, the most first. */
export class Neighbours {
  /** What the next one shares; 0 if there is none left that shares anything. */
  shared = 0;
  private readonly sa: Int32Array;
  private readonly lcp: Int32Array;
  private rank = 0;
  private low = 0;
  private high = 0;
  private withAbove = 0;
  private withBelow = 0;

  constructor({ sa, lcp }: TextIndex) {
    this.sa = sa;
    this.lcp = lcp;
  }

  around(rank: number): void {
    this.rank = rank;
    this.low = rank;
    this.high = rank + 1;
    this.withAbove = this.lcp[rank];
    this.withBelow = this.lcp[rank + 1];
    this.shared = Math.max(this.withAbove, this.withBelow);
  }

  take(): number {
    return this.takeFrom(this.withAbove >= this.withBelow);
  }

  /** Like `take`, but of two that share as much it gives the one whose rank is nearer, and only then the one above. */
  takeNearer(): number {
    if (this.withAbove !== this.withBelow) return this.take();
    return this.takeFrom(this.rank - this.low < this.high - this.rank);
  }

  private takeFrom(isAbove: boolean): number {
    const position = this.sa[isAbove ? --this.low : this.high++];
    if (isAbove) this.withAbove = Math.min(this.withAbove, this.lcp[this.low]);
    else this.withBelow = Math.min(this.withBelow, this.lcp[this.high]);
    this.shared = Math.max(this.withAbove, this.withBelow);
    return position;
  }
}
