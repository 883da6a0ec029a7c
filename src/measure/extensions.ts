/** Measures that count the symbols that follow repeats. Like r, they are of the text with an end marker. */
import { forEachRunHead } from "../parse/bwt.js";
import type { TextIndex } from "../suffix/text-index.js";
import { transientIntegers } from "../support/shared-memory.js";
import { alphabetSize } from "./substrings.js";

/**
 * e, the edges of the CDAWG: the right extensions of the maximal repeats. Those are the LCP intervals inside which a run
 * of the BWT starts, and each has an edge for each child.
 */
export function cdawgEdges(index: TextIndex): number {
  const { lcp, length } = index;
  // The open intervals, over that of the empty string. Those up to `maximal` have had a run start inside them.
  const [depths, children] = [transientIntegers(length + 1), transientIntegers(length + 1)];
  let [top, maximal, next] = [0, 0, 0];
  let edges = alphabetSize(index.text) + 1;
  const passUpTo = (last: number): void => {
    for (; next <= last; next++) {
      const depth = lcp[next];
      for (; depths[top] > depth; top--) if (top <= maximal) edges += children[top];
      if (depths[top] < depth) {
        depths[++top] = depth;
        children[top] = 1;
      }
      children[top]++;
      maximal = Math.min(maximal, top);
    }
  };
  forEachRunHead(index, (rank) => {
    passUpTo(rank);
    maximal = top;
  });
  passUpTo(length);
  return edges;
}

/**
 * χ, the size of a smallest suffixient set, from the index of the reversed text. A right extension that is no suffix of
 * another is a symbol with an LCP interval that holds an end of one of its runs, while no interval inside that one does.
 */
export function suffixientSize(reverse: TextIndex): number {
  const { lcp, minima, alphabet, length } = reverse;
  if (length === 0) return 1;
  // For each symbol and the end marker: the latest end of one of its runs, and whether that one's interval is innermost so far.
  const latest = new Int32Array(alphabet + 1).fill(-1);
  const isInnermost = new Uint8Array(alphabet + 1);
  let size = 0;
  const noteEnd = (slot: number, rank: number): void => {
    const before = latest[slot];
    latest[slot] = rank;
    const common = before < 0 ? -1 : minima.minimum(before, rank + 1);
    // Otherwise the earlier end lies inside this one's interval.
    const isNew = common < lcp[rank];
    const wasAround = before >= 0 && common === lcp[before];
    if (isNew && !(wasAround && isInnermost[slot] === 1)) size++;
    if (isNew || !wasAround) isInnermost[slot] = Number(isNew);
  };
  forEachRunHead(reverse, (rank, symbol, previous) => {
    noteEnd(symbol + 1, rank);
    noteEnd(previous + 1, rank);
  });
  return size;
}
