import { usableCores } from "../../support/machine.js";
import { outOfMemory } from "../../support/memory.js";
import { forestFor } from "./forests.js";
import type { Workload } from "./memory.js";
import { chainBytes, indexBytes, levelBytes } from "./memory.js";
import type { Settings } from "./settings.js";
import { DEFAULT_SECONDS } from "./settings.js";
import type { Speed } from "./speed.js";
import { NOMINAL_SPEED } from "./speed.js";
import { THRESHOLDS } from "./thresholds.js";

export const SAME_STEPS = "counted steps must not depend on the memory";

export interface ResourceOptions {
  settings: Settings;
  textLength: number;
  threads: number;
  /** Bytes that the search may take, the index included. */
  memory: number;
  /** The searches that run side by side in that memory. Their further levels each get a share. */
  sharers?: number;
}

/** What is left of the budget. With counted steps the seconds are nominal, and the effort is in steps. */
export interface Remainder {
  seconds: number;
  effort: number;
  unit: "steps" | "seconds";
}

/** What counted steps stand for, where a choice weighs seconds. */
export function nominalSeconds(steps: number): number {
  return Math.max(DEFAULT_SECONDS, steps * NOMINAL_SPEED.step);
}

/** The time and memory that a search has for further levels. With counted steps its answers hold for every machine. */
export class Resources {
  /** How many the levels must have room for. */
  chains = 1;
  speed: Speed = NOMINAL_SPEED;
  /** Those that cut the text at the same time. */
  readonly cores: number;
  private readonly options: ResourceOptions;
  private readonly isCounted: boolean;
  /** What the first kernel keeps taking. */
  private firstBytes = 0;

  constructor(options: ResourceOptions) {
    this.options = options;
    this.isCounted = options.settings.steps !== undefined;
    this.cores = this.isCounted ? 1 : Math.min(options.threads, usableCores());
  }

  /** Before the first round. A text that is taken whole has no further level, unless it is a word. */
  begin(first: Workload, chains: number, measure: () => Speed): void {
    this.chains = chains;
    this.firstBytes = first.shape === undefined ? 0 : indexBytes(first);
    if (!this.isCounted && (first.shape !== undefined || first.size < THRESHOLDS.word.phrases)) this.speed = measure();
    if (this.options.settings.maxHeight !== undefined)
      this.speed = { ...this.speed, symbol: THRESHOLDS.layers.slowdown * this.speed.symbol };
  }

  /** After so many steps, with so many seconds on the clock. */
  remainder(done: number, seconds: number): Remainder {
    const { steps } = this.options.settings;
    if (steps === undefined) return { seconds, effort: seconds, unit: "seconds" };
    return { seconds: nominalSeconds(steps) * (1 - done / steps), effort: steps - done, unit: "steps" };
  }

  /** Whether a level fits the memory. Where it does not, counted steps are refused. */
  fits(workload: Workload, what: string, chains: number = this.chains): boolean {
    const { settings, memory, sharers = 1 } = this.options;
    const own = levelBytes(workload) + chains * chainBytes(workload, forestFor(workload, settings));
    const bytes = (this.firstBytes + own) / THRESHOLDS.levels.memoryShare;
    if (!this.isCounted) return bytes <= memory / sharers;
    if (bytes <= memory) return true;
    throw outOfMemory(what, bytes, memory, `${SAME_STEPS}; resume goes on with more`);
  }
}
