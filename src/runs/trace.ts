import { mostSteps, type SearchState } from "../engine/rounds/state.js";
import type { Format } from "../io/versioned-json.js";

export const TRACE_FORMAT: Format = { format: "bimacro-trace", version: 1 };

/** The state of a search after a round: one line of trace.jsonl, from which a report draws its charts. */
export interface TracePoint {
  seconds: number;
  steps: number;
  best: number;
  lowerBound: number;
  lz77: number;
  /** By chain. */
  sizes: number[];
  temperatures: number[];
}

/** Points are at least 1 / RESOLUTION of the time so far apart, so a trace grows with the logarithm of the time. */
const RESOLUTION = 100;

export function isWorthTracing(state: SearchState, last: TracePoint | undefined): boolean {
  return last === undefined || state.seconds - last.seconds >= state.annealedSeconds / RESOLUTION;
}

export function tracePoint(state: SearchState): TracePoint {
  const rungs = state.ladder.chains;
  return {
    seconds: Number(state.seconds.toFixed(4)),
    steps: mostSteps(state),
    best: state.best.size,
    lowerBound: state.bound.size,
    lz77: state.lz77,
    // Sizes in tokens cannot be compared with the others.
    sizes: state.sizes.map((size) => (state.trial?.level.kind !== "tokens" ? size : state.best.size)),
    temperatures: state.sizes.map((_, chain) => Number(state.temperatures[rungs.indexOf(chain)].toFixed(4))),
  };
}
