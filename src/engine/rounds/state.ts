import type { MoveCounts } from "../../anneal/annealer.js";
import { type ChainState, freshState } from "../../anneal/chain.js";
import { MOVE_KINDS } from "../../anneal/moves/moves.js";
import type { LowerBound } from "../../bound/simple-bounds.js";
import type { KernelTables } from "../../kernel/kernel-index.js";
import type { Scheme } from "../../scheme/scheme.js";
import { Random } from "../../support/random.js";
import type { Workload } from "../plan/memory.js";
import type { ChainPlan } from "../plan/plan.js";
import { tempers } from "../plan/plan.js";
import type { FirstParses, Start } from "../text/first-parses.js";
import { createLadder, type Ladder } from "./ladder.js";

/** What it has cost that threads share a chain. */
export interface Conflicts {
  /** Steps that were given up because another thread had a phrase. */
  conflicts: number;
  /** Phrases that failed an audit, and were linked or parsed again. */
  mended: number;
}

/** What the coordinator knows between two rounds. */
export interface SearchState {
  plan: ChainPlan;
  start: { name: Start["name"]; size: number };
  /** The size of LZ77; 0 while that of a kernel is being worked out. */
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
  races: Conflicts;
}

/** All that is needed to go on with a search. */
export interface Checkpoint {
  state: SearchState;
  chains: ChainState[];
}

export function firstCheckpoint(
  { kernel, lz77 = 0, bound }: FirstParses,
  { plan, starts }: { plan: ChainPlan; starts: Start[] },
  seconds: number,
): Checkpoint {
  const [{ name, scheme: best }] = starts;
  const forChains = (value: number): number[] => new Array<number>(plan.chains).fill(value);
  const state: SearchState = {
    plan,
    start: { name, size: best.size },
    lz77,
    bound,
    best,
    kernel,
    wasStuck: false,
    round: 0,
    steps: forChains(0),
    sizes: starts.map(({ scheme }) => scheme.size),
    stepsAtCrossover: 0,
    stepsAtGrowth: 0,
    crossovers: 0,
    seconds,
    annealedSeconds: 0,
    secondsToBest: seconds,
    ladder: createLadder(plan.chains, tempers(plan)),
    temperatures: forChains(plan.hot),
    random: [...new Random(plan.seed, 0).state],
    races: { conflicts: 0, mended: 0 },
    tally: { proposed: MOVE_KINDS.map(() => 0), accepted: MOVE_KINDS.map(() => 0) },
  };
  const chains = starts.map(({ scheme }, chain) => freshState(scheme, plan.seed, chain + 1));
  return { state, chains };
}

export function mostSteps({ steps }: Pick<SearchState, "steps">): number {
  return Math.max(...steps);
}

/** A copy that later rounds leave as it is. Schemes and kernels never change, and are shared with it. */
export function snapshotOf({ best, kernel, ...rest }: SearchState): SearchState {
  return { ...structuredClone(rest), best, kernel };
}

export function workloadOf({ best, kernel }: Pick<SearchState, "best" | "kernel">): Workload {
  return { length: best.length, size: best.size, shape: kernel?.shape };
}
