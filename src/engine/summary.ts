import { MOVE_KINDS } from "../anneal/moves/moves.js";
import { pairsAreUnique } from "../bound/simple-bounds.js";
import type { Scheme } from "../scheme/scheme.js";
import { TextIndex } from "../suffix/text-index.js";
import { formatSeconds, plural } from "../support/wording.js";
import type { Planner } from "./plan/planner.js";
import type { SearchResult, StopReason } from "./result.js";
import { mostSteps, type SearchState } from "./rounds/state.js";
import type { IndexedText } from "./text/indexed-text.js";
import { now } from "./threads/clock.js";
import type { Timeline } from "./threads/timeline.js";

export interface Outcome {
  text: IndexedText;
  planner: Planner;
  timeline: Timeline;
  /** When this part of the search began, and when all of it did, on the clock of `now`. */
  resumed: number;
  began: number;
  /** Validated, and of the whole text. */
  scheme: Scheme;
  height: number | null;
  state: SearchState;
  /** Those that it was resumed with. */
  stepsBefore: number;
  stop: StopReason;
  warnings: string[];
}

/** A search is on time if it ends within a second of it, or 5%. Writing the result takes the rest of that. */
const LATE = { seconds: 0.8, share: 0.04 };

export function resultOf(outcome: Outcome): SearchResult {
  const { text, planner, timeline, scheme, state, stop } = outcome;
  const { plan, bound, ladder, tally, level } = state;
  const rounded = (value: number): number => Number(value.toFixed(4));
  const isIndexed = level.kind === "whole" && level.isBuilt;
  return {
    kind: "search",
    run: null,
    model: scheme.model,
    length: scheme.length,
    size: scheme.size,
    height: outcome.height,
    maxHeight: planner.settings.maxHeight ?? null,
    lowerBound: bound.size,
    boundMethod: bound.method,
    optimal: scheme.size <= bound.size,
    twoApproximation: isIndexed
      ? state.wasStuck || pairsAreUnique(new TextIndex(text.whole.buffers), scheme)
      : scheme.size <= 2 * bound.size,
    z: state.lz77,
    lz77: state.lz77,
    start: state.start,
    kernel: level.kind === "kernel" ? { length: level.length, margin: level.shape.margin } : null,
    seed: plan.seed,
    chains: plan.chains,
    threads: planner.chains.threadsFor(plan.chains),
    hot: plan.hot,
    cold: plan.cold,
    steps: mostSteps(state),
    totalSteps: state.steps.reduce((sum, steps) => sum + steps),
    seconds: rounded(now() - outcome.began),
    secondsToBest: rounded(state.secondsToBest),
    stop,
    ladder: {
      temperatures: state.temperatures.map(rounded),
      swapRates: ladder.swaps.map((swaps, rung) => rounded(swaps / Math.max(1, ladder.attempts[rung]))),
      roundTrips: ladder.roundTrips,
    },
    moves: MOVE_KINDS.map((kind, at) => ({ kind, proposed: tally.proposed[at], accepted: tally.accepted[at] })),
    races: state.races,
    plan: { ...planner.choices, seconds: timeline.seconds() },
    warnings: [...aboutTime(outcome), ...planner.warnings, ...outcome.warnings],
    scheme,
  };
}

function aboutTime({ planner: { seconds: time }, resumed, state, stepsBefore, stop }: Outcome): string[] {
  const taken = now() - resumed;
  const isLate = taken - time > Math.max(LATE.seconds, LATE.share * time);
  const late = `the search took ${formatSeconds(taken)} in place of ${formatSeconds(time)}`;
  if (mostSteps(state) === stepsBefore && stop === "steps" && stepsBefore > 0)
    return [`no step was taken, since the run has had ${plural(stepsBefore, "step")} already; --steps counts them all`];
  if (mostSteps(state) === stepsBefore && stop === "time") {
    const idle =
      stepsBefore > 0
        ? "building the index again took all the time, so no step was taken"
        : "the index and the first parse took all the time, so the result is that parse";
    return [isLate ? `${idle}; ${late}` : idle];
  }
  return isLate ? [`${late}, since reading, one parse, LZ77 and validating are never cut short`] : [];
}
