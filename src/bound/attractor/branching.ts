import type { IndexBuffers } from "../../suffix/text-index.js";
import { NEVER_STOP } from "../../support/stop.js";
import { entriesOf, forEachColumn } from "../hitting-set/cover.js";
import { alone } from "../hitting-set/jobs.js";
import { buildCover } from "../hitting-set/problem.js";
import { IntegerProgram } from "../integer-program.js";
import { attractorProblem } from "./small-attractor.js";

/** Beyond these HiGHS does not get past its first relaxation in any useful time. */
const LONGEST_FOR_BRANCHING = 50_000;
const MOST_ENTRIES = 3_000_000;
const MOST_OCCURRENCES = 1_000_000;

export interface BranchingOutcome {
  /** A lower bound on the phrases of a terminated scheme: one above that on an attractor. */
  size: number;
  /** The best hitting set that was found, if any. */
  positions: Int32Array | undefined;
}

/** The smallest attractor as an integer program. Undefined if it is too large, or HiGHS ends without a bound. */
export async function branch(index: IndexBuffers, secondsLeft: () => number): Promise<BranchingOutcome | undefined> {
  const length = index.text.length;
  if (length <= 1 || length > LONGEST_FOR_BRANCHING) return undefined;
  const cover = await buildCover(alone(NEVER_STOP), attractorProblem(index, MOST_OCCURRENCES), true);
  if (entriesOf(cover) > MOST_ENTRIES) return undefined;
  const program = new IntegerProgram();
  const columns = Int32Array.from({ length: cover.columns }, () => program.addColumn(1));
  for (let row = 0; row < cover.rows; row++) {
    forEachColumn(cover, row, (column) => program.put(column, 1));
    program.endRow(1);
  }
  const outcome = await program.solve(secondsLeft);
  if (outcome === undefined) return undefined;
  const positions = columns.filter(outcome.isTaken);
  return { size: outcome.bound + 1, positions: positions.length > 0 ? positions : undefined };
}
