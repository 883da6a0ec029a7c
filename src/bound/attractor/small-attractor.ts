import type { TextIndex } from "../../suffix/text-index.js";
import { Random } from "../../support/random.js";
import { buildCover, entriesOf } from "../hitting-set/cover.js";
import { mostOccurrences, type Proof, type ProofBudget, proofOf, relax } from "../hitting-set/prove.js";
import { allocateRelaxation } from "../hitting-set/relaxation.js";
import { CoverSearch } from "./local-search.js";

/** The share of the time that the relaxation may take. */
const RELAXING_SHARE = 0.5;
const BYTES_PER_ENTRY = 8;
const ENTRIES_PER_SECOND = 5e6;

export interface AttractorOutcome {
  /** For the terminated model, so one above the bound on an attractor. */
  proof: Proof;
  /** A hitting set of the substrings that fitted the budget; still to be checked. */
  positions: Int32Array | undefined;
}

/** Bounds the smallest attractor by the relaxation, rounds that, and improves the result by local search. */
export function smallAttractor(
  index: TextIndex,
  estimate: number,
  seed: number,
  budget: Required<ProofBudget>,
): AttractorOutcome {
  const { spent, shouldStop } = budget;
  const cover = buildCover(
    index,
    "terminated",
    { mostEach: index.length, mostInAll: mostOccurrences(budget), shouldStop },
    true,
  );
  const searchable = entriesOf(cover) <= Math.min(budget.bytes / BYTES_PER_ENTRY, budget.seconds * ENTRIES_PER_SECOND);
  const { weights, values } = relax(allocateRelaxation(cover, estimate), {
    ...budget,
    spent: () => spent() / (searchable ? RELAXING_SHARE : 1),
  });
  const proof = proofOf(index, "terminated", cover, weights);
  if (!searchable) return { proof, positions: undefined };
  const isOver = (): boolean => spent() >= 0.95 || shouldStop();
  return { proof, positions: new CoverSearch(cover, values).run(proof.size - 1, new Random(seed), isOver) };
}
