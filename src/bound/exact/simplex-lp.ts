import type { Highs, Model as HighsModel, SparseMatrix } from "highs";
import type { Scheme } from "../../scheme/scheme.js";
import { SortedLookup } from "../../support/sorted-lookup.js";
import { statusOf } from "../highs.js";
import type { AllowedPhrases, Phrase } from "./allowed-phrases.js";
import type { NumberedCut } from "./cuts.js";
import type { Column, LpSolution, Row } from "./program.js";
import { Program } from "./program.js";

const LEAST_VALUE = 1e-7;
const STRATEGIES = { dual: 1, primal: 4 };
/** Rows and columns that have been of no use in this many solves are dropped, once they are a good part of the program. */
const MOST_IDLE = 12;
const IDLE_SHARE = 0.3;
/** Up to this many, even idle columns stay. */
const COLUMNS_PER_ROW = 4;
const NO_ROW = -1;
const NO_ITERATION_LIMIT = 2 ** 31 - 1;

/**
 * The linear program in HiGHS. A row for each boundary that some phrase has makes the phrases a path from 0 to the end.
 * Column 0 is a detour that meets every cut at a high cost, so that there is always a solution.
 */
export class SimplexLp {
  readonly program: Program;
  /** Simplex iterations, each counted with the size of the program. */
  work = 0;
  private readonly highs: Highs;
  private readonly model: HighsModel;
  /** HiGHS's row for each boundary and for each of the program's rows, and how many it has. */
  private boundaryRows: Int32Array;
  private cutRows: number[] = [];
  private rowCount = 1;
  /** By column. */
  private isAllowed: boolean[] = [];
  private isPrimalFeasible = false;

  constructor(highs: Highs, scheme: Scheme) {
    this.highs = highs;
    this.program = new Program(scheme);
    this.boundaryRows = new Int32Array(this.program.end).fill(NO_ROW, 1);
    this.model = highs.createModel();
    this.model.options.set({ output_flag: false, presolve: "off", solver: "simplex" });
    this.model.addRow(1, 1, { indices: [], values: [] });
    this.model.addCol(scheme.size + 1, 0, highs.infinity, { indices: [0], values: [1] });
  }

  setDetour(cost: number): void {
    this.model.changeColCost(0, cost);
  }

  /** Returns how many were new. */
  addPhrases(phrases: Phrase[]): number {
    const { program, boundaryRows, rowCount } = this;
    const first = program.columns.length;
    const rowOf = (boundary: number): number => {
      if (boundaryRows[boundary] === NO_ROW) boundaryRows[boundary] = this.rowCount++;
      return boundaryRows[boundary];
    };
    const entries = program.addPhrases(phrases).map((met, at) => {
      const { start, end } = program.columns[first + at];
      this.isAllowed.push(true);
      return [rowOf(start), ...(end < program.end ? [~rowOf(end)] : []), ...met.map((row) => this.cutRows[row])];
    });
    if (entries.length === 0) return 0;
    const zeros = new Float64Array(this.rowCount - rowCount);
    if (zeros.length > 0)
      this.model.addRows({
        lower: zeros,
        upper: zeros,
        matrix: sparse(
          "csr",
          first + 1,
          Array.from(zeros, () => []),
        ),
      });
    const [cost, lower, upper] = [1, 0, this.highs.infinity].map((value) =>
      new Float64Array(entries.length).fill(value),
    );
    this.model.addCols({ cost, lower, upper, matrix: sparse("csc", this.rowCount, entries) });
    return entries.length;
  }

  addCuts(cuts: NumberedCut[]): void {
    if (cuts.length === 0) return;
    const entries = this.program.addCuts(cuts).map((meeting) => [0, ...meeting.map((column) => column + 1)]);
    const [lower, upper] = [1, this.highs.infinity].map((value) => new Float64Array(entries.length).fill(value));
    this.model.addRows({ lower, upper, matrix: sparse("csr", this.program.columns.length + 1, entries) });
    for (const _ of cuts) this.cutRows.push(this.rowCount++);
    this.isPrimalFeasible = false;
  }

  allow(allowed: AllowedPhrases): void {
    const before = this.isAllowed;
    this.isAllowed = this.program.columns.map((column) => allowed.has(column));
    const changed = [...before.keys()].filter((column) => before[column] !== this.isAllowed[column]);
    if (changed.length === 0) return;
    const upper = changed.map((column) => (this.isAllowed[column] ? this.highs.infinity : 0));
    this.model.changeColsBounds(
      { kind: "set", indices: changed.map((column) => column + 1) },
      new Float64Array(changed.length),
      upper,
    );
    this.isPrimalFeasible = false;
  }

  /** The program's value; or, if the iterations run out first, as far as the dual simplex method has raised it. */
  estimate(seconds: number, iterations: number): number {
    this.run(seconds, iterations);
    return this.model.getObjectiveValue();
  }

  /** Undefined if the time ran out first. */
  solve(seconds: number): LpSolution | undefined {
    this.run(seconds, NO_ITERATION_LIMIT);
    if (!this.isPrimalFeasible) return undefined;
    const { colValue, rowDual } = this.model.getSolution();
    const weightOf = (row: number): number => rowDual[this.cutRows[row]];
    return this.program.solutionOf(this.model.getObjectiveValue(), colValue.subarray(1), weightOf, LEAST_VALUE);
  }

  /** Drops idle cuts and phrases, as far as the basis can do without them. They come back if they are needed again. */
  prune(): void {
    const { program, cutRows } = this;
    if (program.solves % MOST_IDLE !== 0) return;
    const { colStatus, rowStatus } = this.model.getBasis();
    const { basic } = this.highs.constants.basisStatus;
    const idleOnes = (items: (Row | Column)[], isSpare: (at: number) => boolean): Set<number> => {
      const idle = [...items.keys()].filter((at) => program.solves - items[at].usedAt > MOST_IDLE && isSpare(at));
      return new Set(idle.length > IDLE_SHARE * items.length ? idle : []);
    };
    const rows = idleOnes(program.rows, (row) => rowStatus[cutRows[row]] === basic);
    const isCrowded = program.columns.length > COLUMNS_PER_ROW * this.rowCount;
    const columns = idleOnes(program.columns, (column) => isCrowded && colStatus[column + 1] !== basic);
    if (rows.size + columns.size === 0) return;
    const deleted = Int32Array.from(rows, (row) => cutRows[row]);
    if (rows.size > 0) this.model.deleteRows({ kind: "set", indices: deleted });
    if (columns.size > 0) this.model.deleteCols({ kind: "set", indices: [...columns].map((column) => column + 1) });
    const upTo = new SortedLookup(deleted, this.rowCount);
    const moved = (row: number): number => (row === NO_ROW ? NO_ROW : row - upTo.lastUpTo(row) - 1);
    this.boundaryRows = this.boundaryRows.map(moved);
    this.cutRows = cutRows.filter((_, row) => !rows.has(row)).map(moved);
    this.rowCount -= rows.size;
    this.isAllowed = this.isAllowed.filter((_, column) => !columns.has(column));
    program.keepOnly(
      program.columns.filter((_, column) => !columns.has(column)),
      program.rows.filter((_, row) => !rows.has(row)),
    );
  }

  dispose(): void {
    this.model.dispose();
  }

  private run(seconds: number, iterations: number): void {
    const { highs, model } = this;
    model.zeroAllClocks();
    model.options.set({ time_limit: Math.min(1e9, Math.max(0.001, seconds)), simplex_iteration_limit: iterations });
    this.iterate(this.isPrimalFeasible ? STRATEGIES.primal : STRATEGIES.dual);
    // Rounding errors can leave HiGHS unsure of a basis that many changes have worn. It gets one fresh start.
    if (model.getModelStatus() === highs.constants.modelStatus.unknown) {
      model.clearSolver();
      this.iterate(STRATEGIES.dual);
    }
    const limit = iterations < NO_ITERATION_LIMIT ? (["iterationLimit"] as const) : [];
    this.isPrimalFeasible = statusOf(highs, model, ["optimal", "timeLimit", ...limit]) === "optimal";
  }

  private iterate(strategy: number): void {
    const { model } = this;
    model.options.set({ simplex_strategy: strategy });
    model.run();
    this.work +=
      (Number(model.info.get("simplex_iteration_count")) + 10) * (10 * this.rowCount + this.program.columns.length);
  }
}

/** Rows or columns whose entries are all 1, or -1 where the index is complemented. `across` is the other dimension. */
function sparse(format: "csr" | "csc", across: number, lines: number[][]): SparseMatrix {
  const starts = new Int32Array(lines.length + 1);
  for (const [at, line] of lines.entries()) starts[at + 1] = starts[at] + line.length;
  const [indices, values] = [new Int32Array(starts[lines.length]), new Float64Array(starts[lines.length])];
  for (const [at, line] of lines.entries()) indices.set(line, starts[at]);
  for (let at = 0; at < indices.length; at++) {
    values[at] = indices[at] < 0 ? -1 : 1;
    if (indices[at] < 0) indices[at] = ~indices[at];
  }
  const [numRows, numCols] = format === "csr" ? [lines.length, across] : [across, lines.length];
  return { format, numRows, numCols, starts, indices, values };
}
