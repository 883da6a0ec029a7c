import { NEVER_STOP } from "../../support/stop.js";
import { FAR } from "../forests/array-tier-forest.js";
import { DeferringForest } from "../forests/deferring-forest.js";
import { ROOT } from "../forests/tiers.js";
import type { PhraseTable } from "../phrase-table.js";
import type { Claims } from "./claims.js";

/** A longer walk counts as a cycle. A data race can close a real one, which a walk would never leave. */
const MOST_HOPS = 1 << 15;

/**
 * A tier forest that several threads change at once. Parents are written under claims, but tiers are read and lowered
 * without any, so a data race can break their order and, rarely, close a cycle. The audit after each round finds both.
 */
export class SharedForest extends DeferringForest {
  private readonly claims: Claims;

  constructor(table: PhraseTable, nodes: Int32Array, claims: Claims) {
    super({ table, tiers: nodes, shouldStop: NEVER_STOP, replaceable: false });
    this.longestWalk = MOST_HOPS;
    this.mostHops = MOST_HOPS;
    this.claims = claims;
  }

  /** Starts a move. The roots that it cuts bear the complement of its lease, as ROOT is that of lease 0. */
  override settle(): void {
    super.settle();
    this.cutMark = ~this.claims.lease;
  }

  /**
   * A root under another thread's lease may be cut only for the length of a move. A link that relied on it could become
   * a cycle when that move is undone, so it is refused as if it were one.
   */
  protected override climb(start: number, goal: number, limit: number, slope: number): number {
    const at = super.climb(start, goal, limit, slope);
    if (at >= ROOT) return at === FAR && !this.isDeferring ? goal : at;
    return at === this.cutMark || this.isRestoring || this.claims.hasLapsed(~at) ? ROOT : goal;
  }

  protected override outOfTiers(): boolean {
    return true;
  }
}
