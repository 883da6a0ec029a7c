import type { Remainder } from "../plan/budget.js";
import { SECONDS } from "../plan/costs.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { markOf, type SearchState } from "./state.js";

/** The length of the next round in the budget's unit. `isShared` says whether several threads work on each chain. */
export function roundLength(state: SearchState, { unit, effort }: Remainder, isShared: boolean): number {
  const { count, fewest, leastSteps, mostSteps, perPhrase } = THRESHOLDS.rounds;
  const [spent, step] = [markOf(state)[unit], unit === "steps" ? 1 : SECONDS.step.cached];
  // Timed rounds begin short and double, since a proof that soon ends the search is heard only between them.
  const usual = Math.min(mostSteps * step, (spent + effort) / count, unit === "steps" ? effort : spent);
  const exchange = perPhrase[isShared ? "shared" : "own"] * state.start.size * step;
  const forExchange = Math.min(exchange, (spent + effort) / fewest);
  return Math.min(effort, step * Math.ceil(Math.max(leastSteps * step, usual, forExchange) / step));
}
