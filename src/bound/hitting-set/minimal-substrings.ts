import type { TextIndex } from "../../suffix/text-index.js";
import { IntList } from "../../support/int-list.js";
import { type ShouldStop, Stopped } from "../../support/stop.js";

/** Substrings, three numbers each: the ranks [first, last) of their occurrences, and their length. */
export interface Substrings {
  triples: Int32Array;
  count: number;
  occurrences: number;
  /** Whether no minimal substring was left out. */
  complete: boolean;
}

export interface SubstringLimits {
  /** For one substring, and for all together. Where they do not fit, the most frequent are left out first. */
  mostEach: number;
  mostInAll: number;
  /** Longer substrings are left out. */
  longest?: number;
  shouldStop: ShouldStop;
}

export const MOST_SUBSTRINGS = 2 ** 23;
const BLOCK = 4096;

/**
 * The substrings of at least `shortest` symbols that are that short, or occur less often than with the first or the last
 * symbol dropped. Whatever hits an occurrence of each of these hits an occurrence of every longer substring too.
 * Each is the first symbol of an edge of the suffix tree, which a stack walks over the LCP array.
 */
export function minimalSubstrings(index: TextIndex, shortest: number, limits: SubstringLimits): Substrings {
  const { sa, isa, lcp, symbols, separator, length: n } = index;
  const { longest = n } = limits;
  const kept = new Collector(limits);
  /** `from` and `to` are the ranks of the first and the last occurrence, each with its first symbol dropped. */
  const edge = (first: number, last: number, depth: number, from: number, to: number): void => {
    const parentDepth = Math.max(lcp[first], lcp[last]);
    const length = Math.max(shortest, parentDepth + 1);
    if (length > depth || length > longest) return;
    const asOftenWithoutFirst =
      length > shortest && to - from === last - first - 1 && lcp[from] < parentDepth && lcp[to + 1] < parentDepth;
    if (asOftenWithoutFirst) return;
    // Only a leaf can run into a separator, since that matches nothing.
    const end = sa[first] + length;
    const isBroken =
      last - first === 1 && separator >= 0 && (symbols[end - 1] === separator || symbols[end - shortest] === separator);
    if (!isBroken) kept.add(first, last, length);
  };
  // Depth, first rank and that rank's successor, for each open node.
  const open = new IntList();
  for (const value of [0, 0, 0]) open.push(value);
  const successors = new Int32Array(BLOCK);
  for (let base = 0; base < n; base += BLOCK) {
    const count = Math.min(BLOCK, n - base);
    if (limits.shouldStop()) throw new Stopped();
    // On its own this loop overlaps its cache misses. The last position has no successor, and needs none.
    for (let i = 0; i < count; i++) successors[i] = isa[Math.min(sa[base + i] + 1, n - 1)];
    for (let rank = base; rank < base + count; rank++) {
      const to = successors[rank - base];
      let first = rank;
      let from = to;
      edge(rank, rank + 1, n - sa[rank], to, to);
      while (open.items[open.length - 3] > lcp[rank + 1]) {
        from = open.pop();
        first = open.pop();
        edge(first, rank + 1, open.pop(), from, to);
      }
      if (open.items[open.length - 3] === lcp[rank + 1]) continue;
      open.push(lcp[rank + 1]);
      open.push(first);
      open.push(from);
    }
  }
  return {
    triples: kept.triples.view(),
    count: kept.triples.length / 3,
    occurrences: kept.occurrences,
    complete: kept.complete,
  };
}

class Collector {
  readonly triples = new IntList();
  occurrences = 0;
  complete = true;
  private readonly mostInAll: number;
  private mostEach: number;

  constructor({ mostEach, mostInAll }: SubstringLimits) {
    this.mostEach = Math.min(mostEach, mostInAll);
    this.mostInAll = mostInAll;
  }

  add(first: number, last: number, length: number): void {
    const { triples } = this;
    while (last - first <= this.mostEach && this.mostEach > 1 && this.isFull(last - first)) this.dropFrequent();
    if (last - first > this.mostEach || this.isFull(last - first)) {
      this.complete = false;
      return;
    }
    triples.push(first);
    triples.push(last);
    triples.push(length);
    this.occurrences += last - first;
  }

  private isFull(more: number): boolean {
    return this.occurrences + more > this.mostInAll || this.triples.length === 3 * MOST_SUBSTRINGS;
  }

  private dropFrequent(): void {
    const { triples } = this;
    const { items, length } = triples;
    this.mostEach = Math.floor(0.75 * this.mostEach);
    triples.length = 0;
    this.occurrences = 0;
    this.complete = false;
    for (let at = 0; at < length; at += 3) {
      if (items[at + 1] - items[at] > this.mostEach) continue;
      this.occurrences += items[at + 1] - items[at];
      for (let field = 0; field < 3; field++) triples.push(items[at + field]);
    }
  }
}
