import { usableCores } from "../../support/machine.js";
import { type Cancellation, isCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { DEFAULT_SECONDS } from "./settings.js";
import { measureSpeed, NOMINAL_SPEED, type Speed } from "./speed.js";

/** What is left of a budget: the effort in its own unit, and the seconds that a choice may weigh against costs. */
export interface Remainder {
  unit: "steps" | "seconds";
  effort: number;
  seconds: number;
}

/**
 * What a search may spend. Every choice learns of time and speed from here. A budget of steps never looks at the clock
 * or the machine, so a limit on the time can end such a search but not change it.
 */
export interface Budget {
  /** Whether the scheme must come out the same on every machine. */
  readonly isCounted: boolean;
  /** After so many steps of a chain. */
  left(done: number, cancellation: Cancellation): Remainder;
  /** Of work on this memory, which must have been written to. */
  speedOn(memory: ArrayBufferView): Speed;
}

export function budgetOfSteps(steps: number): Budget {
  const seconds = Math.max(DEFAULT_SECONDS, steps * NOMINAL_SPEED.step);
  return {
    isCounted: true,
    left: (done) => ({ unit: "steps", effort: steps - done, seconds: seconds * (1 - done / Math.max(1, steps)) }),
    speedOn: () => NOMINAL_SPEED,
  };
}

/** The seconds up to the cancellation. `speed` stands in for a measurement. */
export function budgetOfSeconds(threads: number, speed?: Speed): Budget {
  return {
    isCounted: false,
    left(_, cancellation) {
      const seconds = isCancelled(cancellation) ? 0 : cancellation.deadline - now();
      return { unit: "seconds", effort: seconds, seconds };
    },
    speedOn: ({ buffer }) => speed ?? measureSpeed(new Uint8Array(buffer), Math.min(threads, usableCores())),
  };
}
