import type { Cancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";

/** The time of a proof: on the clock, or counted as the nominal seconds of its work, which no other program can take away. */
export class Meter {
  private readonly began = now();
  private readonly seconds: number;
  private counted: number | undefined;

  constructor({
    seconds,
    isCounted,
    cancellation,
  }: { seconds: number; isCounted: boolean; cancellation: Cancellation }) {
    this.seconds = isCounted ? seconds : Math.min(seconds, cancellation.deadline - this.began);
    this.counted = isCounted ? 0 : undefined;
  }

  get spent(): number {
    return this.counted ?? now() - this.began;
  }

  get left(): number {
    return this.seconds - this.spent;
  }

  /** After a piece of work. Returns what is spent by now. */
  charge(nominalSeconds: number): number {
    if (this.counted !== undefined) this.counted += nominalSeconds;
    return this.spent;
  }
}
