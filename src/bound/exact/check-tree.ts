import type { Model } from "../../scheme/scheme.js";
import { tailOf } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { invalidCertificate } from "../errors.js";
import type { Branch } from "./allowed-phrases.js";
import { AllowedPhrases, opposite } from "./allowed-phrases.js";
import { cheapestParse, PHRASE_COST, phrasesProven } from "./cheapest-parse.js";
import type { Corners } from "./cuts.js";
import { cornersOf } from "./cuts.js";
import { EXHAUSTION_LIMITS, Exhaustion } from "./exhaustion.js";
import type { ProofNode, ProofTree } from "./proof-tree.js";
import { weightsBySet } from "./proof-tree.js";
import { checkCornerCount, checkLimit, checkTreeLimits, extentOf } from "./tree-limits.js";

/** A corner is held once for its set, and once more for the leaf in hand. */
const CORNER_BYTES = 40;
const CORNERS_PER_REQUEST = 2 ** 14;

/**
 * What the tree proves: the least bound of its leaves. It uses whole numbers only, and no solver.
 * `onGrowth` is told now and then how many bytes the check has come to need.
 */
export function provenByTree(
  index: TextIndex,
  model: Model,
  tree: ProofTree,
  onGrowth: (bytes: number) => void = () => undefined,
): number {
  const { sets, pinned, nodes } = tree;
  const tail = tailOf(model);
  checkShape(tree, index.length, tail);
  const corners: Corners[] = new Array(sets.length);
  let [found, requested] = [0, 0];
  const onFound = (count: number): void => {
    found += count;
    checkCornerCount(found);
    if (found < requested + CORNERS_PER_REQUEST) return;
    requested = found;
    onGrowth(CORNER_BYTES * found);
  };
  checkTreeLimits(index, model, tree, (set) => {
    corners[set] = cornersOf(index, model, sets[set], onFound);
    return extentOf(corners[set]);
  });
  const open: Branch[][] = [[]];
  let least = Number.POSITIVE_INFINITY;
  for (const node of nodes) {
    const branches = open.pop() as Branch[];
    if ("weights" in node) {
      const cuts = [...weightsBySet(node.weights)].map(([set, weight]) => ({
        set: sets[set],
        corners: corners[set],
        weight,
      }));
      const { bound } = cheapestParse(new AllowedPhrases(index, model, branches, pinned), cuts);
      least = Math.min(least, phrasesProven(bound));
    } else {
      const yes = questionOf(node, index.length, tail) as Branch;
      open.push([...branches, opposite(yes)], [...branches, yes]);
    }
  }
  return least;
}

/** Throws unless the tree is a well-formed proof by exhaustion, and within its limits. */
export function checkExhaustion(tree: ProofTree | undefined, length: number, claim: number): void {
  if (tree === undefined || tree.pinned.length + tree.nodes.length > 0)
    throw invalidCertificate("a bound by exhaustion has sets, and no nodes or pinned positions");
  checkLimit(length, EXHAUSTION_LIMITS.length, "symbols of text");
  checkLimit(tree.sets.length, EXHAUSTION_LIMITS.cuts, "sets");
  checkLimit(claim, EXHAUSTION_LIMITS.phrases, "phrases");
  checkSets(tree.sets, length);
}

/** What the sets prove, up to `claim`. Each is taken up only once a parse meets those before it, as the solver took them. */
export function provenByExhaustion(index: TextIndex, model: Model, sets: number[][], claim: number): number {
  if (index.length === 0) return tailOf(model);
  const exhaustion = new Exhaustion(index, model);
  const onSteps = (): void => checkLimit(exhaustion.steps, EXHAUSTION_LIMITS.steps, "steps in its check");
  for (let next = 0; exhaustion.nextParse(claim, onSteps) !== undefined && next < sets.length; next++)
    exhaustion.addCut(sets[next]);
  return exhaustion.bound;
}

function checkSets(sets: number[][], length: number): void {
  const wrong = sets.findIndex((set) => set.length === 0 || !isRising(set, length));
  if (wrong >= 0) throw invalidCertificate(`set ${wrong} is empty, out of order or out of range`);
}

/** Throws unless the nodes make one whole tree, and every number is in range. */
function checkShape({ sets, pinned, nodes }: ProofTree, length: number, tail: number): void {
  checkSets(sets, length);
  if (!isRising(pinned, length)) throw invalidCertificate("the pinned positions are out of order or out of range");
  let open = 1;
  for (const [at, node] of nodes.entries()) {
    if (open === 0) throw invalidCertificate(`node ${at} comes after the end of the tree`);
    if ("weights" in node) {
      if (!areSound(node.weights, sets.length, length)) throw invalidCertificate(`node ${at} has a wrong weight`);
    } else if (questionOf(node, length, tail) === undefined) throw invalidCertificate(`node ${at} is out of range`);
    open += "weights" in node ? -1 : 1;
  }
  if (open > 0) throw invalidCertificate("the tree leaves a case open");
}

/** Whether the pairs name sets, and have weights with which every sum stays exact. */
function areSound(pairs: number[], sets: number, length: number): boolean {
  const total = pairs.reduce((sum, value, at) => sum + (at % 2) * value, PHRASE_COST);
  return (
    pairs.length % 2 === 0 &&
    pairs.every((value, at) => Number.isInteger(value) && value >= 0 && (at % 2 === 1 || value < sets)) &&
    Number.isSafeInteger(total * (length + 2))
  );
}

function questionOf(node: Exclude<ProofNode, { weights: number[] }>, length: number, tail: number): Branch | undefined {
  if ("stretch" in node) {
    const [from, to] = node.stretch;
    return isRising([from, to - 1], length + tail) ? { from, to, isHeld: true } : undefined;
  }
  const [position, source] = node.source;
  return isRising([position], length) && isRising([source], length) ? { position, source, isTaken: true } : undefined;
}

function isRising(values: number[], limit: number): boolean {
  return values.every((value, at) => Number.isInteger(value) && value > (values[at - 1] ?? -1) && value < limit);
}
