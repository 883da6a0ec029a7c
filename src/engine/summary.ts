import { MOVE_KINDS } from "../anneal/moves/moves.js";
import { pairsAreUnique } from "../bound/simple-bounds.js";
import { TextIndex } from "../suffix/text-index.js";
import { sum } from "../support/statistics.js";
import { formatSeconds, plural } from "../support/wording.js";
import { threadsFor } from "./plan/chains.js";
import type { SearchResult, StopReason } from "./result.js";
import type { Search } from "./rounds/search.js";
import { mostSteps, type SearchState } from "./rounds/state.js";
import type { Validated } from "./text/validation.js";
import { now } from "./threads/clock.js";

/** The validated scheme, why the rounds have stopped, and the steps that the search was resumed with. */
type Ending = Validated & { stop: StopReason; stepsBefore: number };

/** A search is on time if it ends within a second of it, or 5%. Writing the result takes the rest of that. */
const LATE = { seconds: 0.8, share: 0.04 };

export function resultOf(search: Search, state: SearchState, { scheme, height, ...ending }: Ending): SearchResult {
  const { planner, timeline, began } = search;
  const { plan, bound, ladder, tally, level } = state;
  const rounded = (value: number): number => Number(value.toFixed(4));
  const index = level.kind === "whole" && level.built;
  const stop = scheme.size <= bound.size && ending.stop !== "target" ? "optimal" : ending.stop;
  return {
    kind: "search",
    run: null,
    model: scheme.model,
    length: scheme.length,
    size: scheme.size,
    height,
    maxHeight: planner.settings.maxHeight ?? null,
    lowerBound: bound.size,
    boundMethod: bound.method,
    optimal: scheme.size <= bound.size,
    twoApproximation: index
      ? state.wasStuck || pairsAreUnique(new TextIndex(index), scheme)
      : scheme.size <= 2 * bound.size,
    z: state.lz77,
    lz77: state.lz77,
    start: state.start,
    kernel: level.kind === "kernel" ? { length: level.length, margin: level.shape.margin } : null,
    seed: plan.seed,
    chains: plan.chains,
    threads: threadsFor(planner, plan.chains),
    hot: plan.hot,
    cold: plan.cold,
    steps: mostSteps(state),
    totalSteps: sum(state.steps),
    seconds: rounded(now() - began),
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
    warnings: [...aboutTime(search, state, stop, ending.stepsBefore), ...planner.warnings],
    scheme,
  };
}

function aboutTime(search: Search, state: SearchState, stop: StopReason, stepsBefore: number): string[] {
  const time = search.planner.seconds;
  const taken = now() - search.resumed;
  const isLate = taken - time > Math.max(LATE.seconds, LATE.share * time);
  const late = `the search took ${formatSeconds(taken)} in place of ${formatSeconds(time)}`;
  if (mostSteps(state) === stepsBefore && stop === "steps" && stepsBefore > 0)
    return [`no step was taken, since the run has had ${plural(stepsBefore, "step")} already; --steps counts them all`];
  if (mostSteps(state) === stepsBefore && stop === "time") {
    const cause = stepsBefore > 0 ? "building the index again" : "the index and the first parse";
    const idle = `${cause} took all the time, so ${stepsBefore > 0 ? "no step was taken" : "the result is that parse"}`;
    return [isLate ? `${idle}; ${late}` : idle];
  }
  return isLate ? [`${late}, since reading, one parse, LZ77 and validating are never cut short`] : [];
}
