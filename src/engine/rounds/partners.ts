import { usesPart } from "../../anneal/moves/moves.js";
import type { Scheme } from "../../scheme/scheme.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import type { ChainReport, Partner } from "./messages.js";
import { mostSteps, type SearchState } from "./state.js";

/**
 * Each chain takes from the one 1, 2, 4, … places on, so that a gain reaches all of them in log(chains) crossovers.
 * Counts the crossover in `state`.
 */
export function choosePartners(state: SearchState, reports: ChainReport[]): Partner[] {
  const { plan } = state;
  const turn = state.crossovers++;
  state.stepsAtCrossover = mostSteps(state);
  const takes = usesPart(plan, "grafting") ? "runs" : "segments";
  // Grafts fit without it most of the time, and chains that stay different have more to trade.
  const isThorough = takes === "segments" || turn % THRESHOLDS.crossover.perThorough === 0;
  const distance = 2 ** (turn % Math.ceil(Math.log2(reports.length)));
  return reports.map((_, chain) => {
    const other = (chain + distance) % reports.length;
    return { scheme: reports[other].best as Scheme, takes, follows: isThorough && other < chain };
  });
}
