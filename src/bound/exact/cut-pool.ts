import type { Model } from "../../scheme/scheme.js";
import type { TextIndex } from "../../suffix/text-index.js";
import type { Corners, Cut } from "./cuts.js";
import { cornersOf } from "./cuts.js";
import type { Program } from "./program.js";

export interface NumberedCut {
  cut: number;
  corners: Corners;
}

/** One round adds cuts of about this many corners for each position. Sets inside runs of a letter can have far more. */
const CORNERS_PER_POSITION = 100;

/** Every cut that has been found, under a number that stays. */
export class CutPool {
  readonly cuts: Cut[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly index: TextIndex;
  private readonly model: Model;

  constructor(index: TextIndex, model: Model) {
    this.index = index;
    this.model = model;
  }

  /** Those of the cuts that the program lacks, with their corners: the smallest first, and as many as a round may add. */
  missingFrom(program: Program, cuts: Cut[]): NumberedCut[] {
    const sizeOf = (cut: Cut): number => ("set" in cut ? cut.set.length : 0);
    const missing = new Map<number, Corners>();
    let room = 3 * CORNERS_PER_POSITION * program.end;
    for (const cut of cuts.toSorted((a, b) => sizeOf(a) - sizeOf(b))) {
      if (room < 0) break;
      const key = JSON.stringify(cut);
      if (!this.numbers.has(key)) this.numbers.set(key, this.cuts.push(cut) - 1);
      const number = this.numbers.get(key) as number;
      if (program.hasCut(number) || missing.has(number)) continue;
      const corners = cornersOf(this.index, this.model, cut);
      missing.set(number, corners);
      room -= corners.length;
    }
    return [...missing].map(([cut, corners]) => ({ cut, corners }));
  }
}
