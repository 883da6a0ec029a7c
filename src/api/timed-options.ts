import { MEMORY_OPTION, SETTINGS, THREADS_OPTION } from "../engine/plan/settings.js";
import { type OptionTable, real, SIGNAL_OPTION } from "../support/options.js";

/** What every timed piece of work takes. */
export interface TimedOptions {
  /** Seconds for all of it, the index included; 10 by default. */
  time?: number;
  threads?: number;
  /** Bytes to count on, in place of the estimate of what is free. */
  memory?: number;
  /** Ends the work with the best result so far. */
  signal?: AbortSignal;
  /** Seconds of `time` that are spent already, on reading the text for example. */
  elapsed?: number;
}

export const TIMED_OPTIONS: OptionTable<TimedOptions> = {
  time: SETTINGS.time,
  threads: THREADS_OPTION,
  memory: MEMORY_OPTION,
  signal: SIGNAL_OPTION,
  elapsed: { read: real(0, Number.MAX_VALUE), help: "seconds" },
};
