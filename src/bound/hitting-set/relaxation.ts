import { transientFloats, transientIntegers } from "../../support/shared-memory.js";
import type { ShouldStop } from "../../support/stop.js";
import type { Cover } from "./cover.js";

/**
 * The linear relaxation of a hitting-set problem, by an augmented Lagrangian with one row at a time.
 *
 * Each column has a value x ≥ 0 and each row a weight y ≥ 0; a column's load is the sum of its rows' weights.
 * Given the anchor x̄, a column's value is max(0, z) with z = x̄ + step · (load − 1). Each row in turn sets its weight
 * so that its values add up to 1, and after each pass the anchor moves towards the values.
 * Threads work on it without locks: a data race only makes the weights a little worse.
 */
export interface Relaxation {
  cover: Cover;
  step: number;
  anchor: Float32Array;
  z: Float32Array;
  weights: Float32Array;
  /** Passes that a row sits out, because it has no weight and is covered with room to spare. */
  rest: Uint8Array;
  /** The number of the next chunk of rows or columns to work on. */
  ticket: Int32Array;
}

/** Rows or columns that a thread takes at a time. */
const CHUNK = { rows: 4096, columns: 65_536 };
/** A row without weight sits out this many passes for each unit by which it is over-covered, up to a limit. */
const REST = { perUnit: 4, longest: 16 };
/** The share of the way to the values that the anchor moves. All the way, the weights of a genome swing for hundreds of passes. */
const DAMPING = 0.5;
/** Times the root of a column's mean value. */
const STEP = 2;
/** A row that lacks less than this wakes few columns as it rises. */
const LEAST_REFINED = 0.2;

/** `estimate` is a rough value of the optimum. */
export function allocateRelaxation({ cover, estimate }: { cover: Cover; estimate: number }): Relaxation {
  const { rows, columns } = cover;
  const step = STEP * Math.sqrt(Math.min(1, Math.max(1, estimate) / Math.max(1, columns)));
  const [anchor, z, weights] = [columns, columns, rows].map(transientFloats);
  const rest = new Uint8Array(new SharedArrayBuffer(rows));
  return { cover, step, anchor, z: z.fill(-step), weights, rest, ticket: transientIntegers(1) };
}

export function chunksPerPass({ rows, columns }: Cover): number {
  return Math.ceil(rows / CHUNK.rows) + Math.ceil(columns / CHUNK.columns);
}

/** Takes chunks until so many have been taken by all threads together. Returns the entries of the matrix that it has read. */
export function relax(relaxation: Relaxation, lastTicket: number, shouldStop: ShouldStop): number {
  const { cover, ticket } = relaxation;
  const { rows, columns } = cover;
  const [rowChunks, chunks] = [Math.ceil(rows / CHUNK.rows), chunksPerPass(cover)];
  let work = 0;
  while (Atomics.load(ticket, 0) < lastTicket && !shouldStop()) {
    const chunk = Atomics.add(ticket, 0, 1) % chunks;
    const from = chunk < rowChunks ? chunk * CHUNK.rows : (chunk - rowChunks) * CHUNK.columns;
    if (chunk < rowChunks) work += balanceRows(relaxation, from, Math.min(rows, from + CHUNK.rows));
    else work += moveAnchor(relaxation, from, Math.min(columns, from + CHUNK.columns));
  }
  return work;
}

/** No weights can add up to more than this: the values, and what each row lacks. */
export function ceilingOf({ cover: { rows, rowStarts, ranges }, anchor }: Relaxation): number {
  let total = 0;
  for (let column = 0; column < anchor.length; column++) total += anchor[column];
  for (let row = 0; row < rows; row++) {
    let sum = 0;
    for (let at = rowStarts[row]; at < rowStarts[row + 1] && sum < 1; at += 2) {
      for (let column = ranges[at], end = ranges[at + 1]; column < end; column++) sum += anchor[column];
    }
    total += Math.max(0, 1 - sum);
  }
  return total;
}

export function addWeight(
  { cover: { rowStarts, ranges }, z, weights, step }: Relaxation,
  row: number,
  change: number,
): void {
  weights[row] += change;
  const shift = change * step;
  for (let at = rowStarts[row], last = rowStarts[row + 1]; at < last; at += 2) {
    for (let column = ranges[at], end = ranges[at + 1]; column < end; column++) z[column] += shift;
  }
}

function moveAnchor({ z, anchor }: Relaxation, from: number, to: number): number {
  for (let column = from; column < to; column++) {
    const value = z[column];
    const move = DAMPING * ((value + Math.abs(value)) / 2 - anchor[column]);
    z[column] = value + move;
    anchor[column] += move;
  }
  return to - from;
}

function balanceRows(relaxation: Relaxation, from: number, to: number): number {
  const { cover, z, weights, rest, step } = relaxation;
  const { rowStarts, ranges } = cover;
  let work = 0;
  for (let row = from; row < to; row++) {
    if (rest[row] > 0) {
      rest[row]--;
      continue;
    }
    let sum = 0;
    let active = 0;
    for (let at = rowStarts[row], last = rowStarts[row + 1]; at < last; at += 2) {
      for (let column = ranges[at], end = ranges[at + 1]; column < end; column++) {
        const value = z[column];
        // Twice the positive part, without a branch.
        sum += value + Math.abs(value);
        active += +(value > 0);
      }
      work += ranges[at + 1] - ranges[at] + 2;
    }
    const lack = 1 - sum / 2;
    if (lack <= 0 && weights[row] === 0) {
      rest[row] = Math.min(REST.longest, -REST.perUnit * lack);
      continue;
    }
    let rise = active > 0 ? lack / active : 1 - highest(relaxation, row);
    if (lack > LEAST_REFINED) rise = refine(relaxation, row, rise);
    addWeight(relaxation, row, Math.max(-weights[row], rise / step));
  }
  return work;
}

function highest({ cover: { rowStarts, ranges }, z, step }: Relaxation, row: number): number {
  let peak = -step;
  for (let at = rowStarts[row], last = rowStarts[row + 1]; at < last; at += 2) {
    for (let column = ranges[at], end = ranges[at + 1]; column < end; column++) if (z[column] > peak) peak = z[column];
  }
  return peak;
}

/** A rise may wake columns that had no value, and overshoot. One more Newton step takes most of that back. */
function refine({ cover: { rowStarts, ranges }, z }: Relaxation, row: number, rise: number): number {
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
