import type { AllowedPhrases, Phrase } from "./allowed-phrases.js";
import type { WeightedCut } from "./cuts.js";
import { NamedSources } from "./named-sources.js";

/** The integer that stands for the cost of a phrase, and for a weight of 1. */
export const PHRASE_COST = 2 ** 20;

interface CheapestParse {
  /** No allowed scheme has fewer phrases than this, in units of PHRASE_COST; infinite if no parse is allowed. */
  bound: number;
  /** For each start, the end and the offset of the first phrase of the cheapest way on from there. */
  next: Int32Array;
  offsets: Int32Array;
  /** The cost of that way. */
  costs: Float64Array;
}

/**
 * Lets each phrase cost 1 less the weights of the cuts that it meets. A scheme meets every cut, so its size is at least
 * the sum of the weights plus the cost of the cheapest parse. All sums are whole numbers below 2^53, and so exact.
 * It takes time for every allowed phrase, and memory only for positions and corners.
 * `onward` replaces the cost of going on from each end. The result then suggests phrases, and is no bound.
 */
export function cheapestParse(allowed: AllowedPhrases, cuts: WeightedCut[], onward?: Float64Array): CheapestParse {
  const { end: last, lastEnds, lastOpenEnds, noBoundary } = allowed;
  let named: NamedSources | undefined;
  const { heads, links, corners } = byPosition(cuts, last);
  const costs = new Float64Array(last + 1).fill(Number.POSITIVE_INFINITY);
  const [next, offsets] = [new Int32Array(last), new Int32Array(last)];
  /** At each end, the change in the weight that a phrase from the present start meets. */
  const changes = new Float64Array(last + 2);
  /** For each cut, the last end that is counted already, and the start for which that holds. */
  const [countedTo, countedFor] = [new Int32Array(cuts.length), new Int32Array(cuts.length).fill(-1)];
  const weights = Float64Array.from(cuts, ({ weight }) => weight);
  // The corners that a phrase from the present start can meet fill this from the back, in the order of their positions.
  const active = new Int32Array(links.length);
  let [low, high] = [active.length, active.length];
  const rest = onward ?? costs;
  costs[last] = 0;
  for (let start = last - 1; start >= 0; start--) {
    for (let corner = heads[start]; corner >= 0; corner = links[corner]) active[--low] = corner;
    if (noBoundary[start] === 1) continue;
    const lastEnd = lastOpenEnds[start];
    let kept = low;
    for (let at = low; at < high; at++) {
      const corner = 4 * active[at];
      if (corners[corner + 1] > start) continue;
      active[kept++] = active[at];
      const cut = corners[corner + 3];
      const from = countedFor[cut] === start ? Math.max(countedTo[cut], corners[corner]) : corners[corner];
      const to = Math.min(corners[corner + 2], lastEnd);
      if (to <= from) continue;
      changes[from + 1] += weights[cut];
      changes[to + 1] -= weights[cut];
      countedTo[cut] = to;
      countedFor[cut] = start;
    }
    high = kept;
    for (let end = start + 1, met = 0; end <= lastEnd; end++) {
      met += changes[end];
      changes[end] = 0;
      const cost = PHRASE_COST - met + rest[end];
      if (cost >= costs[start]) continue;
      costs[start] = cost;
      next[start] = end;
    }
    changes[lastEnd + 1] = 0;
    if (lastEnd === lastEnds[start]) continue;
    named ??= new NamedSources(allowed, cuts);
    named.forEachFrom(start, rest, (end, offset, met) => {
      const cost = PHRASE_COST - met + rest[end];
      if (cost < costs[start]) [costs[start], next[start], offsets[start]] = [cost, end, offset];
    });
  }
  return { bound: weights.reduce((sum, weight) => sum + weight, costs[0]), next, offsets, costs };
}

/** All corners, each with its cut as a fourth number, in a linked list for each position. */
function byPosition(cuts: WeightedCut[], last: number): { heads: Int32Array; links: Int32Array; corners: Int32Array } {
  const count = cuts.reduce((sum, { corners }) => sum + corners.length / 3, 0);
  const [heads, links, all] = [new Int32Array(last).fill(-1), new Int32Array(count), new Int32Array(4 * count)];
  let corner = 0;
  for (const [cut, { corners }] of cuts.entries()) {
    for (let at = 0; at < corners.length; at += 3, corner++) {
      for (let field = 0; field < 3; field++) all[4 * corner + field] = corners[at + field];
      all[4 * corner + 3] = cut;
      links[corner] = heads[corners[at]];
      heads[corners[at]] = corner;
    }
  }
  return { heads, links, corners: all };
}

export function phrasesProven(bound: number): number {
  return Math.ceil(bound / PHRASE_COST);
}

/** The phrases of the cheapest parse. */
export function phrasesAlong({ next, offsets }: CheapestParse): Phrase[] {
  const phrases: Phrase[] = [];
  for (let start = 0; start < next.length; start = next[start])
    phrases.push({ start, end: next[start], offset: offsets[start] });
  return phrases;
}
