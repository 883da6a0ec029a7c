import type { BranchingOutcome } from "../../bound/attractor/branching.js";
import { branch } from "../../bound/attractor/branching.js";
import type { AttractorOutcome } from "../../bound/attractor/small-attractor.js";
import { smallAttractor } from "../../bound/attractor/small-attractor.js";
import type { PreparedProof, Proof, ProofBudget } from "../../bound/hitting-set/prove.js";
import { prepareProof } from "../../bound/hitting-set/prove.js";
import type { RelaxationMemory } from "../../bound/hitting-set/relaxation.js";
import { Relaxation } from "../../bound/hitting-set/relaxation.js";
import type { Model } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { TextIndex } from "../../suffix/text-index.js";
import { unlessStopped } from "../../support/stop.js";
import type { Cancellation } from "../threads/cancellation.js";
import { stopWhenCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";

export interface ProofTask {
  model: Model;
  /** A bound that is known already. */
  estimate: number;
  seconds: number;
  bytes: number;
  /** Whether to count work instead of watching the clock. */
  isCounted: boolean;
  cancellation: Cancellation;
}

/** A pool thread's work on hitting sets: for a bound, or for an attractor. */
export class HittingSetHost {
  private proof: PreparedProof | undefined;

  /** Returns what other threads need to help with it. With `longest`, only substrings up to that length are weighted. */
  prepare(buffers: IndexBuffers, task: ProofTask, longest?: number): RelaxationMemory | undefined {
    const budget = budgetOf(task);
    const spent = task.isCounted ? undefined : budget.spent;
    this.proof = unlessStopped(() =>
      prepareProof(new TextIndex(buffers), task.model, task.estimate, { ...budget, spent }, longest),
    );
    return this.proof?.memory;
  }

  /** After a `prepare` that was not cancelled. */
  finish(): Proof {
    const proof = this.proof as PreparedProof;
    this.proof = undefined;
    return proof.finish();
  }

  help(memory: RelaxationMemory, cancellation: Cancellation): void {
    new Relaxation(memory).help(stopWhenCancelled(cancellation));
  }

  attract(buffers: IndexBuffers, task: ProofTask, seed: number): AttractorOutcome | undefined {
    return unlessStopped(() => smallAttractor(new TextIndex(buffers), task.estimate, seed, budgetOf(task)));
  }

  branch(buffers: IndexBuffers, deadline: number): Promise<BranchingOutcome | undefined> {
    return branch(new TextIndex(buffers), () => deadline - now());
  }
}

function budgetOf({ seconds, bytes, cancellation }: ProofTask): Required<ProofBudget> {
  const began = now();
  return {
    seconds,
    bytes,
    spent: () => (now() - began) / Math.min(seconds, cancellation.deadline - began),
    shouldStop: stopWhenCancelled(cancellation),
  };
}
