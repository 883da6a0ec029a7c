import { IntList } from "../../support/int-list.js";
import { ArrayTierForest, FAR } from "./array-tier-forest.js";

/** Nearly all cycles are shorter than this, and nearly all cache misses come from walks that are longer. */
const HOPS_AT_ONCE = 6;
const MOST_SCOUTED_HOPS = 2000;

/**
 * Most moves are undone for their size, and their long walks were for nothing. Between `defer` and `confirm` this forest
 * breaks such walks off and makes the link on trust. Only those links can be out of order, or lie on a cycle.
 */
export class DeferringForest extends ArrayTierForest {
  protected isRestoring = false;
  protected isDeferring = false;
  /** The hops that a walk may take when it is not deferred. */
  protected longestWalk = FAR;
  /** The positions that are linked on trust; in `confirm`, also their parents. */
  private readonly trusted = new IntList();
  private readonly parents = new IntList();
  /** For `scout`, two numbers for each walk: where it is, and the tier that it has to get under. */
  private readonly walks = new IntList();

  defer(): void {
    this.isDeferring = true;
    this.mostHops = HOPS_AT_ONCE;
  }

  /** Checks the links that were made on trust. If one closes a cycle, they stay on trust, and `withdraw` must follow. */
  confirm(): boolean {
    this.stopDeferring();
    if (this.trusted.length === 0) return true;
    const { tiers, trusted, parents } = this;
    this.cutTrusted();
    this.scout();
    let isSound = true;
    for (let at = 0; at < trusted.length; at++) {
      const position = trusted.items[at];
      const parent = parents.items[at];
      if (isSound && tiers[2 * parent] >= tiers[2 * position]) isSound = this.lowerPath(position, parent);
      tiers[2 * position + 1] = parent;
    }
    if (isSound) trusted.length = 0;
    else this.defer();
    return isSound;
  }

  /** Ends a move that has been undone. The links that are back had no cycle before, and only need their order. */
  withdraw(): void {
    this.confirm();
    this.stopDeferring();
    this.trusted.length = 0;
  }

  override restore(from: number, to: number, offset: number, mark: number): void {
    this.isRestoring = true;
    super.restore(from, to, offset, mark);
    this.isRestoring = false;
  }

  protected override lowerPath(child: number, parent: number): boolean {
    if (!this.isDeferring) return super.lowerPath(child, parent);
    const top = this.tiers[2 * child];
    const above = this.climb(parent, child, top - 1, 1);
    // Undoing a part of a move can bring back a cycle that went unseen the first time.
    if (above !== FAR && !(above === child && this.isRestoring)) return above !== child && this.lowerWalked(top, above);
    this.trusted.push(child);
    return true;
  }

  private stopDeferring(): void {
    this.isDeferring = false;
    this.mostHops = this.longestWalk;
  }

  /** Leaves a forest that is in order, and lists the links that had to go for that. */
  private cutTrusted(): void {
    const { tiers, trusted, parents } = this;
    parents.length = 0;
    for (let at = 0; at < trusted.length; at++) {
      const position = trusted.items[at];
      const parent = tiers[2 * position + 1];
      if (parent < 0 || tiers[2 * parent] < tiers[2 * position]) continue;
      trusted.items[parents.length] = position;
      parents.push(parent);
      tiers[2 * position + 1] = this.cutMark;
    }
    trusted.length = parents.length;
  }

  /** Reads the paths that are about to be walked, side by side and without a branch, so that their cache misses overlap. */
  private scout(): void {
    const { tiers, trusted, parents, walks } = this;
    walks.length = 0;
    for (let at = 0; at < trusted.length; at++) {
      walks.push(parents.items[at]);
      walks.push(tiers[2 * trusted.items[at]]);
    }
    const { items } = walks;
    for (let hop = 1, left = walks.length; left > 2 && hop < MOST_SCOUTED_HOPS; hop++) {
      let kept = 0;
      for (let walk = 0; walk < left; walk += 2) {
        const at = items[walk];
        const top = items[walk + 1];
        const next = tiers[2 * at + 1];
        items[kept] = next;
        items[kept + 1] = top;
        // The sign bit says that this tier is still too high, and that it is not a root's.
        kept += (((top - hop - tiers[2 * at]) & ~next) >>> 31) << 1;
      }
      left = kept;
    }
  }
}
