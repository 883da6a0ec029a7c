import type { BoundMethod } from "../bound/simple-bounds.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { BimacroError } from "../support/errors.js";
import type { SearchPlan } from "./plan/plan.js";
import type { Conflicts } from "./rounds/messages.js";

export type StopReason = "time" | "steps" | "target" | "optimal" | "stuck" | "interrupted";

export interface SearchSummary {
  kind: "search";
  /** The run's id, if it is kept in a runs folder. */
  run: string | null;
  model: Model;
  length: number;
  size: number;
  /** The most hops from a position to its explicit symbol, and the limit on that. Both are null in a search without a limit. */
  height: number | null;
  maxHeight: number | null;
  /** No scheme of the text has fewer phrases. */
  lowerBound: number;
  boundMethod: BoundMethod;
  optimal: boolean;
  /** Whether `size` is at most twice the optimum: by Theorem 1 of Russo et al. or, on a kernel, by the bound. */
  twoApproximation: boolean;
  /** The size of the LZ77 parse in the same model, under both its names. */
  z: number;
  lz77: number;
  start: { name: string; size: number };
  /** The kernel that the search ended on, with the symbols that it keeps at each end of a long copy; null for the whole text. */
  kernel: { length: number; margin: number } | null;
  seed: number;
  chains: number;
  /** More than `chains` if threads shared a chain. */
  threads: number;
  hot: number;
  cold: number;
  /** Of the chain that took the most, and of all chains. */
  steps: number;
  totalSteps: number;
  seconds: number;
  secondsToBest: number;
  stop: StopReason;
  /** The last temperatures from the coldest rung up, and the share of swaps made between each two. */
  ladder: { temperatures: number[]; swapRates: number[]; roundTrips: number };
  moves: { kind: string; proposed: number; accepted: number }[];
  /** What it has cost that threads shared a chain. */
  races: Conflicts;
  plan: SearchPlan;
  warnings: string[];
}

export interface SearchResult extends SearchSummary {
  /** The best scheme ever seen, checked against the text. */
  scheme: Scheme;
}

/** A search failed after it had a scheme. `result` holds the best one up to then. */
export class SearchError extends BimacroError {
  override readonly name: string = "SearchError";
  readonly result: SearchResult;

  constructor(cause: BimacroError, result: SearchResult) {
    super(cause.code, cause.message, { cause });
    this.result = result;
  }
}

export function summaryOf({ scheme: _, ...summary }: SearchResult): SearchSummary {
  return summary;
}
