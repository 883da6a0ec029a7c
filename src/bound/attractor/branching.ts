import type { ModelData } from "highs";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { IntList } from "../../support/int-list.js";
import { NEVER_STOP } from "../../support/stop.js";
import { loadHighs, statusOf } from "../highs.js";
import { entriesOf, forEachColumn } from "../hitting-set/cover.js";
import { alone } from "../hitting-set/jobs.js";
import { buildCover } from "../hitting-set/problem.js";
import { attractorProblem } from "./small-attractor.js";

/** Beyond these HiGHS does not get past its first relaxation in any useful time. */
export const LONGEST_FOR_BRANCHING = 50_000;
const MOST_ENTRIES = 3_000_000;
const MOST_OCCURRENCES = 1_000_000;
/** Far above HiGHS's tolerances, and taken off before its bound is rounded up. */
const SAFETY = 0.01;

export interface BranchingOutcome {
  /** A lower bound on the phrases of a terminated scheme: one above that on an attractor. */
  size: number;
  /** The best hitting set that was found, if any. */
  positions: Int32Array | undefined;
}

/** The smallest attractor as an integer program. Undefined if it is too large, or HiGHS ends without a bound. */
export async function branch(index: IndexBuffers, secondsLeft: () => number): Promise<BranchingOutcome | undefined> {
  const length = index.text.length;
  const problem = length > 1 && length <= LONGEST_FOR_BRANCHING ? await integerProgram(index) : undefined;
  if (problem === undefined) return undefined;
  const highs = await loadHighs();
  if (secondsLeft() <= 0) return undefined;
  return highs.withModel(problem, (solving) => {
    solving.options.set({
      output_flag: false,
      time_limit: Math.max(0.001, secondsLeft()),
      mip_rel_gap: 0,
      mip_abs_gap: 0.9,
    });
    solving.run();
    statusOf(highs, solving, ["optimal", "timeLimit"]);
    const bound = Number(solving.info.get("mip_dual_bound"));
    if (!Number.isFinite(bound)) return undefined;
    const { colValue } = solving.getSolution();
    const positions = Int32Array.from(colValue.keys()).filter((position) => colValue[position] > 0.5);
    return { size: Math.ceil(bound - SAFETY) + 1, positions: positions.length > 0 ? positions : undefined };
  });
}

/** Rows with a lower limit only, in compressed form. */
class RowList {
  readonly starts = [0];
  readonly lower: number[] = [];
  readonly columns = new IntList();
  readonly values = new IntList();

  put(column: number, value: number): void {
    this.columns.push(column);
    this.values.push(value);
  }

  atLeast(lower: number): void {
    this.lower.push(lower);
    this.starts.push(this.columns.length);
  }
}

async function integerProgram(index: IndexBuffers): Promise<ModelData | undefined> {
  const cover = await buildCover(alone(NEVER_STOP), attractorProblem(index, MOST_OCCURRENCES), true);
  if (entriesOf(cover) > MOST_ENTRIES) return undefined;
  const rows = new RowList();
  for (let row = 0; row < cover.rows; row++) {
    forEachColumn(cover, row, (column) => rows.put(column, 1));
    rows.atLeast(1);
  }
  const numCols = cover.columns;
  const numRows = rows.lower.length;
  return {
    numCols,
    numRows,
    colCost: new Float64Array(numCols).fill(1),
    colLower: new Float64Array(numCols),
    colUpper: new Float64Array(numCols).fill(1),
    rowLower: rows.lower,
    rowUpper: new Float64Array(numRows).fill(Number.POSITIVE_INFINITY),
    matrix: {
      format: "csr",
      numRows,
      numCols,
      starts: rows.starts,
      indices: rows.columns.view(),
      values: Float64Array.from(rows.values.view()),
    },
    integrality: new Int32Array(numCols).fill(1),
  };
}
