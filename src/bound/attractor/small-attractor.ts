import type { IndexBuffers } from "../../suffix/text-index.js";
import { Random } from "../../support/random.js";
import type { ShouldStop } from "../../support/stop.js";
import { MOST_OCCURRENCES, MOST_SUBSTRINGS } from "../certificate.js";
import { takeCensus } from "../hitting-set/census.js";
import { entriesOf } from "../hitting-set/cover.js";
import { alone } from "../hitting-set/jobs.js";
import type { ProblemSpec, Proof } from "../hitting-set/problem.js";
import { Problem } from "../hitting-set/problem.js";
import { CoverSearch } from "./local-search.js";

/** The share of the time that the relaxation may take: before a local search, and without one. */
const RELAXING_SHARE = { searched: 0.45, alone: 0.75 };
const PER_ENTRY = { bytes: 8, seconds: 0.2e-6 };
const PER_OCCURRENCE = { bytes: 48, seconds: 1e-6 };

export interface AttractorTask {
  index: IndexBuffers;
  /** A bound that is known already. */
  estimate: number;
  seed: number;
  /** It keeps to these by leaving out the most frequent substrings. */
  seconds: number;
  bytes: number;
}

export interface AttractorOutcome {
  /** For the terminated model, so one above the bound on an attractor. */
  proof: Proof;
  /** A hitting set of the substrings that fitted the budget; still to be checked. */
  positions: Int32Array | undefined;
}

/** An attractor's problem, with as many of the rarest substrings as have at most so many occurrences in all, and at least the unique ones. */
export function attractorProblem(index: IndexBuffers, occurrences: number): ProblemSpec {
  const length = index.text.length;
  const all = { index, model: "terminated", mostOccurrences: length, longest: length } as const;
  const size = takeCensus(all).findLast(
    (each) => each.occurrences <= Math.min(occurrences, MOST_OCCURRENCES) && each.rows <= MOST_SUBSTRINGS,
  );
  return { ...all, mostOccurrences: size?.mostOccurrences ?? 1 };
}

/** Bounds the smallest attractor by the relaxation, rounds that, and improves the result by local search. `spent` is a share of the time. */
export async function smallAttractor(
  { index, estimate, seed, seconds, bytes }: AttractorTask,
  spent: () => number,
  shouldStop: ShouldStop,
): Promise<AttractorOutcome> {
  const affordable = (each: typeof PER_ENTRY): number => Math.min(bytes / each.bytes, seconds / each.seconds);
  const problem = await Problem.build(alone(shouldStop), attractorProblem(index, affordable(PER_OCCURRENCE)), estimate);
  const { cover, anchor } = problem.relaxation;
  const searchable = entriesOf(cover) <= affordable(PER_ENTRY);
  const proof = await problem.solve(() => spent() >= RELAXING_SHARE[searchable ? "searched" : "alone"]);
  if (!searchable) return { proof, positions: undefined };
  const isOver = (): boolean => spent() >= 0.95 || shouldStop();
  return { proof, positions: new CoverSearch(cover, anchor).run(proof.size - 1, new Random(seed), isOver) };
}
