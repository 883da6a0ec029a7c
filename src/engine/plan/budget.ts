import { Random } from "../../support/random.js";
import { type Cancellation, isCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { heightSeconds, SECONDS } from "./costs.js";
import { DEFAULT_SECONDS } from "./settings.js";

/** What is left of a budget: the effort in its own unit, and as seconds of the usual machine, to weigh against the costs. */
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
}

export function budgetOfSteps(steps: number): Budget {
  const seconds = Math.max(DEFAULT_SECONDS, steps * SECONDS.step.cached);
  return {
    isCounted: true,
    left: (done) => ({ unit: "steps", effort: steps - done, seconds: seconds * (1 - done / Math.max(1, steps)) }),
  };
}

/** The seconds up to the cancellation. */
export const BUDGET_OF_SECONDS: Budget = {
  isCounted: false,
  left(_, cancellation) {
    const effort = isCancelled(cancellation) ? 0 : cancellation.deadline - now();
    return { unit: "seconds", effort, seconds: effort / slowness() };
  },
};

/** The usual machine sorts so many numbers in so many seconds. The best of several tries leaves out other programs' turns. */
const PROBE = { sorted: 4096, seconds: 200e-6, tries: 6 };
let measured: number | undefined;

/** How many times as long this machine takes. The built-in sort is compiled already, as nothing of ours would be so soon. */
export function slowness(): number {
  const random = new Random(0);
  const timeSort = (): number => {
    const [list, began] = [new Int32Array(PROBE.sorted).map(() => random.bits()), now()];
    list.sort();
    return now() - began;
  };
  measured ??= Math.min(...Array.from({ length: PROBE.tries }, timeSort)) / PROBE.seconds;
  return measured;
}

/** About how long this machine takes to validate a scheme and write it. */
export function savingSeconds(textLength: number, size: number, withHeight = false): number {
  const { perSymbol, perPhrase, mostPerSymbol } = SECONDS.validation;
  const checking = Math.min(mostPerSymbol * textLength, perSymbol * textLength + perPhrase * size);
  const measuring = withHeight ? heightSeconds(textLength, size) : 0;
  return (checking + measuring + SECONDS.writing.perPhrase * size) * slowness();
}
