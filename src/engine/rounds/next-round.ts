import { crosses } from "../plan/plan.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import type { SearchState } from "./state.js";
import { mostSteps } from "./state.js";

/** What the next round is like. */
export interface Round {
  /** For each chain; undefined if the round lasts `seconds` instead. */
  steps: number | undefined;
  seconds: number;
  /** Whether a crossover follows. */
  crossing: boolean;
}

/** What is left of a search, and what it runs on. */
export interface Budget {
  /** In all; undefined in a timed search. */
  steps: number | undefined;
  secondsLeft: number;
  threadsPerChain: number;
  /** Whether an exact solver may have news at any moment, which reaches the chains only between rounds. */
  awaitsSolver: boolean;
}

/** The steps that a chain has left: by its budget, or else at the rate so far. */
function stepsLeftOf(state: SearchState, { steps, secondsLeft }: Pick<Budget, "steps" | "secondsLeft">): number {
  const done = mostSteps(state);
  return steps === undefined ? (done / state.annealedSeconds) * secondsLeft : steps - done;
}

export function nextRound(state: SearchState, budget: Budget): Round {
  const { rounds, crossover, word } = THRESHOLDS;
  const { plan, start, best, annealedSeconds } = state;
  const done = mostSteps(state);
  const stepsLeft = stepsLeftOf(state, budget);
  const phrases = Math.max(best.size, word.leastPhrases);
  const isFinishing = crosses(plan) && stepsLeft < crossover.finishShare * (done + stepsLeft);
  const apart = Math.min(
    crossover[state.coarse ? "apartOnTokens" : "apartPerPhrase"] * phrases,
    crossover.apartShare * (done + stepsLeft),
  );
  const gap =
    Math.max(crossover.gapPerPhrase * phrases, crossover.gapShare * done) / (isFinishing ? crossover.finishHaste : 1);
  const crossesAfter = (steps: number): boolean =>
    crosses(plan) && done + steps >= apart && done + steps - state.stepsAtCrossover >= gap;
  const length = (whole: number, { least, most, perPhrase, fewest }: typeof rounds.steps): number =>
    Math.max(least, Math.min(most, whole / rounds.count), Math.min(perPhrase * start.size, whole / fewest));

  if (budget.steps !== undefined) {
    const steps = Math.min(Math.ceil(length(budget.steps, rounds.steps)), stepsLeft);
    return { steps, seconds: 0, crossing: crossesAfter(steps) };
  }
  const { secondsLeft, threadsPerChain, awaitsSolver } = budget;
  const perPhrase = Math.max(rounds.shared.perPhrase, rounds.shared.perPhraseAndThread / Math.ceil(threadsPerChain));
  const limits = threadsPerChain > 1 ? { ...rounds.seconds, ...rounds.shared, perPhrase } : rounds.seconds;
  const plain = length(annealedSeconds + secondsLeft, limits);
  const grown = Math.max(limits.least, rounds.stretchShare * annealedSeconds);
  let seconds = Math.max(plain, Math.min(grown, rounds.mostStretch * plain, limits.most));
  if (isFinishing) seconds = plain;
  if (awaitsSolver) seconds = Math.min(plain, grown);
  if (state.coarse !== undefined) seconds = Math.min(seconds, rounds.mostOnTokens * secondsLeft);
  seconds = Math.min(seconds, secondsLeft);
  return {
    steps: undefined,
    seconds,
    crossing: crossesAfter(stepsLeftOf(state, { steps: undefined, secondsLeft: seconds })),
  };
}
