import { IntList } from "../../support/int-list.js";
import { NEVER_STOP } from "../../support/stop.js";
import { FAR } from "../forests/array-level-forest.js";
import { DeferringForest } from "../forests/deferring-forest.js";
import { ROOT } from "../forests/levels.js";
import type { PhraseTable } from "../phrase-table.js";

/** A longer walk counts as a cycle. A race can close a real one, which a walk would never leave. */
const MOST_HOPS = 1 << 15;

/**
 * A level forest that several threads change at once. Parents are written under claims, but levels are read and lowered
 * without any, so a race can break their order and, rarely, close a cycle. The audit after each round finds both.
 */
export class SharedForest extends DeferringForest {
  /** The ends of the ranges that this move has cut. Until it is over, their roots bear this thread's mark. */
  private readonly cuts = new IntList();

  constructor(table: PhraseTable, nodes: Int32Array, member: number) {
    super({ table, levels: nodes, shouldStop: NEVER_STOP, replaceable: false });
    this.longestWalk = MOST_HOPS;
    this.mostHops = MOST_HOPS;
    this.cutMark = ROOT - 1 - member;
  }

  override cut(from: number, to: number): void {
    super.cut(from, to);
    this.cuts.push(to);
    this.cuts.push(from);
  }

  /** Ends a move, while its claims still hold: the roots that it has left become plain ones. */
  unmarkRoots(): void {
    const { cuts, levels, cutMark } = this;
    while (cuts.length > 0) {
      for (let position = cuts.pop(), to = cuts.pop(); position < to; position++)
        if (levels[2 * position + 1] === cutMark) levels[2 * position + 1] = ROOT;
    }
  }

  /**
   * A root with another thread's mark may be cut only for the length of a move. A link that relied on it could become
   * a cycle when that move is undone, so it is refused as if it were one.
   */
  protected override climb(start: number, goal: number, limit: number, slope: number): number {
    const at = super.climb(start, goal, limit, slope);
    if (at >= ROOT) return at === FAR && !this.isDeferring ? goal : at;
    return at === this.cutMark || this.isRestoring ? ROOT : goal;
  }

  protected override outOfLevels(): boolean {
    return true;
  }
}
