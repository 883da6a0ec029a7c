import { greater } from "../../support/bits.js";
import { transientIntegers } from "../../support/shared-memory.js";
import { WEIGHT_SCALE } from "../certificate.js";
import type { Cover } from "./cover.js";
import type { Relaxation } from "./relaxation.js";

/**
 * Integer weights under which no load is above 1, so that their sum is a bound. They come from the relaxation's in three
 * sweeps over the rows, which threads may share: what a data race overloads, the check of the certificate takes off.
 */
export interface Packing {
  relaxation: Relaxation;
  weights: Int32Array;
  loads: Int32Array;
}

export function allocatePacking(relaxation: Relaxation): Packing {
  return {
    relaxation,
    weights: transientIntegers(relaxation.cover.rows),
    loads: transientIntegers(relaxation.cover.columns),
  };
}

export function roundWeights({ relaxation, weights, loads }: Packing, from: number, to: number): void {
  for (let row = from; row < to; row++) {
    weights[row] = Math.min(1, relaxation.weights[row]) * WEIGHT_SCALE;
    if (weights[row] > 0) shift(relaxation.cover, loads, row, weights[row]);
  }
}

export function trimWeights({ relaxation: { cover }, weights, loads }: Packing, from: number, to: number): void {
  for (let row = from; row < to; row++) {
    const cut = weights[row] > 0 ? Math.min(weights[row], peak(cover, loads, row) - WEIGHT_SCALE) : 0;
    if (cut <= 0) continue;
    weights[row] -= cut;
    shift(cover, loads, row, -cut);
  }
}

export function fillWeights({ relaxation: { cover, rest }, weights, loads }: Packing, from: number, to: number): void {
  for (let row = from; row < to; row++) {
    const room =
      weights[row] > 0 || rest[row] === 0 ? WEIGHT_SCALE - Math.max(weights[row], peak(cover, loads, row)) : 0;
    if (room <= 0) continue;
    weights[row] += room;
    shift(cover, loads, row, room);
  }
}

/** The substrings that have a weight, as a certificate holds them. */
export function listWeights({ relaxation: { cover }, weights }: Packing): Int32Array {
  let count = 0;
  for (let row = 0; row < cover.rows; row++) count += +(weights[row] > 0);
  const substrings = transientIntegers(3 * count);
  for (let row = 0, at = 0; row < cover.rows; row++) {
    if (weights[row] <= 0) continue;
    substrings[at++] = cover.substrings[2 * row];
    substrings[at++] = cover.substrings[2 * row + 1];
    substrings[at++] = weights[row];
  }
  return substrings;
}

function shift({ rowStarts, ranges }: Cover, loads: Int32Array, row: number, amount: number): void {
  for (let at = rowStarts[row], last = rowStarts[row + 1]; at < last; at += 2) {
    for (let column = ranges[at], end = ranges[at + 1]; column < end; column++) loads[column] += amount;
  }
}

function peak({ rowStarts, ranges }: Cover, loads: Int32Array, row: number): number {
  let highest = 0;
  for (let at = rowStarts[row], last = rowStarts[row + 1]; at < last; at += 2) {
    for (let column = ranges[at], end = ranges[at + 1]; column < end; column++)
      highest = greater(highest, loads[column]);
  }
  return highest;
}
