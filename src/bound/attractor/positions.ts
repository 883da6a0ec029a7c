import type { Scheme } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { IntList } from "../../support/int-list.js";

/**
 * The last position of every phrase, the end marker aside (Russo et al., Theorem 2). A substring that holds none of
 * them lies inside one copy, so it occurs in that copy's source too, and following sources comes to an end.
 */
export function attractorOf({ starts, length }: Scheme): Int32Array {
  return starts.map((start) => start - 1).filter((position) => position >= 0 && position < length);
}

/**
 * The starts of the shortest substrings that have no occurrence at any of the sorted `positions`; none for an attractor.
 * It looks at every edge of the suffix tree, and shares nothing with the ways in which attractors are found.
 */
export function missedSubstrings({ sa, lcp, length: n }: TextIndex, positions: Int32Array): Int32Array {
  // For each position, the shortest substring from it that reaches the attractor.
  const reaching = new Int32Array(n);
  for (let at = n - 1, next = positions.length - 1, length = n + 1; at >= 0; at--) {
    if (next >= 0 && positions[next] === at) {
      length = 0;
      next--;
    }
    reaching[at] = ++length;
  }
  const missed = new IntList();
  // The depth of each open node, and the least of `reaching` over its occurrences so far.
  const depths = new IntList();
  const shortests = new IntList();
  depths.push(0);
  shortests.push(0);
  for (let rank = 0; rank < n; rank++) {
    let depth = n - sa[rank];
    let shortest = reaching[sa[rank]];
    for (;;) {
      const top = depths.length - 1;
      const parentDepth = Math.max(depths.items[top], lcp[rank + 1]);
      if (depth > parentDepth && shortest > parentDepth + 1) missed.push(sa[rank]);
      if (depths.items[top] < lcp[rank + 1]) {
        depths.push(lcp[rank + 1]);
        shortests.push(shortest);
      } else shortests.items[top] = Math.min(shortests.items[top], shortest);
      if (depths.items[top] <= lcp[rank + 1]) break;
      depth = depths.pop();
      shortest = shortests.pop();
    }
  }
  return missed.view();
}
