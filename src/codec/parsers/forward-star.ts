import { BitTree } from "../../anneal/bit-tree.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { matchLength } from "../../support/match-length.js";

/**
 * Finds, for each position from left to right, its longest match at most `distance` back, in amortised constant time.
 * Of the suffixes in that window, the match is one of the two nearest in rank; a set of n bits holds their ranks.
 */
export class WindowMatcher {
  /** The source of the match that `longest` last found. */
  source = 0;
  private readonly index: TextIndex<Uint8Array>;
  private readonly distance: number;
  /** Ranks plus one, since the set's two ends are always members. */
  private readonly window: BitTree;
  /** Where the matches with the rank above and the rank below last ended. As in Kasai's algorithm, neither ever falls. */
  private aboveEnd = 0;
  private belowEnd = 0;

  constructor(index: TextIndex<Uint8Array>, distance: number) {
    this.index = index;
    this.distance = distance;
    this.window = new BitTree(index.length + 1);
  }

  /** Moves the window on past `position`. It must be called for each in turn. */
  slidePast(position: number): void {
    const { isa } = this.index;
    this.window.toggle(isa[position] + 1);
    if (position >= this.distance) this.window.toggle(isa[position - this.distance] + 1);
  }

  longest(position: number): number {
    const { sa, isa, length } = this.index;
    const above = this.window.atOrBefore(isa[position]) - 1;
    const below = this.window.after(isa[position] + 1) - 1;
    this.aboveEnd = above < 0 ? position : this.matchEnd(Math.max(position, this.aboveEnd), position - sa[above]);
    this.belowEnd =
      below === length ? position : this.matchEnd(Math.max(position, this.belowEnd), position - sa[below]);
    const end = Math.max(this.aboveEnd, this.belowEnd);
    if (end > position) this.source = sa[end === this.aboveEnd ? above : below];
    return end - position;
  }

  private matchEnd(from: number, distance: number): number {
    const { text } = this.index;
    return from + matchLength(text, from, from - distance, text.length);
  }
}
