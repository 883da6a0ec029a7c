import type { Phase } from "../plan/plan.js";
import { now } from "./clock.js";

/** Where the time of a search goes. */
export class Timeline {
  private readonly spent: Partial<Record<Phase, number>> = {};
  private phase: Phase = "read";

  /** `since` is when the search began, on the clock of `now`. */
  constructor(private since: number) {}

  enter(phase: Phase): void {
    const time = now();
    this.spent[this.phase] = (this.spent[this.phase] ?? 0) + time - this.since;
    [this.phase, this.since] = [phase, time];
  }

  /** By phase, up to now. */
  seconds(): Partial<Record<Phase, number>> {
    this.enter(this.phase);
    return Object.fromEntries(Object.entries(this.spent).map(([phase, time]) => [phase, Number(time.toFixed(4))]));
  }
}
