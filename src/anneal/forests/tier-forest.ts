import { IntList } from "../../support/int-list.js";
import type { Random } from "../../support/random.js";
import type { ShouldStop } from "../../support/stop.js";
import { Stopped } from "../../support/stop.js";
import type { PhraseTable } from "../phrase-table.js";
import { ForestNeedsRebuild } from "./forest.js";
import { LOWEST_TIER, ROOT, tierGap } from "./tiers.js";

const WORK_BETWEEN_POLLS = 1 << 19;
/** A link in link-cut trees costs about as much as this many hops. */
const HOPS_PER_LINK = 60;
/** Hops that may be spent beyond that rate, for each position and in all, before tiers are given up. */
const CREDIT_PER_POSITION = 16;
const BASE_CREDIT = 1 << 25;
/** Room for undoing changes to tiers. It is small, as tiers that took long to lower are worth keeping anyway. */
const JOURNAL_ENTRIES = 2048;

export interface TierForestOptions {
  table: PhraseTable;
  /** Lower at every parent than at its child. */
  tiers: Int32Array;
  shouldStop: ShouldStop;
  /** Whether to throw `ForestNeedsRebuild` when link-cut trees would be faster. */
  replaceable: boolean;
}

/**
 * A parent's tier is below its child's, so a walk that falls below a position's tier cannot reach that position.
 * The two subclasses differ in where a walk finds the parents.
 */
export abstract class TierForest {
  protected readonly table: PhraseTable;
  /** The tier of position p is at `p << shift`. */
  protected readonly tiers: Int32Array;
  protected readonly path = new IntList();
  private readonly shift: number;
  private readonly shouldStop: ShouldStop;
  private readonly gap: number;
  /** Positions and their old tiers. A move that outgrows it is undone by lowering tiers once more. */
  private readonly journal = new Int32Array(JOURNAL_ENTRIES);
  private entries = 0;
  private hops = 0;
  private links = 0;
  /**
   * The work until the next poll. It starts small, since V8 discards optimised code on reaching a call that had
   * never run when the code was compiled.
   */
  private pollAfter = 64;
  private readonly fullCredit: number;
  private credit: number;

  constructor({ table, tiers, shouldStop, replaceable }: TierForestOptions, shift: number) {
    this.table = table;
    this.tiers = tiers;
    this.shift = shift;
    this.shouldStop = shouldStop;
    this.gap = tierGap(table.end);
    this.fullCredit = replaceable ? BASE_CREDIT + CREDIT_PER_POSITION * table.end : Number.POSITIVE_INFINITY;
    this.credit = this.fullCredit;
  }

  mark(): number {
    return this.entries;
  }

  settle(): void {
    this.entries = 0;
  }

  stemsFrom(position: number, root: number): boolean {
    this.spend(0, 1);
    return this.climb(position, root, this.tiers[root << this.shift], 0) === root;
  }

  drawOnPath(position: number, root: number, random: Random): number {
    this.stemsFrom(position, root);
    const hop = random.below(this.path.length + 1);
    return hop < this.path.length ? this.path.items[hop] : root;
  }

  /**
   * Walks up from `start` while the tier is above `limit`, which falls by `slope` with each hop, and notes the path.
   * Returns where the walk ended: at `goal`, at the first position low enough, or at ROOT.
   */
  protected abstract climb(start: number, goal: number, limit: number, slope: number): number;

  /** Gives back the tiers as they were at `mark`. False, and no change, if the move has outgrown the journal. */
  protected raiseTo(mark: number): boolean {
    const { tiers, journal } = this;
    if (this.entries === JOURNAL_ENTRIES) return false;
    for (; this.entries > mark; this.entries -= 2) tiers[journal[this.entries - 2]] = journal[this.entries - 1];
    return true;
  }

  private lower(position: number, tier: number): void {
    const slot = position << this.shift;
    if (this.entries < JOURNAL_ENTRIES) {
      this.journal[this.entries++] = slot;
      this.journal[this.entries++] = this.tiers[slot];
    }
    this.tiers[slot] = tier;
  }

  /**
   * Orders the tiers within a copy that overlaps its source, which saves a walk for every position.
   * Its positions are still roots, and lowering a root cannot break the order.
   */
  protected orderOverlap(from: number, to: number, offset: number): void {
    const { tiers, shift } = this;
    for (let position = to - 1; position + offset >= from; position--) {
      if (tiers[position << shift] <= LOWEST_TIER && this.outOfTiers()) return;
      if (tiers[(position + offset) << shift] >= tiers[position << shift])
        this.lower(position + offset, tiers[position << shift] - 1);
    }
  }

  /** Lowers the path from `parent` upwards until it fits under `child`; false, and no change, if it leads to `child`. */
  protected lowerPath(child: number, parent: number): boolean {
    const top = this.tiers[child << this.shift];
    const above = this.climb(parent, child, top - 1, 1);
    return above !== child && this.lowerWalked(top, above);
  }

  /** Lowers the path of the last walk, which ended at `above`, below the tier `top`. */
  protected lowerWalked(top: number, above: number): boolean {
    const { items, length } = this.path;
    const floor = above === ROOT ? LOWEST_TIER : this.tiers[above << this.shift];
    if (top - length <= floor && this.outOfTiers()) return false;
    // Gaps between the new tiers let later walks end early.
    const gap = Math.min(this.gap, ((top - floor) / (length + 1)) | 0);
    for (let hop = 0; hop < length; hop++) this.lower(items[hop], top - (hop + 1) * gap);
    return true;
  }

  /** Called when the tiers have no room for a link. It throws, or returns true to have the link refused. */
  protected outOfTiers(): boolean {
    throw new ForestNeedsRebuild("rebuild");
  }

  protected spend(hops: number, links: number): void {
    this.hops += hops;
    this.links += links;
    if (this.hops + this.links > this.pollAfter) this.poll();
  }

  /** Links earn credit and hops spend it. When it runs out, link-cut trees would be faster. */
  protected poll(): void {
    this.credit = Math.min(this.fullCredit, this.credit + HOPS_PER_LINK * this.links - this.hops);
    this.hops = 0;
    this.links = 0;
    this.pollAfter = Math.min(2 * this.pollAfter, WORK_BETWEEN_POLLS);
    if (this.shouldStop()) throw new Stopped();
    if (this.credit < 0) throw new ForestNeedsRebuild("replace");
  }
}
