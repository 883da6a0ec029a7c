import { IntList } from "../../support/int-list.js";
import type { Random } from "../../support/random.js";
import type { ShouldStop } from "../../support/stop.js";
import { type Cover, forEachColumn } from "../hitting-set/cover.js";

/** How often a swap that leaves the old column in place is taken all the same. */
const UPHILL = 1e-4;
const STEPS_BETWEEN_POLLS = 256;

/** A local search for a small hitting set: swap a column for one that does its job, and drop whatever that frees. */
export class CoverSearch {
  private readonly cover: Cover;
  /** The rows of column c are rowsOf[columnStarts[c]] up to rowsOf[columnStarts[c + 1]]. */
  private readonly columnStarts: Int32Array;
  private readonly rowsOf: Int32Array;
  /** For each row, how many chosen columns it has and their xor, which names the column if there is one. */
  private readonly hits: Int32Array;
  private readonly hitters: Int32Array;
  /** For each chosen column, the rows that only it hits, and its place in `chosen` plus one. */
  private readonly duties: Int32Array;
  private readonly places: Int32Array;
  private readonly chosen = new IntList();
  private readonly freed = new IntList();

  /** Starts from the relaxation's `values`: each row that is not hit yet takes its column of the largest value. */
  constructor(cover: Cover, values: Float32Array) {
    const { rows, columns } = cover;
    this.cover = cover;
    const starts = new Int32Array(columns + 2);
    for (let row = 0; row < rows; row++) forEachColumn(cover, row, (column) => starts[column + 2]++);
    for (let column = 0; column < columns; column++) starts[column + 2] += starts[column + 1];
    this.rowsOf = new Int32Array(starts[columns + 1]);
    for (let row = 0; row < rows; row++) {
      forEachColumn(cover, row, (column) => {
        this.rowsOf[starts[column + 1]++] = row;
      });
    }
    this.columnStarts = starts;
    this.hits = new Int32Array(rows);
    this.hitters = new Int32Array(rows);
    this.duties = new Int32Array(columns);
    this.places = new Int32Array(columns);
    for (let column = 0; column < columns; column++) if (values[column] > 0.5) this.add(column);
    for (let row = 0; row < rows; row++) {
      let best = cover.ranges[cover.rowStarts[row]];
      if (this.hits[row] > 0) continue;
      forEachColumn(cover, row, (column) => {
        if (values[column] > values[best]) best = column;
      });
      this.add(best);
    }
    for (const column of this.chosen.toArray()) if (this.duties[column] === 0) this.remove(column);
  }

  /** Searches until it is told to stop or is down to `target`, and returns the best positions in order. */
  run(target: number, random: Random, shouldStop: ShouldStop): Int32Array {
    const { chosen } = this;
    let best = chosen.toArray();
    while (best.length > Math.max(target, 0) && !shouldStop()) {
      for (let step = Math.max(STEPS_BETWEEN_POLLS, chosen.length >> 4); step > 0 && chosen.length > target; step--) {
        this.step(chosen.items[random.below(chosen.length)], random);
      }
      if (chosen.length < best.length) best = chosen.toArray();
    }
    return best.map((column) => this.cover.positions[column]).sort();
  }

  private step(old: number, random: Random): void {
    const { columnStarts, rowsOf, hits, hitters, freed } = this;
    const { rowStarts, ranges } = this.cover;
    if (this.duties[old] === 0) {
      this.remove(old);
      return;
    }
    // A stand-in lies in every row that only the old column hits, so it is drawn from the narrowest.
    let row = -1;
    let fewest = Number.POSITIVE_INFINITY;
    for (let at = columnStarts[old]; at < columnStarts[old + 1]; at++) {
      const width = rowStarts[rowsOf[at] + 1] - rowStarts[rowsOf[at]];
      if (hits[rowsOf[at]] > 1 || width >= fewest) continue;
      row = rowsOf[at];
      fewest = width;
    }
    const range = rowStarts[row] + 2 * random.below(fewest >> 1);
    const column = ranges[range] + random.below(ranges[range + 1] - ranges[range]);
    if (this.places[column] !== 0) return;
    let taken = 0;
    for (let at = columnStarts[column]; at < columnStarts[column + 1]; at++) {
      if (hits[rowsOf[at]] === 1 && hitters[rowsOf[at]] === old) taken++;
    }
    if (taken < this.duties[old] && !random.chance(UPHILL)) return;
    this.add(column);
    for (let at = freed.length - 1; at >= 0; at--) if (this.duties[freed.items[at]] === 0) this.remove(freed.items[at]);
  }

  private add(column: number): void {
    const { columnStarts, rowsOf, hits, hitters, duties, freed } = this;
    freed.length = 0;
    this.chosen.push(column);
    this.places[column] = this.chosen.length;
    for (let at = columnStarts[column]; at < columnStarts[column + 1]; at++) {
      const row = rowsOf[at];
      if (hits[row] === 0) duties[column]++;
      else if (hits[row] === 1 && --duties[hitters[row]] === 0) freed.push(hitters[row]);
      hits[row]++;
      hitters[row] ^= column;
    }
  }

  private remove(column: number): void {
    const { columnStarts, rowsOf, hits, hitters, places, chosen } = this;
    const last = chosen.pop();
    chosen.items[places[column] - 1] = last;
    places[last] = places[column];
    places[column] = 0;
    for (let at = columnStarts[column]; at < columnStarts[column + 1]; at++) {
      const row = rowsOf[at];
      hitters[row] ^= column;
      if (--hits[row] === 1) this.duties[hitters[row]]++;
    }
  }
}
