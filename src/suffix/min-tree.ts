const SHIFT = 4;
const FAN = 1 << SHIFT;
const LAST = FAN - 1;
const NONE = 0x7fffffff;

/** Minima of blocks of 16 values, of blocks of 16 such blocks, and so on: a fifteenth of the array's size. */
export class MinTree {
  private readonly values: Int32Array;
  private readonly rows: Int32Array[];

  /** The number of integers that the rows above `count` values take. */
  static cells(count: number): number {
    let cells = 0;
    for (let width = count; width > FAN; cells += width) width = (width + LAST) >> SHIFT;
    return cells;
  }

  static over(values: Int32Array): MinTree {
    const tree = new MinTree(values, new Int32Array(MinTree.cells(values.length)));
    tree.build();
    return tree;
  }

  constructor(values: Int32Array, cells: Int32Array) {
    this.values = values;
    this.rows = [values];
    for (let width = values.length, used = 0; width > FAN; used += width) {
      width = (width + LAST) >> SHIFT;
      this.rows.push(cells.subarray(used, used + width));
    }
  }

  build(): void {
    for (let height = 1; height < this.rows.length; height++) {
      const below = this.rows[height - 1];
      const row = this.rows[height];
      for (let block = 0; block < row.length; block++) {
        row[block] = minimumOf(below, block << SHIFT, Math.min((block + 1) << SHIFT, below.length));
      }
    }
  }

  /** Sets a value that is no larger than any other. */
  setLowest(index: number, value: number): void {
    for (let height = 0; height < this.rows.length; height++) this.rows[height][index >> (SHIFT * height)] = value;
  }

  /** The last index up to `from` whose value is below `limit`, or -1. */
  previousBelow(from: number, limit: number): number {
    let row = this.values;
    let height = 0;
    let at = from;
    while (at >= 0 && row[at] >= limit) {
      if ((at & LAST) !== 0 || at === 0) at--;
      else {
        at = (at >> SHIFT) - 1;
        row = this.rows[++height];
      }
    }
    if (at < 0) return -1;
    while (height > 0) {
      row = this.rows[--height];
      for (at = (at << SHIFT) + LAST; row[at] >= limit; ) at--;
    }
    return at;
  }

  /** The first index from `from` on whose value is below `limit`, or the number of values. */
  nextBelow(from: number, limit: number): number {
    let row = this.values;
    let height = 0;
    let at = from;
    while (at < row.length && row[at] >= limit) {
      if ((++at & LAST) === 0 && at < row.length) {
        at >>= SHIFT;
        row = this.rows[++height];
      }
    }
    if (at >= row.length) return this.values.length;
    while (height > 0) {
      row = this.rows[--height];
      for (at <<= SHIFT; row[at] >= limit; ) at++;
    }
    return at;
  }

  /** The least value in [from, to). */
  minimum(from: number, to: number): number {
    let least = NONE;
    for (let height = 0, low = from, high = to; ; height++) {
      const row = this.rows[height];
      if (high - low <= 2 * FAN) return Math.min(least, minimumOf(row, low, high));
      const innerLow = (low + LAST) >> SHIFT;
      const innerHigh = high >> SHIFT;
      least = Math.min(least, minimumOf(row, low, innerLow << SHIFT), minimumOf(row, innerHigh << SHIFT, high));
      low = innerLow;
      high = innerHigh;
    }
  }
}

function minimumOf(row: Int32Array, from: number, to: number): number {
  let least = NONE;
  for (let i = from; i < to; i++) least = Math.min(least, row[i]);
  return least;
}
