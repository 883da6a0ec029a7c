import { crosses } from "./plan.js";
import { LONGEST_SOLVED } from "./prover.js";
import { mostSteps, type SearchState } from "./state.js";

/** What the next round is like. */
export interface Round {
  /** For each chain; undefined if the round lasts `seconds` instead. */
  steps: number | undefined;
  seconds: number;
  /** Whether a crossover follows. */
  crossing: boolean;
}

/** A budget is cut into this many rounds, unless they would be too short to pay for the exchange, or too long to watch. */
const ROUNDS = 200;
const ROUND_SECONDS = { least: 0.004, most: 0.5, perPhrase: 1e-6, fewest: 10 };
const ROUND_STEPS = { least: 500, most: 100_000, perPhrase: 0.4, fewest: 10 };
/** Threads idle for some milliseconds between rounds. So timed rounds grow to this share of the time so far, and by at most this factor. */
const STRETCH = { share: 0.25, most: 4 };

/** At first the chains stay apart, for so many sweeps or so much of the budget: chains that differ have more to trade. */
const APART = { sweeps: 200, share: 0.55 };
/** Crossovers lie at least this many sweeps apart, and this share of the steps so far, since gains get rarer. */
const CROSSOVER_GAP = { sweeps: 1.2, share: 0.02 };
/** In the last share of the budget they come so many times as often: only what one chain has collected counts. */
const FINISH = { share: 0.1, haste: 4 };

/** A sweep is a step for each phrase, and at least this many, since words of a few phrases have far more places for them. */
export const SHORTEST_SWEEP = 100;

/** A shared chain ends each round with an audit of all its phrases, which takes longer the fewer threads it has. */
function sharedRoundSeconds(threadsPerChain: number): typeof ROUND_SECONDS {
  return { ...ROUND_SECONDS, least: 0.02, perPhrase: Math.max(1e-5, 4e-5 / threadsPerChain), fewest: 4 };
}

/** The steps that a chain has left: by its budget, or else at the rate so far. */
export function stepsLeftOf(state: SearchState, stepBudget: number | undefined, secondsLeft: number): number {
  const done = mostSteps(state);
  return stepBudget === undefined ? (done / state.annealedSeconds) * secondsLeft : stepBudget - done;
}

export function nextRound(
  state: SearchState,
  stepBudget: number | undefined,
  secondsLeft: number,
  threadsPerChain = 1,
): Round {
  const { plan, start, best, annealedSeconds } = state;
  const done = mostSteps(state);
  const stepsLeft = stepsLeftOf(state, stepBudget, secondsLeft);
  const mayCross = crosses(plan);
  const sweep = Math.max(best.size, SHORTEST_SWEEP);
  const isFinishing = mayCross && stepsLeft < FINISH.share * (done + stepsLeft);
  const gap = Math.max(CROSSOVER_GAP.sweeps * sweep, CROSSOVER_GAP.share * done) / (isFinishing ? FINISH.haste : 1);
  const crossesAfter = (steps: number): boolean =>
    mayCross &&
    done + steps >= Math.min(APART.sweeps * sweep, APART.share * (done + stepsLeft)) &&
    done + steps - state.stepsAtCrossover >= gap;
  const length = (budget: number, { least, most, perPhrase, fewest }: typeof ROUND_STEPS): number =>
    Math.max(least, Math.min(most, budget / ROUNDS), Math.min(perPhrase * start.size, budget / fewest));

  if (stepBudget !== undefined) {
    const steps = Math.min(Math.ceil(length(stepBudget, ROUND_STEPS)), stepsLeft);
    return { steps, seconds: 0, crossing: crossesAfter(steps) };
  }
  const plain = length(
    annealedSeconds + secondsLeft,
    threadsPerChain > 1 ? sharedRoundSeconds(Math.ceil(threadsPerChain)) : ROUND_SECONDS,
  );
  const stretched = Math.min(STRETCH.share * annealedSeconds, STRETCH.most * plain, ROUND_SECONDS.most);
  // What the exact solver finds reaches the chains only between rounds.
  const staysShort = isFinishing || best.length <= LONGEST_SOLVED;
  const seconds = Math.min(staysShort ? plain : Math.max(plain, stretched), secondsLeft);
  return { steps: undefined, seconds, crossing: crossesAfter(stepsLeftOf(state, undefined, seconds)) };
}
