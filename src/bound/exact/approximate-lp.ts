import type { Scheme } from "../../scheme/scheme.js";
import type { ShouldStop } from "../../support/stop.js";
import type { Phrase } from "./allowed-phrases.js";
import { PHRASE_COST } from "./cheapest-parse.js";
import type { NumberedCut } from "./cuts.js";
import type { Column, LpSolution, Row } from "./program.js";
import { Program, phrasesOf } from "./program.js";

const STEP = 0.5;
const DAMPING = 0.5;
/** Smaller values are noise. */
const LEAST_VALUE = 0.003;
const MOST_CHANGE = 1;
/** Phrases and cuts that have been of no use in this many solves are dropped. */
const MOST_IDLE = 6;

/**
 * The linear program by the augmented Lagrangian method of `Relaxation`. Its answers are only near the optimum, but a
 * pass costs no more than the matrix has entries, where the simplex method slows down with the square of the length.
 * Each position is covered exactly once, and has a price for that.
 */
export class ApproximateLp {
  readonly program: Program;
  work = 0;
  private readonly prices: Float64Array;
  /** By row. */
  private members: number[][] = [];
  private weights: number[] = [];
  /** By column. */
  private values: number[] = [];

  constructor(scheme: Scheme) {
    this.program = new Program(scheme);
    this.prices = new Float64Array(this.program.end);
    this.addPhrases(phrasesOf(scheme));
    this.values.fill(1);
  }

  addPhrases(phrases: Phrase[]): number {
    const added = this.program.addPhrases(phrases);
    for (const met of added) {
      for (const row of met) this.members[row].push(this.values.length);
      this.values.push(0);
    }
    return added.length;
  }

  addCuts(cuts: NumberedCut[]): void {
    for (const meeting of this.program.addCuts(cuts)) {
      this.members.push(meeting);
      this.weights.push(0);
    }
  }

  /** For each boundary, the prices of all positions from there on, in units of PHRASE_COST. */
  onward(): Float64Array {
    const onward = new Float64Array(this.program.end + 1);
    for (let at = this.program.end - 1; at >= 0; at--) onward[at] = onward[at + 1] + PHRASE_COST * this.prices[at];
    return onward;
  }

  solve(passes: number, shouldStop: ShouldStop): LpSolution {
    const { end } = this.program;
    const { starts, entries } = this.matrix();
    const weights = Float64Array.from([...this.prices, ...this.weights]);
    const anchor = Float64Array.from(this.values);
    const z = anchor.map((value) => value - STEP);
    for (let row = 0; row < weights.length; row++)
      for (let at = starts[row]; at < starts[row + 1]; at++) z[entries[at]] += STEP * weights[row];
    for (let pass = 0; pass < passes && !shouldStop(); pass++) {
      balance(starts, entries, z, weights, end);
      for (let column = 0; column < z.length; column++) {
        const move = DAMPING * (Math.max(0, z[column]) - anchor[column]);
        z[column] += move;
        anchor[column] += move;
      }
      this.work += entries.length;
    }
    this.prices.set(weights.subarray(0, end));
    this.weights = [...weights.subarray(end)];
    this.values = [...anchor];
    const value = anchor.reduce((sum, each) => sum + each, 0);
    return this.program.solutionOf(value, anchor, (row) => this.weights[row], LEAST_VALUE);
  }

  /** Drops the idle cuts and phrases. They come back if they are needed again. */
  prune(): void {
    const { program } = this;
    const isUsed = ({ usedAt }: Row | Column): boolean => program.solves - usedAt <= MOST_IDLE;
    const keptColumns = program.columns.map(isUsed);
    let count = 0;
    const numbers = keptColumns.map((isKept) => (isKept ? count++ : -1));
    const keptRows = program.rows.map(isUsed);
    this.members = this.members
      .filter((_, row) => keptRows[row])
      .map((columns) => columns.map((column) => numbers[column]).filter((column) => column >= 0));
    this.weights = this.weights.filter((_, row) => keptRows[row]);
    this.values = this.values.filter((_, column) => keptColumns[column]);
    program.keepOnly(
      program.columns.filter((_, at) => keptColumns[at]),
      program.rows.filter(isUsed),
    );
  }

  /** The columns of each position, and then those of each cut. */
  private matrix(): { starts: Int32Array; entries: Int32Array } {
    const { columns, end } = this.program;
    const starts = new Int32Array(end + this.members.length + 2);
    for (const column of columns) for (let at = column.start; at < column.end; at++) starts[at + 2]++;
    for (const [row, members] of this.members.entries()) starts[end + row + 2] = members.length;
    for (let row = 2; row < starts.length; row++) starts[row] += starts[row - 1];
    const entries = new Int32Array(starts[starts.length - 1]);
    for (const [number, column] of columns.entries())
      for (let at = column.start; at < column.end; at++) entries[starts[at + 1]++] = number;
    for (const [row, members] of this.members.entries())
      for (const column of members) entries[starts[end + row + 1]++] = column;
    return { starts, entries };
  }
}

/** Sets each row's weight so that its values add up to 1. The weights of the first `free` rows may be negative. */
function balance(starts: Int32Array, entries: Int32Array, z: Float64Array, weights: Float64Array, free: number): void {
  for (let row = 0; row < weights.length; row++) {
    const from = starts[row];
    const to = starts[row + 1];
    let rise = 0;
    // A rise may wake columns that had no value, and overshoot. A second Newton step takes most of that back.
    for (let steps = 0; steps < 2 && rise >= 0; steps++) {
      let sum = 0;
      let active = 0;
      let highest = -1e9;
      for (let at = from; at < to; at++) {
        const value = z[entries[at]] + rise;
        sum += value + Math.abs(value);
        active += +(value > 0);
        if (value > highest) highest = value;
      }
      rise += active > 0 ? (1 - sum / 2) / active : 1 - highest;
    }
    // A cut that no column meets yet gets weight bit by bit, until a phrase that meets it is worth adding.
    const change = Math.max(row < free ? -1 : -weights[row], Math.min(MOST_CHANGE, rise / STEP));
    if (change === 0) continue;
    weights[row] += change;
    for (let at = from; at < to; at++) z[entries[at]] += change * STEP;
  }
}
