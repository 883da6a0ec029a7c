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

/** A leaf's weight for each set that it names. The weights of a set that is named again add up. */
export function weightsBySet(pairs: number[]): Map<number, number> {
  const weights = new Map<number, number>();
  for (let at = 0; at < pairs.length; at += 2) weights.set(pairs[at], (weights.get(pairs[at]) ?? 0) + pairs[at + 1]);
  return weights;
}
