import type { IndexBuffers } from "../../suffix/text-index.js";
import { TextIndex } from "../../suffix/text-index.js";
import type { RowLimits } from "./minimal-substrings.js";
import { visitMinimal } from "./minimal-substrings.js";

/** The size of the problem whose rows occur at most so often. */
export interface ProblemSize {
  mostOccurrences: number;
  rows: number;
  occurrences: number;
}

/** A long index is sampled in so many slices of so many ranks. */
const SAMPLE = { slices: 64, ranks: 2048 };

/** The problems within the limits, by rising size: one for each number of occurrences that has been met. */
export function takeCensus({ index: buffers, ...limits }: RowLimits & { index: IndexBuffers }): ProblemSize[] {
  const index = new TextIndex(buffers);
  const { length } = index;
  // Each slice also walks over as many ranks before it as a row may have.
  const slices = length > SAMPLE.slices * (SAMPLE.ranks + limits.mostOccurrences) ? SAMPLE.slices : 1;
  const ranks = slices > 1 ? SAMPLE.ranks : length;
  const rowsByCount = new Int32Array(Math.min(length, limits.mostOccurrences) + 1);
  for (let slice = 0; slice < slices; slice++) {
    const from = Math.floor(((slice + 0.5) * length) / slices - ranks / 2);
    visitMinimal(index, limits, from, from + ranks, (first, last) => rowsByCount[last - first]++);
  }
  const sizes: ProblemSize[] = [];
  for (let count = 1, rows = 0, occurrences = 0; count < rowsByCount.length; count++) {
    if (rowsByCount[count] === 0) continue;
    const more = (rowsByCount[count] * length) / (slices * ranks);
    rows += more;
    occurrences += more * count;
    sizes.push({ mostOccurrences: count, rows, occurrences });
  }
  return sizes;
}
