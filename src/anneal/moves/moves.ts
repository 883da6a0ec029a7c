import type { BitCosts } from "../prices.js";

export const MOVES = ["tuned", "paper"] as const;
export type MovesName = (typeof MOVES)[number];

/** What a step proposed. The numbers index a chain's tallies. */
export const MOVE_KINDS = ["merge", "grow", "slide", "source", "reverse", "uphill", "squeeze"] as const;
export const MERGE = 0;
export const GROW = 1;
export const SLIDE = 2;
export const SOURCE = 3;
export const REVERSE = 4;
export const UPHILL = 5;
export const SQUEEZE = 6;

/** A chain has this many cursors, which go round the text and supply the places for its steps. */
export const CURSORS = 3;

export interface MoveSettings {
  moves: MovesName;
  /** Whether the text is sparse: it has a few long phrases, which must then be proposed whatever they cost. */
  fewPhrases: boolean;
  /** Makes bits the cost, in place of phrases. For the tuned moves in the classic model. */
  bitCosts?: BitCosts;
  /** No position may be more hops from its explicit symbol. */
  maxHeight?: number;
  /** Switches a part of the search off, for the benchmark. */
  without?: "ejection" | "reversal" | "squeezing" | "grafting" | "steering" | "shares";
}

/** These parts belong to the tuned moves, and count phrases and not bits. */
export function usesPart(
  { moves, bitCosts, without }: MoveSettings,
  part: "squeezing" | "grafting" | "shares",
): boolean {
  return moves === "tuned" && bitCosts === undefined && without !== part;
}

/** A way to step from scheme to scheme. Its future must follow from the phrase table, `cursors` and `shares` alone. */
export interface Moves {
  /** Where its cursors stand. */
  readonly cursors: Int32Array;
  /** The paper's moves have none. */
  readonly shares?: { yields: Int32Array; learn(kind: number, hasSaved: boolean): void };
  /** For each position, from 0 to 255, how much of a phrase a proof of the lower bound would lose by a boundary there. */
  slack?: Uint8Array;
  /** The kind of the last proposal. */
  readonly kind: number;
  /** Edits the scheme, and returns whether the result is valid and its cost grew by at most `growth`. The chain undoes the rest. */
  propose(growth: number): boolean;
  /** Brings the admissible tree up to date with the table's changes from journal entry `mark` on. */
  keep(mark: number): void;
  /** Whether there is nothing left to propose. */
  isStuck(): boolean;
}
