import { Random } from "./random.js";

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: number[]): number {
  return sum(values) / values.length;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string | number): Item[][] {
  const groups = new Map<string | number, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return [...groups.values()];
}

const MOST_EXACT_PAIRS = 16;

/**
 * How often paired differences would add up to at least this far from 0 if each sign were a coin toss.
 * Exact for up to 16 pairs, and from 2^16 seeded draws beyond.
 */
export function signFlipProbability(differences: number[]): number {
  const isExact = differences.length <= MOST_EXACT_PAIRS;
  const trials = 2 ** Math.min(differences.length, MOST_EXACT_PAIRS);
  const observed = Math.abs(differences.reduce((sum, value) => sum + value, 0));
  const random = new Random(0);
  let asFar = 1;
  for (let trial = 1; trial < trials; trial++) {
    let sum = 0;
    for (let at = 0; at < differences.length; at++)
      sum += ((isExact ? trial >> at : random.bits()) & 1 ? -1 : 1) * differences[at];
    if (Math.abs(sum) >= observed - 1e-12) asFar++;
  }
  return asFar / trials;
}
