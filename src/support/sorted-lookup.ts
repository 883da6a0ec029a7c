/** Searches a sorted list of integers ≥ 0 in a step or two, through a table with about one bucket for each of them. */
export class SortedLookup {
  private readonly values: Int32Array;
  private readonly shift: number;
  /** How many values lie in the buckets before each one. */
  private readonly before: Int32Array;

  /** `last` is the largest number that will be asked about. */
  constructor(values: Int32Array, last: number) {
    this.values = values;
    this.shift = Math.min(30, Math.max(0, Math.ceil(Math.log2((last + 1) / (2 * values.length + 1)))));
    const before = new Int32Array((last >> this.shift) + 2);
    for (let at = 0; at < values.length; at++) before[(values[at] >> this.shift) + 1]++;
    for (let bucket = 1; bucket < before.length; bucket++) before[bucket] += before[bucket - 1];
    this.before = before;
  }

  /** The index of the last value that is at most `value`, or -1. */
  lastUpTo(value: number): number {
    const { values, before } = this;
    const bucket = value >> this.shift;
    let low = before[bucket];
    for (let high = before[bucket + 1]; low < high; ) {
      const middle = (low + high) >> 1;
      if (values[middle] <= value) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
