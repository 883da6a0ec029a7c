import type { MoveCounts } from "../../anneal/annealer.js";
import { type ChainState, freshState } from "../../anneal/chain-state.js";
import { MOVE_KINDS } from "../../anneal/moves/moves.js";
import type { LowerBound } from "../../bound/simple-bounds.js";
import type { Scheme } from "../../scheme/scheme.js";
import { Random } from "../../support/random.js";
import type { ExactLevel, OnLevel } from "../levels/level.js";
import type { Mark, Stay } from "../levels/stay.js";
import { type ChainPlan, tempers } from "../plan/plan.js";
import type { FirstParses } from "../start/first-parses.js";
import type { Start } from "../start/start.js";
import { createLadder, type Ladder } from "./ladder.js";
import type { Conflicts } from "./messages.js";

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

export function firstCheckpoint(parses: FirstParses, plan: ChainPlan, seconds: number, time: number): Checkpoint {
  const { name, level, best } = parses.start;
  const forChains = (value: number): number[] => new Array<number>(plan.chains).fill(value);
  const state: SearchState = {
    plan,
    steps: forChains(0),
    sizes: forChains(best.size),
    ladder: createLadder(plan.chains, tempers(plan)),
    temperatures: forChains(plan.hot),
    start: { name, size: best.size },
    lz77: parses.lz77 ?? 0,
    bound: parses.bound,
    best,
    level,
    stay: { began: { steps: 0, seconds: 0, size: best.size }, tokens: tokensAtFirst(level, plan), copiesToBeat: 0 },
    wasStuck: false,
    round: 0,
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
  return { state, chains: freshChains(best, plan.seed, plan.chains) };
}

/** Tokens choose the long copies of a kernel anew. Under a limit on the height they need hops of their own. */
export function tokensAtFirst(level: ExactLevel, { maxHeight, tokenHeight }: ChainPlan): Stay["tokens"] {
  return level.kind === "kernel" && (maxHeight === undefined || tokenHeight) ? "due" : "unpaid";
}

export function freshChains(scheme: Scheme, seed: number, count: number): ChainState[] {
  return Array.from({ length: count }, (_, chain) => freshState(scheme, seed, chain + 1));
}

export function beginStay(state: SearchState, tokens = state.stay.tokens): void {
  state.stay = { ...state.stay, began: markOf(state), tokens };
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
