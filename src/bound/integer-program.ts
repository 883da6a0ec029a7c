import type { ModelData } from "highs";
import { IntList } from "../support/int-list.js";
import { loadHighs, statusOf } from "./highs.js";

/** Far above HiGHS's tolerances, and taken off before its bound is rounded up. */
const SAFETY = 0.01;

interface IntegerOutcome {
  /** No solution costs less. */
  bound: number;
  /** Whether the best solution that was found takes a column. It takes none if there is no such solution. */
  isTaken(column: number): boolean;
}

/** A program of columns that are 0 or 1 and have whole costs, whose sum is to be least. It is built row by row. */
export class IntegerProgram {
  private readonly costs: number[] = [];
  private readonly starts = [0];
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  private readonly columns = new IntList();
  private readonly factors = new IntList();

  get entries(): number {
    return this.columns.length;
  }

  addColumn(cost: number): number {
    return this.costs.push(cost) - 1;
  }

  /** Adds a term to the row that `endRow` will end. */
  put(column: number, factor: number): void {
    this.columns.push(column);
    this.factors.push(factor);
  }

  endRow(lower: number, upper: number = Number.POSITIVE_INFINITY): void {
    this.lower.push(lower);
    this.upper.push(upper);
    this.starts.push(this.columns.length);
  }

  /** Looks only for solutions that cost less than `known`. Undefined if HiGHS ends without a bound. */
  async solve(
    secondsLeft: () => number,
    known: number = Number.POSITIVE_INFINITY,
  ): Promise<IntegerOutcome | undefined> {
    const highs = await loadHighs();
    if (secondsLeft() <= 0) return undefined;
    return highs.withModel(this.data(), (model) => {
      model.options.set({
        output_flag: false,
        time_limit: Math.max(0.001, secondsLeft()),
        mip_rel_gap: 0,
        mip_abs_gap: 0.9,
        ...(Number.isFinite(known) && { objective_bound: known - 0.5 }),
      });
      model.run();
      const cutOff = Number.isFinite(known) ? (["infeasible"] as const) : [];
      if (statusOf(highs, model, ["optimal", "timeLimit", ...cutOff]) === "infeasible")
        return { bound: known, isTaken: () => false };
      const bound = Number(model.info.get("mip_dual_bound"));
      if (!Number.isFinite(bound)) return undefined;
      const { colValue } = model.getSolution();
      return { bound: Math.min(known, Math.ceil(bound - SAFETY)), isTaken: (column: number) => colValue[column] > 0.5 };
    });
  }

  private data(): ModelData {
    const [numCols, numRows] = [this.costs.length, this.lower.length];
    return {
      numCols,
      numRows,
      colCost: this.costs,
      colLower: new Float64Array(numCols),
      colUpper: new Float64Array(numCols).fill(1),
      rowLower: this.lower,
      rowUpper: this.upper,
      matrix: {
        format: "csr",
        numRows,
        numCols,
        starts: this.starts,
        indices: this.columns.view(),
        values: Float64Array.from(this.factors.view()),
      },
      integrality: new Int32Array(numCols).fill(1),
    };
  }
}
