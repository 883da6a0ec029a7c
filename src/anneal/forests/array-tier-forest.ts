import type { Forest } from "./forest.js";
import type { TierForestOptions } from "./tier-forest.js";
import { TierForest } from "./tier-forest.js";
import { ROOT } from "./tiers.js";

/** Where a walk ends that has run out of hops. No position is that large. */
export const FAR = 2 ** 30 - 1;

/** Keeps each position's parent beside its tier, so that a hop costs one cache miss. That suits short phrases. */
export class ArrayTierForest extends TierForest implements Forest {
  /** A walk that would take more hops ends at FAR. */
  protected mostHops = FAR;
  /** What a cut leaves in place of the parent. Any negative number makes a root. */
  protected cutMark = ROOT;

  /** `tiers` has two entries a position, as `fillTiersAndParents` leaves them. */
  constructor(options: TierForestOptions) {
    super(options, 1);
  }

  link(from: number, to: number, offset: number): number {
    const { tiers } = this;
    const { images } = this.table;
    if (offset < 0 && to - from > -offset) this.orderOverlap(from, to, offset);
    let position = from;
    for (; position < to; position++) {
      const parent = images.parentFor(position + offset);
      if (tiers[2 * parent] >= tiers[2 * position] && !this.lowerPath(position, parent)) break;
      tiers[2 * position + 1] = parent;
    }
    this.spend(0, position - from + 1);
    return position;
  }

  cut(from: number, to: number): void {
    const { tiers, cutMark } = this;
    for (let position = from; position < to; position++) tiers[2 * position + 1] = cutMark;
  }

  restore(from: number, to: number, offset: number, mark: number): void {
    const { tiers } = this;
    const { images } = this.table;
    if (!this.raiseTo(mark)) this.link(from, to, offset);
    else
      for (let position = from; position < to; position++)
        tiers[2 * position + 1] = images.parentFor(position + offset);
  }

  protected climb(start: number, goal: number, limit: number, slope: number): number {
    const { tiers, path, mostHops } = this;
    let at = start;
    path.length = 0;
    for (let bar = limit; at >= 0 && at !== goal && tiers[2 * at] > bar; bar -= slope) {
      if (path.length === mostHops) {
        at = FAR;
        break;
      }
      path.push(at);
      at = tiers[2 * at + 1];
    }
    this.spend(path.length, 0);
    return at;
  }
}
