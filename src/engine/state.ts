import type { MoveCounts } from "../anneal/annealer.js";
import { type ChainState, freshState } from "../anneal/chain.js";
import { MOVE_KINDS } from "../anneal/moves/moves.js";
import type { LowerBound } from "../bound/simple-bounds.js";
import type { KernelTables } from "../kernel/kernel-index.js";
import type { Scheme } from "../scheme/scheme.js";
import { Random } from "../support/random.js";
import type { FirstParses } from "./first-parses.js";
import { createLadder, type Ladder } from "./ladder.js";
import type { Plan } from "./plan.js";

/** What it has cost that threads share a chain. */
export interface Races {
  /** Steps that were given up because another thread had a phrase. */
  conflicts: number;
  /** Phrases that failed an audit, and were linked or parsed again. */
  mended: number;
}

/** What the coordinator knows between two rounds. */
export interface SearchState {
  plan: Plan;
  start: { name: FirstParses["startName"]; size: number };
  lz77: number;
  bound: LowerBound;
  best: Scheme;
  /** The kernel that `best` and the chains' schemes are on, if they are not on the whole text. */
  kernel?: KernelTables;
  /** Whether a chain has met the condition of Theorem 1 with the paper's moves. */
  wasStuck: boolean;
  round: number;
  /** By chain. */
  steps: number[];
  sizes: number[];
  stepsAtCrossover: number;
  /** When the kernel last grew, or was last found too costly to grow. */
  stepsAtGrowth: number;
  crossovers: number;
  /** Since the search began; of those, spent in rounds; and when the best scheme was found. */
  seconds: number;
  annealedSeconds: number;
  secondsToBest: number;
  ladder: Ladder;
  /** By rung, in the last round. */
  temperatures: number[];
  random: number[];
  tally: MoveCounts;
  races: Races;
}

/** All that is needed to go on with a search. */
export interface Checkpoint {
  state: SearchState;
  chains: ChainState[];
}

export function firstCheckpoint(
  { start, smallest = start, startName, kernel, lz77, bound }: FirstParses,
  plan: Plan,
  starts: Scheme[],
  seconds: number,
): Checkpoint {
  const forChains = (value: number): number[] => new Array<number>(plan.chains).fill(value);
  const state: SearchState = {
    plan,
    start: { name: startName, size: start.size },
    lz77,
    bound,
    best: smallest,
    kernel,
    wasStuck: false,
    round: 0,
    steps: forChains(0),
    sizes: starts.map(({ size }) => size),
    stepsAtCrossover: 0,
    stepsAtGrowth: 0,
    crossovers: 0,
    seconds,
    annealedSeconds: 0,
    secondsToBest: seconds,
    ladder: createLadder(plan.chains, plan.exchange === "both" || plan.exchange === "tempering"),
    temperatures: forChains(plan.hot),
    random: [...new Random(plan.seed, 0).state],
    races: { conflicts: 0, mended: 0 },
    tally: { proposed: MOVE_KINDS.map(() => 0), accepted: MOVE_KINDS.map(() => 0) },
  };
  const chains = starts.map((scheme, chain) => freshState(scheme, plan.seed, chain + 1));
  return { state, chains };
}

export function mostSteps({ steps }: SearchState): number {
  return Math.max(...steps);
}
