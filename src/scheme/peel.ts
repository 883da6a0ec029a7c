import { NO_SOURCE, type Scheme, tailOf } from "./scheme.js";

/** Says that the `width` positions from `position` on are `hops` copies away from those at `known`, which came earlier. */
export type Visit = (position: number, known: number, hops: number, width: number) => void;

export const NO_CYCLE = -1;
const BLOCK = 1024;
const FULL = 255;

/**
 * Takes the forest apart from its leaves, and then visits in reverse. What cannot be taken apart lies on cycles.
 * A walk up the forest waits for each cache miss, whereas here they overlap.
 */
export function peel(scheme: Scheme, visit?: Visit): number {
  const { length } = scheme;
  const parents = parentArray(scheme);
  const children = new ChildCounts(parents);
  const order = new Int32Array(length + 1);
  let count = children.listLeaves(order);
  const block = new Int32Array(BLOCK);
  for (let next = 0; next < count; ) {
    const taken = Math.min(BLOCK, count - next);
    for (let i = 0; i < taken; i++) block[i] = parents[order[next + i]];
    next += taken;
    count = children.release(block, taken, order, count);
  }
  if (count < length) return children.counts.findIndex((left) => left > 0);
  for (let at = length - 1; visit !== undefined && at >= 0; at--) {
    if (parents[order[at]] < length) visit(order[at], parents[order[at]], 1, 1);
  }
  return NO_CYCLE;
}

/** The roots hang under the position past the end. */
function parentArray({ starts, sources, size, length, model }: Scheme): Int32Array {
  const parents = new Int32Array(length).fill(length);
  for (let phrase = 0, tail = tailOf(model); phrase < size; phrase++) {
    if (sources[phrase] === NO_SOURCE) continue;
    const offset = sources[phrase] - starts[phrase];
    for (let at = starts[phrase], end = starts[phrase + 1] - tail; at < end; at++) parents[at] = at + offset;
  }
  return parents;
}

/** A byte for each position, so that the counts stay in the cache. The few that do not fit go on in a map. */
class ChildCounts {
  readonly counts: Uint8Array;
  private readonly beyond = new Map<number, number>();

  constructor(parents: Int32Array) {
    const counts = new Uint8Array(parents.length + 1);
    // The parent of the roots must never become a leaf.
    counts[parents.length] = 1;
    for (let position = 0; position < parents.length; position++) {
      const parent = parents[position];
      if (counts[parent] < FULL) counts[parent]++;
      else this.beyond.set(parent, (this.beyond.get(parent) ?? 0) + 1);
    }
    this.counts = counts;
  }

  listLeaves(order: Int32Array): number {
    const { counts } = this;
    let count = 0;
    for (let position = 0; position < counts.length; position++) {
      order[count] = position;
      count += (counts[position] - 1) >>> 31;
    }
    return count;
  }

  /** Takes a child from each of the first `taken` parents, and appends those that become leaves to `order`. */
  release(parents: Int32Array, taken: number, order: Int32Array, listed: number): number {
    const { counts, beyond } = this;
    for (let i = 0; i < taken; i++) {
      const parent = parents[i];
      const more = counts[parent] === FULL ? (beyond.get(parent) ?? 0) : 0;
      if (more > 0) beyond.set(parent, more - 1);
      else counts[parent]--;
      parents[i] = parent | ((0 - counts[parent]) >> 31);
    }
    let count = listed;
    for (let i = 0; i < taken; i++) {
      order[count] = parents[i];
      count += ~parents[i] >>> 31;
    }
    return count;
  }
}
