import { usesPart } from "../../anneal/moves/moves.js";
import type { Scheme } from "../../scheme/scheme.js";
import { crosses } from "../plan/plan.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import type { ChainReport, Partner } from "./messages.js";
import { mostSteps, type SearchState } from "./state.js";

/** When the chains take from each other's schemes, and from whose. */

/** Whether they cross after the next round. `progress` is the share of the budget that is spent by then. */
export function isCrossoverDue(state: SearchState, progress: number): boolean {
  const gap = THRESHOLDS.chains.changedPerPhrase * Math.max(state.best.size, THRESHOLDS.phrases.sparse);
  // On tokens they stay too briefly to be kept apart.
  const isApart = progress < THRESHOLDS.chains.apartShare && state.trial?.level.kind !== "tokens";
  return crosses(state.plan) && !isApart && mostSteps(state) - state.stepsAtCrossover >= gap;
}

/**
 * Each chain takes from the one 1, 2, 4, … places on, so that a gain reaches all of them in log(chains) crossovers.
 * Counts the crossover in `state`.
 */
export function choosePartners(state: SearchState, reports: ChainReport[]): Partner[] {
  const turn = state.crossovers++;
  state.stepsAtCrossover = mostSteps(state);
  const takes = usesPart(state.plan, "grafting") ? "runs" : "segments";
  const distance = 2 ** (turn % Math.ceil(Math.log2(reports.length)));
  return reports.map((_, chain) => {
    const other = (chain + distance) % reports.length;
    return { scheme: reports[other].best as Scheme, takes, follows: other < chain };
  });
}
