import { transientIntegers } from "../support/shared-memory.js";

/**
 * Union-find over the positions of a parse under way. The *root* of a position is the explicit or still unparsed
 * position that it stems from, and a link closes a cycle exactly if it leads to a position whose root is its own start.
 */
export class Roots {
  /** The positions that have been looked at. */
  work = 0;
  /** From each position to one nearer its root. A root has 0, so memory is touched only where there are links. */
  private readonly up: Int32Array;
  /** For each position of the copy on trial, the root that it would get; and the same for the copy that was kept. */
  private trial: Int32Array = new Int32Array(1024);
  private kept: Int32Array = new Int32Array(1024);

  constructor(positions: number) {
    this.up = transientIntegers(positions);
  }

  find(position: number): number {
    const { up } = this;
    let at = position;
    for (let way = up[at]; way !== 0; way = up[at]) {
      const further = up[at + way];
      if (further === 0) return at + way;
      up[at] = way + further;
      at += way + further;
    }
    return at;
  }

  link(position: number, parent: number): void {
    this.up[position] = parent - position;
  }

  /** How much of a copy for the roots from `start` on closes no cycle. If that is more than `toBeat`, the copy is kept. */
  tryCopy(start: number, source: number, length: number, toBeat: number): number {
    this.work++;
    if (this.find(source + toBeat) === start + toBeat) return 0;
    let linked = 0;
    for (let { trial } = this; linked < length; linked++) {
      let root = this.find(source + linked);
      // One unsigned comparison for start ≤ root ≤ start + linked.
      if ((root - start) >>> 0 <= linked) {
        root = this.findOnTrial(root, start, linked);
        if (root === start + linked) break;
      }
      if (linked === trial.length) trial = this.growTrial();
      trial[linked] = root;
    }
    this.work += linked;
    if (linked > toBeat) {
      const { trial } = this;
      this.trial = this.kept;
      this.kept = trial;
    }
    return linked;
  }

  /** Links the copy that was last kept. */
  linkKept(start: number, length: number): void {
    const { up, kept } = this;
    for (let at = 0; at < length; at++) up[start + at] = kept[at] - start - at;
  }

  /** Follows the first `linked` links of the copy on trial, and halves their paths. */
  private findOnTrial(from: number, start: number, linked: number): number {
    const { trial } = this;
    let at = from;
    while ((at - start) >>> 0 < linked) {
      const next = trial[at - start];
      if ((next - start) >>> 0 < linked) trial[at - start] = trial[next - start];
      at = trial[at - start];
    }
    return at;
  }

  private growTrial(): Int32Array {
    const larger = new Int32Array(2 * this.trial.length);
    larger.set(this.trial);
    this.trial = larger;
    return larger;
  }
}
