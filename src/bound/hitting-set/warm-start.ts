import { Interiors } from "../../kernel/interiors.js";
import type { KernelShape } from "../../kernel/shape.js";
import { WEIGHT_SCALE } from "../certificate.js";
import type { Relaxation } from "./relaxation.js";
import { addWeight } from "./relaxation.js";

/** Where a relaxation has got to, for one with more rows to go on from. */
export interface Solution {
  /** Of the kernel whose positions these are, unless they are the text's. */
  shape: KernelShape | undefined;
  /** As a certificate holds them, by rising start. */
  substrings: Int32Array;
  positions: Int32Array;
  values: Float32Array;
}

/**
 * Rows and columns are named by their leftmost places, which all kernels from the left have. A column that the
 * new problem lacks gives its value to the one before it, and a row's weight is dropped.
 */
export function startFrom(task: { relaxation: Relaxation; shape: KernelShape | undefined; earlier: Solution }): void {
  const { relaxation, earlier } = task;
  const { cover, anchor, z } = relaxation;
  const [before, after] = [earlier.shape, task.shape].map((shape) => shape && new Interiors(shape));
  const moved = (place: number): number => {
    const position = before?.toText(place) ?? place;
    return after?.toKernel(position) ?? position;
  };
  for (let old = 0, column = 0; old < earlier.positions.length; old++) {
    if (earlier.values[old] <= 0) continue;
    const position = moved(earlier.positions[old]);
    while (column + 1 < cover.columns && cover.positions[column + 1] <= position) column++;
    anchor[column] += earlier.values[old];
    z[column] += earlier.values[old];
  }
  for (let at = 0, first = 0; at < earlier.substrings.length; at += 3) {
    const start = moved(earlier.substrings[at]);
    while (first < cover.rows && cover.substrings[2 * first] < start) first++;
    for (let row = first; row < cover.rows && cover.substrings[2 * row] === start; row++) {
      if (cover.substrings[2 * row + 1] === earlier.substrings[at + 1])
        addWeight(relaxation, row, earlier.substrings[at + 2] / WEIGHT_SCALE);
    }
  }
}
