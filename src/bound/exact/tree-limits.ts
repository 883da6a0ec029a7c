import type { Model } from "../../scheme/scheme.js";
import { Neighbours } from "../../suffix/neighbours.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { BimacroError } from "../../support/errors.js";
import { formatCount } from "../../support/wording.js";
import { AllowedPhrases } from "./allowed-phrases.js";
import type { Corners } from "./cuts.js";
import type { ProofTree } from "./proof-tree.js";
import { weightsBySet } from "./proof-tree.js";

/** What a tree may have, and what its check may take. The solver reports no tree beyond these. */
export const TREE_LIMITS = {
  length: 200_000,
  numbers: 2 ** 23,
  depth: 4096,
  corners: 2 ** 25,
  leafSteps: 2 ** 34,
  steps: 2 ** 38,
};

/** A step is what the cheapest parse spends on one phrase. These take about so many. */
const STEPS = { position: 32, branch: 16, corner: 16, occurrence: 4, namedSource: 16, namedPosition: 8 };

/** How many corners a set has, and at how many starts they are looked at in all. */
export interface Extent {
  count: number;
  starts: number;
}

export function extentOf(corners: Corners): Extent {
  let starts = 0;
  for (let at = 0; at < corners.length; at += 3) starts += corners[at] - corners[at + 1] + 1;
  return { count: corners.length / 3, starts };
}

export function checkTreeText(length: number): void {
  checkLimit(length, TREE_LIMITS.length, "bytes of text");
}

export function checkCornerCount(count: number): void {
  checkLimit(count, TREE_LIMITS.corners, "ways out of its sets");
}

/**
 * Throws TOO_LARGE for a well-formed tree whose check would take too much. The steps are counted, not taken.
 * `extentOfSet` is asked once about each set that a leaf names, and only when finding them all is known to be affordable.
 */
export function checkTreeLimits(
  index: TextIndex,
  model: Model,
  tree: ProofTree,
  extentOfSet: (set: number) => Extent,
): void {
  const { sets, pinned } = tree;
  checkLimit(countNumbers(tree), TREE_LIMITS.numbers, "numbers");
  const leaves = leavesOf(tree);
  const used = [...new Set(leaves.flatMap((leaf) => leaf.sets))];
  let steps = used.reduce((sum, set) => sum + stepsForCorners(index, sets[set]), 0);
  checkLimit(steps, TREE_LIMITS.steps, "steps in its check");

  const allowed = new AllowedPhrases(index, model, [], pinned);
  const phrases = allowed.lastEnds.reduce((sum, last, start) => sum + last - start, 0);
  const sources = countNamedSources(allowed);
  const eachLeaf = phrases + STEPS.position * (allowed.end + STEPS.position) + STEPS.namedSource * sources;
  const eachBranch = STEPS.branch + allowed.end + sources;
  checkLimit(eachLeaf, TREE_LIMITS.leafSteps, "steps in the check of one leaf");
  checkLimit(eachLeaf * leaves.length, TREE_LIMITS.steps, "steps in its check");

  const visits = namedVisits(allowed);
  const stepsBySet = new Float64Array(sets.length);
  let corners = 0;
  for (const set of used) {
    const { count, starts } = extentOfSet(set);
    corners += count;
    const visited = sets[set].reduce((sum, position) => sum + visits[position], 0);
    stepsBySet[set] = STEPS.corner * count + starts + STEPS.namedPosition * visited;
  }
  checkCornerCount(corners);
  for (const leaf of leaves) {
    const own = leaf.sets.reduce((sum, set) => sum + stepsBySet[set], eachLeaf + leaf.depth * eachBranch);
    checkLimit(own, TREE_LIMITS.leafSteps, "steps in the check of one leaf");
    steps += own;
  }
  checkLimit(steps, TREE_LIMITS.steps, "steps in its check");
}

/** Whether the work ends without meeting a limit. */
export function isWithinLimits(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (error instanceof BimacroError && error.code === "TOO_LARGE") return false;
    throw error;
  }
}

export function checkLimit(value: number, most: number, what: string): void {
  if (value <= most) return;
  throw new BimacroError(
    "TOO_LARGE",
    `the proof is above the limit of ${formatCount(most)} ${what}; bimacro bound writes one within the limits`,
  );
}

/** A set counts for one more than it lists, and a node for two more, as they take room in a file even when empty. */
function countNumbers({ sets, pinned, nodes }: ProofTree): number {
  const inSets = sets.reduce((sum, set) => sum + set.length + 1, pinned.length);
  return nodes.reduce((sum, node) => sum + ("weights" in node ? node.weights.length : 2) + 2, inSets);
}

/** For each leaf, the number of questions above it, and the sets that it names. */
function leavesOf({ nodes }: ProofTree): { depth: number; sets: number[] }[] {
  const leaves: { depth: number; sets: number[] }[] = [];
  const open = [0];
  for (const node of nodes) {
    const depth = open.pop() as number;
    checkLimit(depth, TREE_LIMITS.depth, "questions in a row");
    if ("weights" in node) leaves.push({ depth, sets: [...weightsBySet(node.weights).keys()] });
    else open.push(depth + 1, depth + 1);
  }
  return leaves;
}

function occurrences(index: TextIndex, start: number, length: number): number {
  return index.rangeEnd(index.isa[start], length) - index.rangeStart(index.isa[start], length);
}

/** At worst, each position looks at every occurrence of its symbol. */
function stepsForCorners(index: TextIndex, set: number[]): number {
  return set.reduce((sum, position) => sum + STEPS.occurrence * occurrences(index, position, 1), index.length);
}

/** The shortest copy from `start` that has to name its source; 0 if there is none. */
function shortestNamed({ lastOpenEnds, lastEnds, tail }: AllowedPhrases, start: number): number {
  return lastOpenEnds[start] < lastEnds[start] ? lastOpenEnds[start] + 1 - tail - start : 0;
}

/** The pairs of a start and a source that it may have to name. */
function countNamedSources(allowed: AllowedPhrases): number {
  let count = 0;
  for (let start = 0; start < allowed.index.length; start++) {
    const shortest = shortestNamed(allowed, start);
    if (shortest > 0) count += occurrences(allowed.index, start, shortest) - 1;
  }
  return count;
}

/** For each position, how many of those pairs cover it, with their longest copy or with its source. */
function namedVisits(allowed: AllowedPhrases): Float64Array {
  const { index, tail } = allowed;
  const visits = new Float64Array(allowed.end + 1);
  const others = new Neighbours(index);
  for (let start = 0; start < index.length; start++) {
    const shortest = shortestNamed(allowed, start);
    if (shortest === 0) continue;
    for (others.around(index.isa[start]); others.shared >= shortest; ) {
      const { shared } = others;
      const source = others.take();
      visits[start]++;
      visits[start + shared + tail]--;
      visits[source]++;
      visits[source + shared]--;
    }
  }
  for (let position = 1; position < visits.length; position++) visits[position] += visits[position - 1];
  return visits;
}
