import type { Scheme } from "../../scheme/scheme.js";
import { CURSORS } from "../moves/moves.js";

/** The text is cut into a lane for each thread, and a lane into at most so many stretches, of at least so many phrases. */
const STRETCHES = { most: 64, leastPhrases: 64 };

/**
 * One thread's cursors on a shared chain. The threads take stretches from the lanes in turn, so they stay
 * apart, and visit all phrases equally often however their speeds differ.
 */
export class SharedCursors {
  private readonly cursors: Int32Array;
  /** By cursor, how many stretches all threads have taken. */
  private readonly taken: Int32Array;
  private readonly lanes: number;
  private readonly cuts: Int32Array;
  /** By cursor, this thread's stretch. */
  private readonly starts = new Int32Array(CURSORS);
  private readonly ends = new Int32Array(CURSORS);

  constructor({ starts, size }: Scheme, cursors: Int32Array, taken: Int32Array, lanes: number) {
    this.cursors = cursors;
    this.taken = taken;
    this.lanes = lanes;
    const count = lanes * Math.max(1, Math.min(STRETCHES.most, Math.floor(size / lanes / STRETCHES.leastPhrases)));
    this.cuts = Int32Array.from({ length: count + 1 }, (_, cut) => starts[Math.floor((size * cut) / count)]);
  }

  /** Between steps: moves each cursor that has left its stretch to the next one that is due. */
  moveOn(): void {
    const { cursors, starts, ends } = this;
    for (let cursor = 0; cursor < CURSORS; cursor++)
      if (cursors[cursor] < starts[cursor] || cursors[cursor] >= ends[cursor]) this.take(cursor);
  }

  private take(cursor: number): void {
    const { cuts, lanes } = this;
    const count = cuts.length - 1;
    const turn = (Atomics.add(this.taken, cursor, 1) >>> 0) % count;
    const stretch = (turn % lanes) * (count / lanes) + Math.floor(turn / lanes);
    this.cursors[cursor] = cuts[stretch];
    this.starts[cursor] = cuts[stretch];
    this.ends[cursor] = cuts[stretch + 1];
  }
}
