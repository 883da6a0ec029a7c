import { IntList } from "../../support/int-list.js";
import type { Random } from "../../support/random.js";
import { type ShouldStop, Stopped } from "../../support/stop.js";
import { type PhraseTable, UNLINKED } from "../phrase-table.js";
import { type Forest, ForestNeedsRebuild } from "./forest.js";

const ROOT = -1;
const LOWEST_LEVEL = -(2 ** 30);
const WIDEST_GAP = 256;
/** Room for undoing changes to levels. It is small, as levels that took long to lower are worth keeping anyway. */
const JOURNAL_ENTRIES = 2048;
/** Hops of the last walk that are remembered; a power of two. */
const REMEMBERED = 256;
const WORK_BETWEEN_POLLS = 1 << 19;
/** A link in link-cut trees costs about as much as this many hops. */
const HOPS_PER_LINK = 60;
/** Hops that may be spent beyond that rate, for each position and in all, before levels are given up. */
const CREDIT_PER_POSITION = 16;
const BASE_CREDIT = 1 << 25;

/** The room to leave between a child's level and its parent's, such that a chain through all positions still fits. */
export function levelGap(positions: number): number {
  return Math.max(1, Math.min(WIDEST_GAP, Math.floor(-LOWEST_LEVEL / (2 * positions))));
}

export interface LevelForestOptions {
  table: PhraseTable;
  /** One for each position, and lower at every parent than at its child. */
  levels: Int32Array;
  shouldStop: ShouldStop;
  /** Whether to throw `ForestNeedsRebuild` when link-cut trees would be faster. */
  replaceable: boolean;
}

/**
 * A parent's level is below its child's, so a walk that falls below a position's level cannot reach that position.
 * Parents are read from the phrase table, which makes a cut free and leaves four bytes a position.
 */
export class LevelForest implements Forest {
  private readonly table: PhraseTable;
  private readonly levels: Int32Array;
  private readonly shouldStop: ShouldStop;
  private readonly gap: number;
  /** The boundaries that mark an explicit symbol, as `climb` reads them: one after it and, if classic, one before. */
  private readonly explicitMask: number;
  private readonly path = new IntList();
  /** Positions and their old levels. A move that outgrows it is undone by lowering levels once more. */
  private readonly journal = new Int32Array(JOURNAL_ENTRIES);
  private entries = 0;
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
  private hops = 0;
  private links = 0;
  /**
   * The work until the next poll. It starts small, since V8 discards optimised code on reaching a call that had
   * never run when the code was compiled.
   */
  private pollAfter = 64;
  private readonly fullCredit: number;
  private credit: number;

  constructor({ table, levels, shouldStop, replaceable }: LevelForestOptions) {
    this.table = table;
    this.levels = levels;
    this.shouldStop = shouldStop;
    this.gap = levelGap(table.end);
    this.explicitMask = table.tail === 1 ? 1 << 31 : 3 << 30;
    this.fullCredit = replaceable ? BASE_CREDIT + CREDIT_PER_POSITION * table.end : Number.POSITIVE_INFINITY;
    this.credit = this.fullCredit;
  }

  link(from: number, to: number, offset: number): number {
    const { levels } = this;
    this.from = from;
    this.to = to;
    this.offset = offset;
    this.epoch++;
    if (offset < 0 && to - from > -offset) this.orderOverlap(from, to, offset);
    let position = from;
    for (; position < to; position++) {
      if (levels[position + offset] < levels[position]) continue;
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

  mark(): number {
    return this.entries;
  }

  restore(from: number, to: number, _offset: number, mark: number): void {
    const { levels, journal } = this;
    if (this.entries === JOURNAL_ENTRIES) this.repair(from, to);
    else for (; this.entries > mark; this.entries -= 2) levels[journal[this.entries - 2]] = journal[this.entries - 1];
  }

  settle(): void {
    this.entries = 0;
  }

  stemsFrom(position: number, root: number): boolean {
    this.epoch++;
    this.spend(0, 1);
    return this.climb(position, root, this.levels[root], 0) === root;
  }

  drawOnPath(position: number, root: number, random: Random): number {
    this.stemsFrom(position, root);
    const hop = random.below(this.path.length + 1);
    return hop < this.path.length ? this.path.items[hop] : root;
  }

  /** Puts the levels of [from, to) in order again by lowering paths, when the journal is too full to undo them. */
  private repair(from: number, to: number): void {
    const { levels, table } = this;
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
        if (levels[position + offset] >= levels[position]) this.lowerPath(position, position + offset);
      }
    }
    this.spend(0, to - from);
  }

  /**
   * Orders the levels within a copy that overlaps its source, which saves a walk for every position.
   * Its positions are still roots, and lowering a root cannot break the order.
   */
  private orderOverlap(from: number, to: number, offset: number): void {
    const { levels } = this;
    for (let position = to - 1; position + offset >= from; position--) {
      if (levels[position] <= LOWEST_LEVEL) throw new ForestNeedsRebuild("rebuild");
      if (levels[position + offset] >= levels[position]) this.lower(position + offset, levels[position] - 1);
    }
  }

  /** Lowers the path from `parent` upwards until it fits under `child`; false, and no change, if it leads to `child`. */
  private lowerPath(child: number, parent: number): boolean {
    const top = this.levels[child];
    const above = this.climb(parent, child, top - 1, 1);
    if (above === child) return false;
    const { items, length } = this.path;
    const floor = above === ROOT ? LOWEST_LEVEL : this.levels[above];
    if (top - length <= floor) throw new ForestNeedsRebuild("rebuild");
    // Gaps between the new levels let later walks end early.
    const gap = Math.min(this.gap, ((top - floor) / (length + 1)) | 0);
    for (let hop = 0; hop < length; hop++) this.lower(items[hop], top - (hop + 1) * gap);
    return true;
  }

  private lower(position: number, level: number): void {
    if (this.entries < JOURNAL_ENTRIES) {
      this.journal[this.entries++] = position;
      this.journal[this.entries++] = this.levels[position];
    }
    this.levels[position] = level;
  }

  /**
   * Walks up from `start` while the level is above `limit`, which falls by `slope` with each hop, and notes the path.
   * Returns where the walk ended: at `goal`, at the first position low enough, or at ROOT.
   */
  private climb(start: number, goal: number, limit: number, slope: number): number {
    const { levels, path, from, to, explicitMask } = this;
    const { offsets } = this.table;
    const { bits } = this.table.boundaries;
    let at = start;
    path.length = 0;
    for (let bar = limit; at !== ROOT && at !== goal && levels[at] > bar; bar -= slope) {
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

  private spend(hops: number, links: number): void {
    this.hops += hops;
    this.links += links;
    if (this.hops + this.links > this.pollAfter) this.poll();
  }

  /** Links earn credit and hops spend it. When it runs out, link-cut trees would be faster. */
  private poll(): void {
    this.credit = Math.min(this.fullCredit, this.credit + HOPS_PER_LINK * this.links - this.hops);
    this.hops = 0;
    this.links = 0;
    this.pollAfter = Math.min(2 * this.pollAfter, WORK_BETWEEN_POLLS);
    // Epochs start over long before they could wrap.
    this.met.fill(0);
    this.epoch = 0;
    if (this.shouldStop()) throw new Stopped();
    if (this.credit < 0) throw new ForestNeedsRebuild("replace");
  }
}
