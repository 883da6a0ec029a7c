import type { Cancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";

/** The time of a proof: on the clock, or counted as the nominal seconds of its work, which no other program can take away. */
export class Meter {
  /** The nominal seconds of the work so far. */
  done = 0;
  private readonly began = now();

  constructor(private readonly task: { isCounted: boolean; seconds: number; cancellation: Cancellation }) {}

  /** In nominal seconds, at the pace so far. With `overtime`, all that there is up to the cancellation. */
  left(overtime = false): number {
    const { isCounted, seconds, cancellation } = this.task;
    const allowed = overtime ? Number.POSITIVE_INFINITY : seconds;
    if (isCounted) return allowed - this.done;
    const spent = now() - this.began;
    return Math.min(allowed - spent, cancellation.deadline - now()) * (this.done > 0 ? this.done / spent : 1);
  }
}
