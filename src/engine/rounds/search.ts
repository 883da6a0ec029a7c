import type { Evidence } from "../../bound/certificate.js";
import type { Preparation } from "../start/start.js";
import type { Timeline } from "../threads/timeline.js";
import type { Checkpoint, SearchState } from "./state.js";

/** Watches a search, and changes nothing in it. */
export interface SearchObserver {
  /** "check" is told only for a long text. */
  onPhase?(phase: "copies" | "index" | "parse" | "check"): void;
  /** Before the first round, and after every one. `progress` is the share of the budget that is spent. */
  onRound?(state: Readonly<SearchState>, progress: number): void;
  /** Asked between rounds, and once more after the last one if that was complete. */
  wantsCheckpoint?(final: boolean): boolean;
  onCheckpoint?(checkpoint: Readonly<Checkpoint>): void;
  /** Gets what the final bound rests on. */
  onProof?(proof: Evidence): void;
}

/** What all parts of one search work with. */
export interface Search extends Required<Preparation> {
  observer: SearchObserver;
  timeline: Timeline;
  signal: AbortSignal | undefined;
  /** When this part of the search began, and when all of it did or would have, on the clock of `now`. */
  resumed: number;
  began: number;
}
