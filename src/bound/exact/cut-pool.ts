import type { Model } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import type { NumberedCut } from "./cuts.js";
import { cornersOf } from "./cuts.js";
import type { Program } from "./program.js";
import type { Extent } from "./tree-limits.js";
import { extentOf } from "./tree-limits.js";

/** One iteration adds cuts of about this many corners for each position. Sets inside runs of a letter can have far more. */
const CORNERS_PER_POSITION = 100;

/** Every cut that has been found, under a number that stays. */
export class CutPool {
  readonly sets: number[][] = [];
  private readonly numbers = new Map<string, number>();
  /** Of each set that has been a cut. */
  readonly extents = new Map<number[], Extent>();
  private readonly index: TextIndex;
  private readonly model: Model;

  constructor(index: TextIndex, model: Model) {
    this.index = index;
    this.model = model;
  }

  /** The cuts of these sets that the program lacks, with their corners: the smallest first, and as many as an iteration may add. */
  missingFrom(program: Program, sets: number[][]): NumberedCut[] {
    const missing = new Map<number, NumberedCut>();
    let room = 3 * CORNERS_PER_POSITION * program.end;
    for (const set of sets.toSorted((a, b) => a.length - b.length)) {
      if (room < 0) break;
      const key = set.join();
      if (!this.numbers.has(key)) this.numbers.set(key, this.sets.push(set) - 1);
      const number = this.numbers.get(key) as number;
      if (program.hasCut(number) || missing.has(number)) continue;
      const corners = cornersOf(this.index, this.model, set);
      this.extents.set(this.sets[number], extentOf(corners));
      missing.set(number, { cut: number, set, corners });
      room -= corners.length;
    }
    return [...missing.values()];
  }
}
