import type { Branch } from "./allowed-phrases.js";
import { opposite } from "./allowed-phrases.js";
import { phrasesProven } from "./cheapest-parse.js";
import type { LpSolution } from "./program.js";
import type { ProofNode, ProofTree } from "./proof-tree.js";

/** A case of the branching, with the best weights found for it. */
export interface Case {
  branches: Branch[];
  /** In units of PHRASE_COST. */
  bound: number;
  /** Pairs of a cut's number in the pool and its weight. */
  weights: number[];
  /** The two cases that it was split into: first the one that says yes. */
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

  /** Both parts begin with the weights of the whole, and the case of `branch` is worked on first. */
  split(leaf: Case, branch: Branch): void {
    const [first, second] = [branch, opposite(branch)].map(
      (own): Case => ({ ...leaf, branches: [...leaf.branches, own] }),
    );
    leaf.parts = ("from" in branch ? branch.isHeld : branch.isTaken) ? [first, second] : [second, first];
    this.leaves.splice(this.leaves.indexOf(leaf), 1);
    this.leaves.push(second, first);
  }

  /** The proof of `lowerBound`. A case whose own weights prove that much needs none of its parts. */
  proof(sets: number[][], pinned: number[]): ProofTree {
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
      const branch = parts[0].branches[parts[0].branches.length - 1];
      nodes.push(
        "from" in branch ? { stretch: [branch.from, branch.to] } : { source: [branch.position, branch.source] },
      );
      open.push(parts[1], parts[0]);
    }
    return { sets: [...numbers.keys()].map((cut) => sets[cut]), pinned, nodes };
  }
}
