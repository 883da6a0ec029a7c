import { UNLINKED } from "../phrase-table.js";
import type { Forest } from "./forest.js";
import type { TierForestOptions } from "./tier-forest.js";
import { TierForest } from "./tier-forest.js";
import { ROOT } from "./tiers.js";

/** Hops of the last walk that are remembered; a power of two. */
const REMEMBERED = 256;

/** Reads the parents from the phrase table. That makes a cut free, which suits long phrases, and leaves four bytes a position. It knows no images. */
export class TableTierForest extends TierForest implements Forest {
  /** The boundaries that mark an explicit symbol, as `climb` reads them: one after it and, if classic, one before. */
  private readonly explicitMask: number;
  /**
   * A cache for `distantOffset`: the start, end, offset and epoch of the long copy last met at each hop of a walk.
   * An entry counts only in its own epoch, which ends whenever the table may have changed.
   */
  private readonly met = new Int32Array(4 * REMEMBERED);
  private epoch = 0;
  /** The link under way overrides the table: [from, linked) hangs at `offset`, and [linked, to) are roots. */
  private from = 0;
  private linked = 0;
  private to = 0;
  private offset = 0;

  constructor(options: TierForestOptions) {
    super(options, 0);
    this.explicitMask = options.table.tail === 1 ? 1 << 31 : 3 << 30;
  }

  link(from: number, to: number, offset: number): number {
    const { tiers } = this;
    this.from = from;
    this.to = to;
    this.offset = offset;
    this.epoch++;
    if (offset < 0 && to - from > -offset) this.orderOverlap(from, to, offset);
    let position = from;
    for (; position < to; position++) {
      if (tiers[position + offset] < tiers[position]) continue;
      this.linked = position;
      if (!this.lowerPath(position, position + offset)) break;
    }
    if (position === to) this.to = from;
    this.spend(0, position - from + 1);
    return position;
  }

  cut(): void {
    this.to = this.from;
  }

  restore(from: number, to: number, _offset: number, mark: number): void {
    if (!this.raiseTo(mark)) this.repair(from, to);
  }

  override stemsFrom(position: number, root: number): boolean {
    this.epoch++;
    return super.stemsFrom(position, root);
  }

  /** Puts the tiers of [from, to) in order again by lowering paths, when the journal is too full to undo them. */
  private repair(from: number, to: number): void {
    const { tiers, table } = this;
    this.epoch++;
    for (let start = table.boundaries.atOrBefore(from), end = 0; start < to; start = end) {
      end = table.boundaries.after(start);
      const offset = table.offsetOf(start, end);
      if (offset === UNLINKED) continue;
      const low = Math.max(start, from);
      const high = Math.min(end - table.tail, to);
      // Children go first, so that in a copy that overlaps its source one walk mends a whole run.
      for (let i = low; i < high; i++) {
        const position = offset < 0 ? low + high - 1 - i : i;
        if (tiers[position + offset] >= tiers[position]) this.lowerPath(position, position + offset);
      }
    }
    this.spend(0, to - from);
  }

  protected climb(start: number, goal: number, limit: number, slope: number): number {
    const { tiers, path, from, to, explicitMask } = this;
    const { offsets } = this.table;
    const { bits } = this.table.boundaries;
    let at = start;
    path.length = 0;
    for (let bar = limit; at !== ROOT && at !== goal && tiers[at] > bar; bar -= slope) {
      path.push(at);
      let offset = UNLINKED;
      // One unsigned comparison for from ≤ at < to.
      if ((at - from) >>> 0 < (to - from) >>> 0) {
        if (at < this.linked) offset = this.offset;
      } else {
        // The boundaries from at − 30 to at + 1, the last in the top bit.
        const word = (at + 1) >> 5;
        const shift = ~(at + 1) & 31;
        const near = (bits[word] << shift) | (word > 0 ? (bits[word - 1] >>> 1) >>> (31 - shift) : 0);
        if ((near & explicitMask) !== explicitMask) {
          offset = near << 1 !== 0 ? offsets[(at - Math.clz32(near << 1)) >> 1] : this.distantOffset(at, path.length);
        }
      }
      at = offset === UNLINKED ? ROOT : at + offset;
    }
    this.spend(path.length, 0);
    return at;
  }

  /** The offset at a position far from the start of its phrase. The previous walk has mostly met the same phrase. */
  private distantOffset(position: number, hop: number): number {
    const { met, table } = this;
    const slot = 4 * (hop & (REMEMBERED - 1));
    if (met[slot + 3] !== this.epoch || position < met[slot] || position >= met[slot + 1]) {
      met[slot] = table.boundaries.atOrBefore(position);
      met[slot + 1] = table.boundaries.after(position);
      met[slot + 2] = table.offsets[met[slot] >> 1];
      met[slot + 3] = this.epoch;
    }
    return met[slot + 2];
  }

  protected override poll(): void {
    // Epochs start over long before they could wrap.
    this.met.fill(0);
    this.epoch = 0;
    super.poll();
  }
}
