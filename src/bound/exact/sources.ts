import type { TextIndex } from "../../suffix/text-index.js";
import type { ShouldStop } from "../../support/stop.js";
import { Stopped } from "../../support/stop.js";

/** A stretch [from, to) that is to be one copy. */
export type Stretch = readonly [from: number, to: number];

/** A source for each stretch, or some of the stretches for which there is no choice without a cycle. */
type SourceChoice = { sources: Int32Array } | { conflict: Stretch[] };

const UNLINKED = -1;
const WORK_BETWEEN_POLLS = 1 << 16;

/**
 * Decides whether disjoint stretches can all be copied, with every other position explicit. It tries the sources in
 * turn, and on a dead end jumps back to the latest stretch that has a part in it. Throws `Stopped` when told to stop.
 */
export function chooseSources(index: TextIndex, given: Stretch[], shouldStop: ShouldStop): SourceChoice {
  const owners = new Int32Array(index.length).fill(-1);
  for (const [at, [from, to]] of given.entries()) owners.fill(at, from, to);
  const options = given.map((stretch) => primarySources(index, stretch, given, owners));
  const order = [...given.keys()].sort((a, b) => options[a].sources.length - options[b].sources.length);
  const depths = new Int32Array(given.length);
  for (const [depth, at] of order.entries()) depths[at] = depth;
  const parents = new Int32Array(index.length).fill(UNLINKED);
  const tried = new Int32Array(given.length);
  /** For each depth: the earlier depths whose choices its failures rest on, and all stretches that have a part in them. */
  const reasons = order.map(() => ({ choices: new Set<number>(), involved: new Set<number>() }));
  let work = 0;

  /** Links a stretch, or else notes the depths on the cycle and leaves it unlinked. */
  const link = (depth: number, source: number): boolean => {
    const [from, to] = given[order[depth]];
    for (let position = from; position < to; position++) {
      const parent = source + position - from;
      let root = parent;
      for (; parents[root] !== UNLINKED; root = parents[root]) work++;
      if (root === position) {
        for (let at = parent; at !== position; at = parents[at]) reasons[depth].choices.add(depths[owners[at]]);
        parents.fill(UNLINKED, from, position);
        return false;
      }
      parents[position] = parent;
    }
    return true;
  };

  for (let depth = 0; depth < order.length; ) {
    if (++work > WORK_BETWEEN_POLLS) {
      if (shouldStop()) throw new Stopped();
      work = 0;
    }
    const { sources, holders } = options[order[depth]];
    if (tried[depth] < sources.length) {
      if (link(depth, sources[tried[depth]++])) depth++;
      continue;
    }
    const { choices, involved } = reasons[depth];
    choices.delete(depth);
    for (const at of [order[depth], ...holders]) involved.add(at);
    if (choices.size === 0) return { conflict: [...involved].sort((a, b) => a - b).map((at) => given[at]) };
    const back = [...choices].reduce((latest, other) => Math.max(latest, other));
    for (const other of choices) reasons[back].choices.add(other);
    for (const at of involved) reasons[back].involved.add(at);
    for (; depth > back; depth--) {
      tried[depth] = 0;
      reasons[depth].choices.clear();
      reasons[depth].involved.clear();
      parents.fill(UNLINKED, ...given[order[depth - 1]]);
    }
  }
  return { sources: Int32Array.from(given.keys(), (at) => options[at].sources[tried[depths[at]] - 1]) };
}

/**
 * The other occurrences that lie inside no stretch, those with the most explicit positions first, and the stretches that
 * hold the rest. A source inside a copy can be replaced by that copy's own source, which closes no new cycle.
 */
function primarySources(
  index: TextIndex,
  [from, to]: Stretch,
  given: Stretch[],
  owners: Int32Array,
): { sources: number[]; holders: Set<number> } {
  const [sources, holders] = [[] as number[], new Set<number>()];
  const length = to - from;
  for (const source of occurrencesOf(index, from, to)) {
    const holder = owners[source];
    if (holder < 0 || given[holder][1] < source + length) sources.push(source);
    else holders.add(holder);
  }
  const copied = (source: number): number => Number(owners[source] >= 0) + Number(owners[source + length - 1] >= 0);
  return { sources: sources.sort((a, b) => copied(a) - copied(b)), holders };
}

function occurrencesOf(index: TextIndex, from: number, to: number): Int32Array {
  return index.sa.subarray(index.rangeStart(index.isa[from], to - from), index.rangeEnd(index.isa[from], to - from));
}
