import { NEVER_STOP } from "../../support/stop.js";
import { ArrayLevelForest } from "../forests/array-level-forest.js";
import { ROOT } from "../forests/levels.js";
import type { PhraseTable } from "../phrase-table.js";
import type { Claims } from "./claims.js";

/** A longer walk counts as a cycle. A race can close a real one, which a walk would never leave. */
const MOST_HOPS = 1 << 15;

/**
 * A level forest that several threads change at once. Parents are written under claims, but levels are read and lowered
 * without any, so a race can break their order and, rarely, close a cycle. The audit after each round finds both.
 */
export class SharedForest extends ArrayLevelForest {
  private readonly claims: Claims;
  private isRestoring = false;

  constructor(table: PhraseTable, nodes: Int32Array, claims: Claims) {
    super({ table, levels: nodes, shouldStop: NEVER_STOP, replaceable: false });
    this.mostHops = MOST_HOPS;
    this.claims = claims;
  }

  override restore(from: number, to: number, offset: number): void {
    this.isRestoring = true;
    super.restore(from, to, offset);
    this.isRestoring = false;
  }

  /**
   * A root in a phrase that another thread has claimed may be cut only for the length of a move. A link that relied on
   * it could become a cycle when that move is undone, so it is refused as if it were one.
   */
  protected override climb(start: number, goal: number, limit: number, slope: number): number {
    const at = super.climb(start, goal, limit, slope);
    if (at !== ROOT || this.isRestoring) return at;
    const root = this.path.items[this.path.length - 1];
    return this.claims.isAnothers(this.table.boundaries.atOrBefore(root)) ? goal : ROOT;
  }

  protected override outOfLevels(): boolean {
    return true;
  }
}
