import type { MoveCounts } from "../../anneal/annealer.js";
import type { ForestPlan } from "../../anneal/forests/forest.js";
import type { MoveSettings } from "../../anneal/moves/moves.js";
import type { LevelBuffers } from "../../kernel/kernel-index.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { Cancellation } from "../threads/cancellation.js";

/** What the coordinator and the chains' threads send each other. */

/** What a chain is opened with. */
export interface ChainSetup {
  buffers: LevelBuffers;
  settings: MoveSettings;
  forest: ForestPlan;
  cancellation: Cancellation;
}

export interface Steps {
  temperature: number;
  /** A chain takes this many or, if there is no such number, goes on until this time. */
  steps: number | undefined;
  until: number;
  /** It stops at this cost. In a timed round it then halts the others too. */
  target: number;
}

/** What a chain does in a round. Crossover comes first, inside the round, so that no thread waits for another's. */
export interface RoundTask extends Steps {
  partner: Partner | undefined;
  /** A chain sends its best scheme of the round along if that costs less than this. */
  sendBelow: number;
  /** Set when the exact solver has something new. */
  steering?: Steering;
}

/** What the exact solver's linear program says about where a smallest scheme has its boundaries. */
export interface Steering {
  slack: Uint8Array;
  /** About as small as the bound, and without sources. */
  parse: Scheme | undefined;
}

export interface Partner {
  scheme: Scheme;
  /** What to take of it: its better runs, by grafts, or its better segments, whole. */
  takes: "runs" | "segments";
  /** Whether to take what costs nothing too, so that the two grow alike and later gains fit. */
  follows: boolean;
}

/** What it has cost that threads share a chain. */
export interface Conflicts {
  /** Steps that were given up because another thread had a phrase. */
  conflicts: number;
  /** Phrases that failed an audit, and were linked or parsed again. */
  mended: number;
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
  /** Of a shared chain. */
  races?: Conflicts;
}
