import { prefetch } from "../support/prefetch.js";
import type { TextIndex } from "./text-index.js";

const WINDOW = 256;
/** Fetching for every position pays where phrases are at most about six symbols long. */
const DENSE_PHRASES = 40;

/** Brings the ranks of the next positions into the cache, for a parse that goes from left to right in short phrases. */
export class LookAhead {
  private readonly index: TextIndex;
  private until = 0;
  private phrases = 0;

  constructor(index: TextIndex) {
    this.index = index;
  }

  from(position: number): void {
    this.phrases++;
    if (position < this.until) return;
    const { sa, isa, lcp, length } = this.index;
    this.until = Math.min(position + WINDOW, length);
    if (this.phrases >= DENSE_PHRASES) {
      prefetch(sa, isa, position, this.until, 0);
      prefetch(lcp, isa, position, this.until, 0);
    }
    this.phrases = 0;
  }
}
