import type { BranchingOutcome } from "../../bound/attractor/branching.js";
import { branch } from "../../bound/attractor/branching.js";
import type { AttractorOutcome, AttractorTask } from "../../bound/attractor/small-attractor.js";
import { smallAttractor } from "../../bound/attractor/small-attractor.js";
import type { Job } from "../../bound/hitting-set/jobs.js";
import { runJob } from "../../bound/hitting-set/jobs.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { Stopped } from "../../support/stop.js";
import type { Cancellation } from "../threads/cancellation.js";
import { stopWhenCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";

/** A pool thread's work on hitting sets: for a bound, or for an attractor. */
export class HittingSetHost {
  run(job: Job, cancellation: Cancellation): unknown {
    return runJob(job, stopWhenCancelled(cancellation));
  }

  /** Undefined if the cancellation came first. */
  async attract(task: AttractorTask, cancellation: Cancellation): Promise<AttractorOutcome | undefined> {
    const began = now();
    const spent = (): number => (now() - began) / Math.min(task.seconds, cancellation.deadline - began);
    return smallAttractor(task, spent, stopWhenCancelled(cancellation)).catch((error: unknown) => {
      if (error instanceof Stopped) return undefined;
      throw error;
    });
  }

  branch(buffers: IndexBuffers, deadline: number): Promise<BranchingOutcome | undefined> {
    return branch(buffers, () => deadline - now());
  }
}
