import { hasCycle, pairingOf } from "../../scheme/pairings.js";
import type { Scheme } from "../../scheme/scheme.js";
import { copyLength } from "../../scheme/scheme.js";
import type { Random } from "../../support/random.js";
import type { ShouldStop } from "../../support/stop.js";
import { Stopped } from "../../support/stop.js";
import type { Forest } from "./forest.js";

/** The positions [from, to) each hang under the one at `offset` from them. */
interface Range {
  from: number;
  to: number;
  offset: number;
}

/** A forest for a text of a few very long phrases. It keeps whole ranges, so its time hardly depends on their lengths. */
export class RangeForest implements Forest {
  /** In order, and disjoint. */
  private ranges: Range[] = [];
  private readonly shouldStop: ShouldStop;

  constructor(scheme: Scheme, shouldStop: ShouldStop) {
    this.shouldStop = shouldStop;
    for (let phrase = 0; phrase < scheme.size; phrase++) {
      const from = scheme.starts[phrase];
      this.restore(from, from + copyLength(scheme, phrase), scheme.sources[phrase] - from);
    }
  }

  link(from: number, to: number, offset: number): number {
    let low = from;
    // The whole range is tried first, and then the longest front of it without a cycle is found by halving.
    for (let high = to, end = to; low < high; end = low + Math.ceil((high - low) / 2)) {
      if (this.closesCycle({ from, to: end, offset })) high = end - 1;
      else low = end;
    }
    this.restore(from, low, offset);
    return low;
  }

  cut(from: number, to: number): void {
    this.ranges = this.ranges
      .flatMap((range) => [
        { ...range, to: Math.min(range.to, from) },
        { ...range, from: Math.max(range.from, to) },
      ])
      .filter((range) => range.from < range.to);
  }

  mark(): number {
    return 0;
  }

  restore(from: number, to: number, offset: number): void {
    if (from < to) this.ranges = [...this.ranges, { from, to, offset }].sort((a, b) => a.from - b.from);
  }

  settle(): void {}

  stemsFrom(position: number, root: number): boolean {
    return this.closesCycle({ from: root, to: root + 1, offset: position - root });
  }

  drawOnPath(position: number, root: number, random: Random): number {
    let hops = 0;
    for (let at = position; at !== root; at = this.parentOf(at)) hops++;
    let drawn = position;
    for (let left = random.below(hops + 1); left > 0; left--) drawn = this.parentOf(drawn);
    return drawn;
  }

  private parentOf(position: number): number {
    let at = 0;
    while (this.ranges[at].to <= position) at++;
    return position + this.ranges[at].offset;
  }

  private closesCycle(added: Range): boolean {
    if (this.shouldStop()) throw new Stopped();
    return hasCycle([...this.ranges, added].map(({ from, to, offset }) => pairingOf(from, to, offset))) === true;
  }
}
