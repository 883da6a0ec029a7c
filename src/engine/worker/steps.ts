import type { Annealer } from "../../anneal/annealer.js";
import type { Partner, Steering, Steps } from "../rounds/messages.js";
import { type Cancellation, isCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";

/** Time between two looks at the clock. */
const BATCH_SECONDS = 0.001;

/** Takes a chain's steps in batches of about a millisecond. How its steps are batched does not change them. */
export class StepBatcher {
  private batch = 1;

  constructor(readonly cancellation: Cancellation) {}

  /** Takes the task's steps, counted from step `first`. Returns false if it was cancelled. */
  advance(chain: Annealer, task: Steps, first = chain.steps): boolean {
    const { steps, until, target, temperature } = task;
    const last = first + (steps ?? Number.POSITIVE_INFINITY);
    for (let before = now(); chain.steps < last && chain.cost > target && !chain.isStuck(); ) {
      if (isCancelled(this.cancellation) || !chain.run(Math.min(this.batch, last - chain.steps), temperature, target))
        return false;
      const after = now();
      this.batch = after - before < BATCH_SECONDS ? Math.min(2 * this.batch, 4096) : Math.ceil(this.batch / 2);
      before = after;
      if (steps === undefined && after >= until) break;
    }
    return true;
  }
}

/** Returns false if it was cancelled. */
export function cross(chain: Annealer, partner: Partner | undefined): boolean {
  if (partner === undefined) return true;
  const { scheme, takes, follows } = partner;
  if (takes === "segments") return chain.absorb(scheme, follows);
  return (!follows || chain.imitate(scheme)) && chain.graft(scheme);
}

/** Returns false if it was cancelled. */
export function follow(chain: Annealer, steering: Steering | undefined): boolean {
  if (steering === undefined) return true;
  const { slack, parse } = steering;
  chain.steer(slack);
  return cross(chain, parse && { scheme: parse, takes: "runs", follows: true });
}
