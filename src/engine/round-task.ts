import type { Annealer, MoveCounts } from "../anneal/annealer.js";
import type { Scheme } from "../scheme/scheme.js";
import type { Cancellation } from "./cancellation.js";
import { isCancelled } from "./cancellation.js";
import { now } from "./clock.js";

/** What the chains of one thread do in a round. */
export interface RoundTask {
  began: number;
  /** Each chain takes this many steps or, if there is no such number, an equal share of the seconds. */
  steps: number | undefined;
  seconds: number;
  /** Whether a chain that reaches the target halts the others. The result then depends on the threads. */
  racing: boolean;
  target: number;
  /** A chain sends its best scheme of the round along if that costs less than this. */
  sendBelow: number;
  /** Set when the proof of the lower bound has something new. */
  steering?: Steering;
}

/** What a proof says about where a smallest scheme has its boundaries. */
export interface Steering {
  slack: Uint8Array;
  /** About as small as the bound, and without sources. */
  parse?: Scheme;
}

export interface Partner {
  scheme: Scheme;
  /** Which of its better segments to take over whole: those that save phrases, or also those that cost none. */
  segments: "none" | "gains" | "ties";
  /** Whether to graft its better runs afterwards. */
  grafts: boolean;
}

/** What one chain does in a round. Crossover comes first, inside the round, so that no thread waits for another's. */
export interface ChainTask {
  temperature: number;
  partner: Partner | undefined;
}

export interface ChainReport {
  cost: number;
  bestCost: number;
  best: Scheme | undefined;
  steps: number;
  stuck: boolean;
  /** False if the cancellation cut the work short. */
  complete: boolean;
  tally: MoveCounts;
  /** On a shared chain: the steps that met another thread's phrase, and the phrases that the audit had mended. */
  conflicts?: number;
  mended?: number;
}

/** Time between two looks at the clock. */
const BATCH_SECONDS = 0.001;

/** Takes a chain's steps in batches of about a millisecond. How its steps are batched does not change them. */
export class StepBatcher {
  private readonly cancellation: Cancellation;
  private batch = 1;

  constructor(cancellation: Cancellation) {
    this.cancellation = cancellation;
  }

  /** Up to step `last` or, in a round without a number of steps, the time `until`. Returns false if it was cancelled. */
  advance(
    chain: Annealer,
    { steps, target }: Pick<RoundTask, "steps" | "target">,
    temperature: number,
    last: number,
    until: number,
  ): boolean {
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
  const { scheme, segments, grafts } = partner;
  if (segments !== "none" && !chain.absorb(scheme, segments === "ties")) return false;
  // Runs fit better into a scheme that has its other boundaries where the partner has them.
  return !grafts || ((segments !== "ties" || chain.imitate(scheme)) && chain.graft(scheme));
}

/** Returns false if it was cancelled. */
export function follow(chain: Annealer, steering: Steering | undefined): boolean {
  if (steering === undefined) return true;
  const { slack, parse } = steering;
  chain.steer(slack);
  return parse === undefined || (chain.imitate(parse) && chain.graft(parse));
}
