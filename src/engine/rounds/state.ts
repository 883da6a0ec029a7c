import type { MoveCounts } from "../../anneal/annealer.js";
import { type ChainState, freshState } from "../../anneal/chain-state.js";
import { MOVE_KINDS } from "../../anneal/moves/moves.js";
import type { LowerBound } from "../../bound/simple-bounds.js";
import { Random } from "../../support/random.js";
import type { ExactLevel, OnLevel } from "../levels/level.js";
import type { Mark, Stay } from "../levels/stay.js";
import { type ChainPlan, tempers } from "../plan/plan.js";
import type { FirstParses } from "../start/first-parses.js";
import type { Start } from "../start/start.js";
import { createLadder, type Ladder } from "./ladder.js";

/** What it has cost that threads share a chain. */
export interface Conflicts {
  /** Steps that were given up because another thread had a phrase. */
  conflicts: number;
  /** Phrases that failed an audit, and were linked or parsed again. */
  mended: number;
}

/** What the coordinator knows between two rounds. `best` stands for a scheme of the text that meets the goal. */
export interface SearchState extends OnLevel<ExactLevel> {
  plan: ChainPlan;
  start: { name: Start["name"]; size: number };
  /** The size of LZ77; 0 while that is being worked out from a kernel. */
  lz77: number;
  bound: LowerBound;
  /**
   * What the chains have, while that cannot be the best scheme: it is on tokens, or still larger on a new kernel, or its
   * height has yet to be checked.
   */
  trial?: OnLevel;
  stay: Stay;
  /** Whether a chain has met the condition of Theorem 1 with the paper's moves. */
  wasStuck: boolean;
  round: number;
  /** By chain. */
  steps: number[];
  sizes: number[];
  stepsAtCrossover: number;
  crossovers: number;
  /** Since the search began; of those, spent in rounds; and when the best scheme was found. */
  seconds: number;
  annealedSeconds: number;
  secondsToBest: number;
  /** The seconds that the search set out to take, unless only its steps bound it. */
  time?: number;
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
  { lz77 = 0, bound }: FirstParses,
  { plan, starts }: { plan: ChainPlan; starts: Start[] },
  { seconds, time, triesTokens }: { seconds: number; time: number; triesTokens: boolean },
): Checkpoint {
  const [{ name, level, best }] = starts;
  const began = { steps: 0, seconds: 0, size: best.size };
  const state: SearchState = {
    ...chainsOf(plan, best.size),
    start: { name, size: best.size },
    lz77,
    bound,
    best,
    level,
    stay: { began, reviewed: began, tokens: triesTokens ? "due" : "unpaid", copiesToBeat: 0 },
    wasStuck: false,
    round: 0,
    sizes: starts.map((start) => start.best.size),
    stepsAtCrossover: 0,
    crossovers: 0,
    seconds,
    annealedSeconds: 0,
    secondsToBest: seconds,
    time: Number.isFinite(time) ? time : undefined,
    random: [...new Random(plan.seed, 0).state],
    races: { conflicts: 0, mended: 0 },
    tally: { proposed: MOVE_KINDS.map(() => 0), accepted: MOVE_KINDS.map(() => 0) },
  };
  const chains = starts.map((start, chain) => freshState(start.best, plan.seed, chain + 1));
  return { state, chains };
}

/** The parts of a state that have an entry for each chain, for chains that begin alike. */
export function chainsOf(
  plan: ChainPlan,
  size: number,
): Pick<SearchState, "plan" | "steps" | "sizes" | "ladder" | "temperatures"> {
  const forChains = (value: number): number[] => new Array<number>(plan.chains).fill(value);
  const ladder = createLadder(plan.chains, tempers(plan));
  return { plan, steps: forChains(0), sizes: forChains(size), ladder, temperatures: forChains(plan.hot) };
}

/** Draws from the coordinator's random stream, which the state keeps. */
export function withRandom<Result>(state: Pick<SearchState, "random">, draw: (random: Random) => Result): Result {
  const random = new Random(0);
  random.state.set(state.random);
  const result = draw(random);
  state.random = [...random.state];
  return result;
}

export function mostSteps({ steps }: Pick<SearchState, "steps">): number {
  return Math.max(...steps);
}

/** The level that the chains are on, and their best scheme there. */
export function ofChains(state: Pick<SearchState, "level" | "best" | "trial">): OnLevel {
  return state.trial ?? state;
}

export function markOf(state: SearchState): Mark {
  return { steps: mostSteps(state), seconds: state.annealedSeconds, size: ofChains(state).best.size };
}

/** A copy that later rounds leave as it is. Schemes and levels never change, and are shared with it. */
export function snapshotOf({ best, level, trial, ...rest }: SearchState): SearchState {
  return { ...structuredClone(rest), best, level, trial };
}
