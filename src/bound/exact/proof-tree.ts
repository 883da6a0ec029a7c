import type { Model } from "../../scheme/scheme.js";
import { tailOf } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { invalidCertificate } from "../errors.js";
import type { Branch } from "./allowed-phrases.js";
import { AllowedPhrases, opposite } from "./allowed-phrases.js";
import { cheapestParse, PHRASE_COST, phrasesProven } from "./cheapest-parse.js";
import { cornersOf } from "./cuts.js";

/**
 * A proof by cases. A question is followed by the tree for yes, and then by the tree for no. It asks whether one phrase
 * holds all of the stretch [from, to), or whether a position copies from a certain source. A leaf has pairs of a set's
 * number and its weight, which bound the schemes of its case.
 */
export type ProofNode =
  { stretch: [from: number, to: number] } | { source: [position: number, source: number] } | { weights: number[] };

export interface ProofTree {
  /** Each lists its positions in order. */
  sets: number[][];
  /** In order. A phrase that copies one of these meets the cuts with one source, not with a source for each. */
  pinned: number[];
  nodes: ProofNode[];
}

/** What the tree proves: the least bound of its leaves. It uses whole numbers only, and no solver. */
export function provenByTree(index: TextIndex, model: Model, { sets, pinned, nodes }: ProofTree): number {
  const wrong = sets.findIndex((set) => set.length === 0 || !isRising(set, index.length));
  if (wrong >= 0) throw invalidCertificate(`set ${wrong} is empty, out of order or out of range`);
  if (!isRising(pinned, index.length))
    throw invalidCertificate("the pinned positions are out of order or out of range");
  const cuts = sets.map((set) => ({ set, corners: cornersOf(index, model, set) }));
  const open: Branch[][] = [[]];
  let least = Number.POSITIVE_INFINITY;
  for (const [at, node] of nodes.entries()) {
    const branches = open.pop();
    if (branches === undefined) throw invalidCertificate(`node ${at} comes after the end of the tree`);
    if (!("weights" in node)) {
      const yes = questionOf(node, index.length, tailOf(model));
      if (yes === undefined) throw invalidCertificate(`node ${at} is out of range`);
      open.push([...branches, opposite(yes)], [...branches, yes]);
      continue;
    }
    const pairs = Array.from({ length: Math.ceil(node.weights.length / 2) }, (_, pair) =>
      node.weights.slice(2 * pair, 2 * pair + 2),
    );
    const total = pairs.reduce((sum, [, weight]) => sum + weight, PHRASE_COST);
    const areSound = pairs.every(([set, weight]) => sets[set] !== undefined && Number.isInteger(weight) && weight >= 0);
    if (!areSound || !Number.isSafeInteger(total * (index.length + 2)))
      throw invalidCertificate(`node ${at} has a wrong weight`);
    const allowed = new AllowedPhrases(index, model, branches, pinned);
    const weighted = pairs.map(([set, weight]) => ({ ...cuts[set], weight }));
    least = Math.min(least, phrasesProven(cheapestParse(allowed, weighted).bound));
  }
  if (open.length > 0) throw invalidCertificate("the tree leaves a case open");
  return least;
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
