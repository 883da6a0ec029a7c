import type { Random } from "../../support/random.js";

/** "levels" is the setting for a forest of tiers. */
export const FORESTS = ["auto", "link-cut", "levels"] as const;
export type ForestChoice = (typeof FORESTS)[number];

/** Tiers find their parents in the phrase "table", or in an "array" beside them, which may also be "deferring". A limit on the height needs "heights". */
export type ForestKind = "link-cut" | "ranges" | "table" | "array" | "deferring" | "heights";

/** What `drawOnPath` gives where no ejection could help. */
export const NO_VICTIM = -1;

export interface ForestPlan {
  /** On a kernel, neither "ranges" nor "table", which know no images. */
  kind: ForestKind;
  /** Whether tiers may give way to link-cut trees, once their walks have grown too long. */
  isReplaceable: boolean;
}

/**
 * The forest in which every copied position hangs under the position that it copies (Russo et al., Figure 6).
 * Without a limit on the height, all but the deferring one give the same answers and draw the same numbers, so the choice never changes a result.
 * Any call may throw `Stopped` or `ForestNeedsRebuild`, after which the forest must be rebuilt.
 */
export interface Forest {
  /** Hangs each root p of [from, to) under p + offset, in order. Returns the first p that would close a cycle, or `to`. */
  link(from: number, to: number, offset: number): number;
  /** Makes roots of the linked positions [from, to). After a `link` that fell short, it must be the next change. */
  cut(from: number, to: number): void;
  /** A note of the present state, for `restore`. */
  mark(): number;
  /** Undoes the `cut` made at `mark`, once the phrase table has been rolled back. */
  restore(from: number, to: number, offset: number, mark: number): void;
  /** Says that no cut so far will be restored. */
  settle(): void;
  /** Whether `position` lies in the tree of `root`; under a limit, whether `root` cannot hang under it for any reason. */
  stemsFrom(position: number, root: number): boolean;
  /** A uniform draw from the path that leads from `position` up to its `root`, both included. */
  drawOnPath(position: number, root: number, random: Random): number;
}

/** The tier forest asks to be rebuilt (its tiers have sunk too far) or replaced (its walks have grown too long). */
export class ForestNeedsRebuild extends Error {
  readonly remedy: "rebuild" | "replace";

  constructor(remedy: "rebuild" | "replace") {
    super(remedy);
    this.remedy = remedy;
  }
}
