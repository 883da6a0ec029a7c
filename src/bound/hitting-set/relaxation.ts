import { sharedIntegers } from "../../support/shared-memory.js";
import type { ShouldStop } from "../../support/stop.js";
import type { Cover } from "./cover.js";

/** Rows or columns that a thread takes at a time. */
const CHUNK = { rows: 4096, columns: 65_536 };
/** A row without weight sits out this many passes for each unit by which it is over-covered, up to a limit. */
/** The share of the way to the values that the anchor moves. All the way, the weights of a genome swing for hundreds of passes. */
const DAMPING = 0.5;
/** A problem with many rows gets few passes, and has to make long steps in them. */
const STEPS = { small: 2, large: 8, largeFrom: 2e6 };
/** The entries of `turns`. */
const [TICKET, ENDED] = [0, 1];

/** A relaxation in shared memory. Threads work on it without locks: a data race only makes the weights a little worse. */
export interface RelaxationMemory {
  cover: Pick<Cover, "rows" | "columns" | "rowStarts" | "ranges">;
  step: number;
  anchor: Float64Array;
  z: Float64Array;
  weights: Float64Array;
  rest: Uint8Array;
  /** The number of the next chunk of rows or columns to work on, and whether the work has ended. */
  turns: Int32Array;
}

/** `estimate` is a rough value of the optimum. The smaller the values of the columns, the smaller the step. */
export function allocateRelaxation({ rows, columns, rowStarts, ranges }: Cover, estimate: number): RelaxationMemory {
  const floats = (count: number): Float64Array => new Float64Array(new SharedArrayBuffer(8 * count));
  const factor = rows < STEPS.largeFrom ? STEPS.small : STEPS.large;
  const step = factor * Math.sqrt(Math.min(1, Math.max(1, estimate) / Math.max(1, columns)));
  return {
    cover: { rows, columns, rowStarts, ranges },
    step,
    anchor: floats(columns),
    z: floats(columns).fill(-step),
    weights: floats(rows),
    rest: new Uint8Array(new SharedArrayBuffer(rows)),
    turns: sharedIntegers(2),
  };
}
const REST_PER_UNIT = 4;
const LONGEST_REST = 16;

/**
 * The linear relaxation of a hitting-set problem, by an augmented Lagrangian with one row at a time.
 *
 * Each column has a value x ≥ 0 and each row a weight y ≥ 0; a column's load is the sum of its rows' weights.
 * Given the anchor x̄, a column's value is max(0, z) with z = x̄ + step · (load − 1). Each row in turn sets its weight
 * so that its values add up to 1, and after each pass the anchor moves towards the values.
 */
export class Relaxation {
  /** Entries of the matrix that have been touched. */
  work = 0;
  readonly anchor: Float64Array;
  private readonly cover: RelaxationMemory["cover"];
  private readonly turns: Int32Array;
  private readonly z: Float64Array;
  private readonly weights: Float64Array;
  /** Passes that a row sits out, because it has no weight and is covered with room to spare. */
  private readonly rest: Uint8Array;
  private readonly step: number;

  constructor({ cover, step, anchor, z, weights, rest, turns }: RelaxationMemory) {
    this.cover = cover;
    this.step = step;
    this.anchor = anchor;
    this.z = z;
    this.weights = weights;
    this.rest = rest;
    this.turns = turns;
  }

  /** Takes chunks until the pass that is under way is over: first of the rows, then of the columns. */
  pass(shouldStop: ShouldStop): void {
    const { rows, columns } = this.cover;
    const rowChunks = Math.ceil(rows / CHUNK.rows);
    const chunks = rowChunks + Math.ceil(columns / CHUNK.columns);
    const last = (Math.floor(Atomics.load(this.turns, TICKET) / chunks) + 1) * chunks;
    while (Atomics.load(this.turns, TICKET) < last && !shouldStop()) {
      const chunk = Atomics.add(this.turns, TICKET, 1) % chunks;
      const from = chunk < rowChunks ? chunk * CHUNK.rows : (chunk - rowChunks) * CHUNK.columns;
      if (chunk < rowChunks) this.balanceRows(from, Math.min(rows, from + CHUNK.rows));
      else this.moveAnchor(from, Math.min(columns, from + CHUNK.columns));
    }
  }

  /** Makes passes beside the thread that judges them, until that calls `end`. */
  help(shouldStop: ShouldStop): void {
    const isOver = (): boolean => Atomics.load(this.turns, ENDED) !== 0 || shouldStop();
    while (!isOver()) this.pass(isOver);
  }

  end(): void {
    Atomics.store(this.turns, ENDED, 1);
  }

  /** Weights under which no load is above 1, so that their sum is a bound: the present ones, scaled down and filled up. */
  feasibleWeights(): Float64Array {
    const { rows, columns } = this.cover;
    const weights = this.weights.slice();
    const loads = new Float64Array(columns);
    for (let row = 0; row < rows; row++) if (weights[row] > 0) this.shift(loads, row, weights[row]);
    for (const filling of [false, true]) {
      for (let row = 0; row < rows; row++) {
        if (weights[row] === 0 && (!filling || this.rest[row] > 0)) continue;
        const peak = this.peak(loads, row);
        const change = filling ? 1 - peak : Math.max(-weights[row], Math.min(0, 1 - peak));
        if (filling ? change <= 0 : change === 0) continue;
        weights[row] += change;
        this.shift(loads, row, change);
      }
    }
    return weights;
  }

  /** No weights can add up to more than this: the values, and what each row lacks. */
  ceiling(): number {
    const { rows, rowStarts, ranges } = this.cover;
    const { anchor } = this;
    let total = anchor.reduce((sum, value) => sum + value, 0);
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      for (let at = rowStarts[row]; at < rowStarts[row + 1] && sum < 1; at += 2) {
        for (let column = ranges[at], end = ranges[at + 1]; column < end; column++) sum += anchor[column];
      }
      total += Math.max(0, 1 - sum);
    }
    return total;
  }

  private moveAnchor(from: number, to: number): void {
    const { z, anchor } = this;
    for (let column = from; column < to; column++) {
      const move = DAMPING * (Math.max(0, z[column]) - anchor[column]);
      z[column] += move;
      anchor[column] += move;
    }
    this.work += to - from;
  }

  private balanceRows(from: number, to: number): void {
    const { rowStarts, ranges } = this.cover;
    const { z, weights, rest, step } = this;
    let work = 0;
    for (let row = from; row < to; row++) {
      if (rest[row] > 0) {
        rest[row]--;
        continue;
      }
      let sum = 0;
      let active = 0;
      let highest = -1e9;
      for (let at = rowStarts[row], last = rowStarts[row + 1]; at < last; at += 2) {
        for (let column = ranges[at], end = ranges[at + 1]; column < end; column++) {
          const value = z[column];
          // Twice the positive part, without a branch.
          sum += value + Math.abs(value);
          active += +(value > 0);
          if (value > highest) highest = value;
        }
        work += ranges[at + 1] - ranges[at] + 2;
      }
      sum /= 2;
      if (sum >= 1 && weights[row] === 0) {
        rest[row] = Math.min(LONGEST_REST, REST_PER_UNIT * (sum - 1));
        continue;
      }
      let rise = active > 0 ? (1 - sum) / active : 1 - highest;
      if (sum < 1) rise = this.refine(row, rise);
      const change = Math.max(-weights[row], rise / step);
      weights[row] += change;
      this.shift(z, row, change * step);
    }
    this.work += work;
  }

  /** A rise may wake columns that had no value, and overshoot. One more Newton step takes most of that back. */
  private refine(row: number, rise: number): number {
    const { rowStarts, ranges } = this.cover;
    const { z } = this;
    let sum = 0;
    let active = 0;
    for (let at = rowStarts[row], last = rowStarts[row + 1]; at < last; at += 2) {
      for (let column = ranges[at], end = ranges[at + 1]; column < end; column++) {
        const value = z[column] + rise;
        sum += value + Math.abs(value);
        active += +(value > 0);
      }
    }
    return rise - (sum / 2 - 1) / Math.max(1, active);
  }

  private shift(values: Float64Array, row: number, amount: number): void {
    const { rowStarts, ranges } = this.cover;
    for (let at = rowStarts[row], last = rowStarts[row + 1]; at < last; at += 2) {
      for (let column = ranges[at], end = ranges[at + 1]; column < end; column++) values[column] += amount;
    }
  }

  private peak(values: Float64Array, row: number): number {
    const { rowStarts, ranges } = this.cover;
    let peak = 0;
    for (let at = rowStarts[row], last = rowStarts[row + 1]; at < last; at += 2) {
      for (let column = ranges[at], end = ranges[at + 1]; column < end; column++)
        if (values[column] > peak) peak = values[column];
    }
    return peak;
  }
}
