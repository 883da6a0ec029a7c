import type { MoveCounts } from "../../anneal/annealer.js";
import type { ChainState } from "../../anneal/chain-state.js";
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

/** What the chains of one thread do in a round. */
export interface RoundTask {
  began: number;
  /** Each chain takes this many steps or, if there is no such number, an equal share of the seconds. */
  steps: number | undefined;
  seconds: number;
  /** A chain stops at this cost. In a timed round it then halts the others too. */
  target: number;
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

/** What one of a shared chain's threads has done in a round. */
export interface MemberReport {
  steps: number;
  conflicts: number;
  complete: boolean;
  tally: MoveCounts;
}

/** The chains of one search, as the coordinator sees them. Every list is by chain. */
export interface Chains {
  open(setup: ChainSetup, states: ChainState[]): Promise<unknown>;
  round(task: RoundTask, byChain: ChainTask[]): Promise<ChainReport[]>;
  /** For a checkpoint. The partners are those that the next round would have begun with. */
  states(partners: (Partner | undefined)[]): Promise<ChainState[]>;
  /** Frees the chains once the threads get to it. A thread that is dead by then has nothing left to free. */
  close(): void;
}
