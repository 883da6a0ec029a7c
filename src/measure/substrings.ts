import type { TextIndex } from "../suffix/text-index.js";
import { alphabetOf, markSymbols, type Symbols } from "../support/symbols.js";

export function alphabetSize(text: Symbols, separator = -1): number {
  const seen = markSymbols(text, new Uint8Array(alphabetOf(text)));
  if (separator >= 0) seen[separator] = 0;
  return seen.reduce((sum, one) => sum + one, 0);
}

/** Delta is `substrings / length`: the largest such ratio, at the shortest length that has it. */
export interface Delta {
  substrings: number;
  length: number;
}

/**
 * There is one distinct substring of length k for each rank whose suffix is that long and shares less with the rank before.
 * The ratio is at most n / k, so short lengths are counted first and long ones only where they could still win.
 */
export function deltaOf({ lcp, length: n }: TextIndex): Delta {
  let best: Delta = { substrings: 0, length: 1 };
  for (let counted = 0, limit = Math.min(n, 1 << 16); counted < limit; ) {
    const counts = new Int32Array(limit + 1);
    let longest = 0;
    for (let rank = 0; rank < n; rank++) {
      if (lcp[rank] < limit) counts[lcp[rank]]++;
      if (lcp[rank] > longest) longest = lcp[rank];
    }
    for (let length = 1, sharingLess = 0; length <= limit; length++) {
      sharingLess += counts[length - 1];
      const substrings = sharingLess - (length - 1);
      if (substrings / length > best.substrings / best.length) best = { substrings, length };
    }
    counted = limit;
    limit = Math.min(longest + 1, Math.floor((n * best.length) / best.substrings));
  }
  return best;
}
