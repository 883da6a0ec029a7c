import { type BitCosts, CostTable } from "../../anneal/prices.js";
import { NO_SOURCE, type Scheme, schemeOf } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { SHORTEST_COPY } from "../static-form.js";
import { WindowMatcher } from "./forward-star.js";

/** The cheapest way to each position so far. */
class Paths {
  readonly bits: Float64Array;
  /** The length and the source of the last phrase on that way. */
  readonly lengths: Int32Array;
  readonly sources: Int32Array;

  constructor(n: number) {
    this.bits = new Float64Array(n + 1).fill(Number.POSITIVE_INFINITY, 1);
    this.lengths = new Int32Array(n + 1);
    this.sources = new Int32Array(n + 1);
  }

  relax(start: number, length: number, source: number, bits: number): void {
    const end = start + length;
    if (this.bits[start] + bits >= this.bits[end]) return;
    this.bits[end] = this.bits[start] + bits;
    this.lengths[end] = length;
    this.sources[end] = source;
  }

  toScheme(text: Uint8Array): Scheme {
    let size = 0;
    for (let end = text.length; end > 0; end -= this.lengths[end]) size++;
    const starts = new Int32Array(size + 1);
    const sources = new Int32Array(size);
    for (let end = text.length, phrase = size; end > 0; end -= this.lengths[end]) {
      starts[phrase--] = end;
      sources[phrase] = this.sources[end];
    }
    return schemeOf(text, "classic", starts, sources);
  }
}

/**
 * The left-to-right parse of the fewest bits: a shortest path over the maximal edges, which are made as they are needed
 * (Ferragina, Nitto and Venturini, Section 5).
 *
 * Theorem 5.3 lengthens an edge and shortens the next, and takes a shorter edge to be no dearer. An explicit symbol
 * can be dearer than a copy of two, so each maximal edge comes with the one that is a symbol shorter.
 */
export function bitOptimalParse(index: TextIndex<Uint8Array>, bitCosts: BitCosts): Scheme {
  const { length: n } = index;
  const paths = new Paths(n);
  const lengthBits = new CostTable(bitCosts.lengths);
  const lengthLimits = Int32Array.from(bitCosts.lengths, ({ most }) => most);
  const matchers = bitCosts.distances.map(({ most }) => new WindowMatcher(index, most));
  for (let start = 0; start < n; start++) {
    paths.relax(start, 1, NO_SOURCE, bitCosts.explicit);
    const repeated = index.reach(start) - start;
    // A farther class of distances only counts for lengths that the nearer ones do not reach.
    for (
      let distanceClass = 0, reached = SHORTEST_COPY - 1, lengthClass = 0;
      distanceClass < matchers.length && reached < repeated;
      distanceClass++
    ) {
      const longest = matchers[distanceClass].longest(start);
      const { source } = matchers[distanceClass];
      const { bits, most } = bitCosts.distances[distanceClass];
      while (reached < longest) {
        while (lengthLimits[lengthClass] <= reached) lengthClass++;
        const length = Math.min(longest, lengthLimits[lengthClass]);
        paths.relax(start, length, source, bits + lengthBits.of(length));
        if (length - 1 > reached) paths.relax(start, length - 1, source, bits + lengthBits.of(length - 1));
        reached = length;
      }
      if (most >= start) break;
    }
    for (let distanceClass = 0; distanceClass < matchers.length; distanceClass++)
      matchers[distanceClass].slidePast(start);
  }
  return paths.toScheme(index.text);
}
