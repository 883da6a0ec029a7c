import { usesPart } from "../anneal/moves/moves.js";
import type { Scheme } from "../scheme/scheme.js";
import type { ChainReport, Partner } from "./round-task.js";
import { mostSteps, type SearchState } from "./state.js";

/** Taking whole segments brings gains that no graft can, but mostly fails, so only one crossover in so many tries it. */
const CROSSOVERS_PER_SEGMENTS = 3;

/**
 * Each chain takes from the one 1, 2, 4, … places on, so that a gain reaches all of them in log(chains) crossovers.
 * Counts the crossover in `state`.
 */
export function choosePartners(state: SearchState, reports: ChainReport[]): Partner[] {
  const { plan } = state;
  const turn = state.crossovers++;
  state.stepsAtCrossover = mostSteps(state);
  const grafts = usesPart(plan, "grafting");
  const distance = 2 ** (turn % Math.ceil(Math.log2(reports.length)));
  return reports.map((_, chain) => {
    const other = (chain + distance) % reports.length;
    const scheme = reports[other].best as Scheme;
    if (grafts && turn % CROSSOVERS_PER_SEGMENTS !== 0) return { scheme, segments: "none", grafts };
    return { scheme, segments: other < chain ? "ties" : "gains", grafts };
  });
}
