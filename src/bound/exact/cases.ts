import type { Split } from "./branching.js";
import type { Branch } from "./cheapest-parse.js";
import { phrasesProven } from "./cheapest-parse.js";
import type { Cut } from "./cuts.js";
import type { LpSolution } from "./program.js";
import type { ProofNode, ProofTree } from "./proof-tree.js";

/** A case of the branching, with the best weights found for it. */
export interface Case {
  branches: Branch[];
  /** In units of PHRASE_COST. */
  bound: number;
  /** Pairs of a cut's number in the pool and its weight. */
  weights: number[];
  /** The two cases that it was split into: held, and not held. */
  parts?: [Case, Case];
}

/** The tree of cases. Its least leaf is a proven bound at every moment. */
export class Cases {
  readonly root: Case = { branches: [], bound: 0, weights: [] };
  /** The cases that are not split, the latest last. */
  private readonly leaves: Case[] = [this.root];

  get lowerBound(): number {
    return phrasesProven(this.leaves.reduce((least, { bound }) => Math.min(least, bound), Number.POSITIVE_INFINITY));
  }

  /** The latest of the cases that hold the bound down. */
  weakest(): Case {
    const { lowerBound } = this;
    return this.leaves.findLast(({ bound }) => phrasesProven(bound) === lowerBound) as Case;
  }

  raise(leaf: Case, bound: number, { weights }: LpSolution): void {
    if (bound <= leaf.bound) return;
    leaf.bound = bound;
    leaf.weights = weights.flatMap(({ cut, weight }) => [cut, weight]);
  }

  /** Both parts begin with the weights of the whole. The likelier one is worked on first. */
  split(leaf: Case, { from, to, held }: Split): void {
    const part = (isHeld: boolean): Case => ({ ...leaf, branches: [...leaf.branches, { from, to, isHeld }] });
    leaf.parts = [part(true), part(false)];
    this.leaves.splice(this.leaves.indexOf(leaf), 1);
    this.leaves.push(...(held > 0.5 ? leaf.parts.toReversed() : leaf.parts));
  }

  /** The proof of `lowerBound`. A case whose own weights prove that much needs none of its parts. */
  proof(cuts: Cut[]): ProofTree {
    const { lowerBound } = this;
    const numbers = new Map<number, number>();
    const renumber = (cut: number): number => numbers.get(cut) ?? numbers.set(cut, numbers.size).size - 1;
    const nodes: ProofNode[] = [];
    for (const open = [this.root]; open.length > 0; ) {
      const { bound, weights, parts } = open.pop() as Case;
      if (parts === undefined || phrasesProven(bound) >= lowerBound) {
        nodes.push({ weights: weights.map((value, at) => (at % 2 === 0 ? renumber(value) : value)) });
        continue;
      }
      const { from, to } = parts[0].branches[parts[0].branches.length - 1];
      nodes.push({ split: [from, to] });
      open.push(parts[1], parts[0]);
    }
    return { cuts: [...numbers.keys()].map((cut) => cuts[cut]), nodes };
  }
}
