import { usesPart } from "../anneal/moves/moves.js";
import { mostSteps, type SearchState } from "./state.js";

/** What the next round is like. */
export interface Round {
  /** For each chain; undefined if the round lasts `seconds` instead. */
  steps: number | undefined;
  seconds: number;
  /** Above 0 in a round that shakes the chains. */
  pinnedSteps: number;
  /** Whether a crossover follows. */
  crossing: boolean;
}

/** A budget is cut into this many rounds, unless they would be too short to pay for the exchange, or too long to watch. */
const ROUNDS = 200;
const ROUND_SECONDS = { least: 0.004, most: 0.5, perPhrase: 1e-6, fewest: 10 };
/** A shared chain ends each round with an audit of all its phrases. */
const SHARED_ROUND_SECONDS = { ...ROUND_SECONDS, least: 0.02, perPhrase: 1e-5, fewest: 4 };
const ROUND_STEPS = { least: 500, most: 100_000, perPhrase: 0.4, fewest: 10 };

/** At first the chains stay apart, for so many sweeps or so much of the budget: chains that differ have more to trade. */
const APART = { sweeps: 25, share: 0.3 };
/** Crossovers lie at least this many sweeps apart, and this share of the steps so far, since gains get rarer. */
const CROSSOVER_GAP = { sweeps: 1.2, share: 0.02 };

/** A sweep is a step for each phrase. A shake comes after PATIENCE without a gain, and has pins for the first PINNED of its SHAKE. */
const PATIENCE_SWEEPS = 150;
const PINNED_SWEEPS = 30;
const SHAKE_SWEEPS = 110;
/** A sweep counts as at least this many steps, since words of a few phrases have far more places for them. */
export const SHORTEST_SWEEP = 100;

/** The steps that a chain has left: by its budget, or else at the rate so far. */
export function stepsLeftOf(state: SearchState, stepBudget: number | undefined, secondsLeft: number): number {
  const done = mostSteps(state);
  return stepBudget === undefined ? (done / state.annealedSeconds) * secondsLeft : stepBudget - done;
}

export function nextRound(
  state: SearchState,
  stepBudget: number | undefined,
  secondsLeft: number,
  isShared = false,
): Round {
  const { plan, start, best } = state;
  const done = mostSteps(state);
  const sweep = Math.max(best.size, SHORTEST_SWEEP);
  const mayCross = plan.exchange === "both" || plan.exchange === "crossover";
  const stepsLeft = stepsLeftOf(state, stepBudget, secondsLeft);
  const isStale = (done - state.stepsAtBest) * Math.min(4, plan.chains) >= PATIENCE_SWEEPS * sweep;
  const mayShake = mayCross && !isShared && usesPart(plan, "shaking");
  if (isStale && mayShake && stepsLeft >= SHAKE_SWEEPS * sweep) {
    return { steps: SHAKE_SWEEPS * sweep, seconds: 0, pinnedSteps: PINNED_SWEEPS * sweep, crossing: true };
  }

  const length = (budget: number, { least, most, perPhrase, fewest }: typeof ROUND_STEPS): number =>
    Math.max(least, Math.min(most, budget / ROUNDS), Math.min(perPhrase * start.size, budget / fewest));
  const afterRound = done + done / Math.max(1, state.round);
  const hasParted = afterRound >= APART.sweeps * sweep || afterRound >= APART.share * (done + stepsLeft);
  const isDue =
    afterRound - state.stepsAtCrossover >= Math.max(CROSSOVER_GAP.sweeps * sweep, CROSSOVER_GAP.share * done);
  const crossing = mayCross && plan.chains > 1 && hasParted && isDue;
  if (stepBudget !== undefined) {
    return {
      steps: Math.min(Math.ceil(length(stepBudget, ROUND_STEPS)), stepsLeft),
      seconds: 0,
      pinnedSteps: 0,
      crossing,
    };
  }
  const seconds = Math.min(
    length(state.annealedSeconds + secondsLeft, isShared ? SHARED_ROUND_SECONDS : ROUND_SECONDS),
    secondsLeft,
  );
  return { steps: undefined, seconds, pinnedSteps: 0, crossing };
}
