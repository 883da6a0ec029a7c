import type { Model } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { IntList } from "../../support/int-list.js";
import { prefetch } from "../../support/prefetch.js";
import { membersBefore, type PositionSet } from "./position-set.js";

/** Which minimal substrings a problem has for its rows. */
export interface RowLimits {
  model: Model;
  /** More frequent and longer ones are left out. */
  mostOccurrences: number;
  longest: number;
  /**
   * Those of a small scheme. Rows that it hits more than once are left out: a smallest hitting set hits each row with a
   * weight exactly once, so they prove little, and they have most of the occurrences.
   */
  guide?: PositionSet;
}

/** Gets the ranks [first, last) of a substring's occurrences, and its length. */
type Visitor = (first: number, last: number, length: number) => void;

const BLOCK = 1024;

/**
 * How many of an occurrence's first positions do not hit it. A classic scheme needs a boundary strictly inside some
 * occurrence of every substring; a terminated one needs an explicit symbol anywhere in it.
 */
export function marginOf(model: Model): number {
  return model === "classic" ? 1 : 0;
}

/**
 * A substring that can be hit is minimal if no shorter one can, or if it occurs less often than with the first or the
 * last symbol dropped. Whatever hits an occurrence of each of these hits an occurrence of every longer substring too.
 * Each is the first symbol of an edge of the suffix tree, which a stack walks over the LCP array.
 * This visits those whose last occurrence has a rank in [from, to).
 */
export function visitMinimal(index: TextIndex, limits: RowLimits, from: number, to: number, visit: Visitor): void {
  const { sa, isa, lcp, text, separator, length: n } = index;
  const { mostOccurrences, longest, guide } = limits;
  const margin = marginOf(limits.model);
  const shortest = margin + 1;
  const isHitTwice = (set: PositionSet, first: number, last: number, length: number): boolean => {
    let hits = 0;
    for (let rank = first; rank < last && hits < 2; rank++)
      hits += membersBefore(set, sa[rank] + length) - membersBefore(set, sa[rank] + margin);
    return hits > 1;
  };
  /** `low` and `high` are the ranks of the first and the last occurrence, each with its first symbol dropped. */
  const edge = (first: number, last: number, depth: number, low: number, high: number): void => {
    const parentDepth = Math.max(lcp[first], lcp[last]);
    const length = Math.max(shortest, parentDepth + 1);
    if (length > depth || length > longest || last - first > mostOccurrences || last <= from) return;
    const asOftenWithoutFirst =
      length > shortest && high - low === last - first - 1 && lcp[low] < parentDepth && lcp[high + 1] < parentDepth;
    if (asOftenWithoutFirst) return;
    // Only a leaf can run into a separator, since that matches nothing.
    const end = sa[first] + length;
    const isBroken =
      last - first === 1 && separator >= 0 && (text[end - 1] === separator || text[end - shortest] === separator);
    if (!isBroken && !(guide !== undefined && isHitTwice(guide, first, last, length))) visit(first, last, length);
  };
  // Depth, first rank and that rank's successor, for each open node.
  const open = new IntList();
  for (const value of [0, 0, 0]) open.push(value);
  const successors = new Int32Array(BLOCK);
  // A node that began before the walk did has too many occurrences by the time it reaches `from`.
  for (let base = Math.max(0, from - mostOccurrences); base < to; base += BLOCK) {
    const count = Math.min(BLOCK, to - base);
    // On their own these loops overlap their cache misses. The last position has no successor, and needs none.
    for (let i = 0; i < count; i++) successors[i] = isa[Math.min(sa[base + i] + 1, n - 1)];
    prefetch(lcp, successors, 0, count, 0);
    for (let rank = base; rank < base + count; rank++) {
      const high = successors[rank - base];
      let first = rank;
      let low = high;
      edge(rank, rank + 1, n - sa[rank], high, high);
      while (open.items[open.length - 3] > lcp[rank + 1]) {
        low = open.pop();
        first = open.pop();
        edge(first, rank + 1, open.pop(), low, high);
      }
      if (open.items[open.length - 3] === lcp[rank + 1]) continue;
      open.push(lcp[rank + 1]);
      open.push(first);
      open.push(low);
    }
  }
}
