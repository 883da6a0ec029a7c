import type { Remainder } from "../plan/budget.js";
import { crosses } from "../plan/plan.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { mostSteps, type SearchState } from "./state.js";

/** What the next round is like. */
export interface Round {
  /** For each chain; undefined if the round lasts `seconds` instead. */
  steps: number | undefined;
  seconds: number;
  /** Whether a crossover follows. */
  crossing: boolean;
}

/** What the chains run on. */
export interface Circumstances {
  threadsPerChain: number;
  /** Whether an exact solver may have news at any moment, which reaches the chains only between rounds. */
  awaitsSolver: boolean;
}

export function nextRound(
  state: SearchState,
  left: Remainder,
  { threadsPerChain, awaitsSolver }: Circumstances,
): Round {
  const { rounds, crossover, sparse } = THRESHOLDS;
  const { plan, start, best, annealedSeconds, trial } = state;
  const done = mostSteps(state);
  const stepsIn = (effort: number): number => (left.unit === "steps" ? effort : (done / annealedSeconds) * effort);
  const stepsLeft = stepsIn(left.effort);
  const phrases = Math.max(best.size, sparse.leastPhrases);
  const isFinishing = crosses(plan) && stepsLeft < crossover.finishShare * (done + stepsLeft);
  const apart = Math.min(
    crossover[trial?.level.kind === "tokens" ? "apartOnTokens" : "apartPerPhrase"] * phrases,
    crossover.apartShare * (done + stepsLeft),
  );
  const gap =
    Math.max(crossover.gapPerPhrase * phrases, crossover.gapShare * done) / (isFinishing ? crossover.finishHaste : 1);
  const crossesAfter = (steps: number): boolean =>
    crosses(plan) && done + steps >= apart && done + steps - state.stepsAtCrossover >= gap;
  const length = (whole: number, { least, most, perPhrase, fewest }: typeof rounds.steps): number =>
    Math.max(least, Math.min(most, whole / rounds.count), Math.min(perPhrase * start.size, whole / fewest));

  if (left.unit === "steps") {
    const steps = Math.min(Math.ceil(length(done + stepsLeft, rounds.steps)), stepsLeft);
    return { steps, seconds: 0, crossing: crossesAfter(steps) };
  }
  const perPhrase = Math.max(rounds.shared.perPhrase, rounds.shared.perPhraseAndThread / Math.ceil(threadsPerChain));
  const limits = threadsPerChain > 1 ? { ...rounds.seconds, ...rounds.shared, perPhrase } : rounds.seconds;
  const plain = length(annealedSeconds + left.seconds, limits);
  const grown = Math.max(limits.least, rounds.stretchShare * annealedSeconds);
  let seconds = Math.max(plain, Math.min(grown, rounds.mostStretch * plain, limits.most));
  if (isFinishing) seconds = plain;
  if (awaitsSolver) seconds = Math.min(plain, grown);
  if (trial !== undefined && trial.level !== state.level)
    seconds = Math.min(seconds, rounds.mostOnTrial * left.seconds);
  seconds = Math.min(seconds, left.seconds);
  return { steps: undefined, seconds, crossing: crossesAfter(stepsIn(seconds)) };
}
