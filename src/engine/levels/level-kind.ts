import type { LevelBuffers } from "../../kernel/kernel-index.js";
import type { Copies } from "../../scheme/copies.js";
import type { Goal, Scheme } from "../../scheme/scheme.js";
import { MAX_INDEXED_LENGTH } from "../../support/text.js";
import { SECONDS } from "../plan/costs.js";
import type { Footprint } from "../plan/memory.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import type { Cancellation } from "../threads/cancellation.js";
import type { Crew } from "../threads/crew.js";

/** What passes from a start or a level to the next level: copies in the text, and the scheme if they are all of one. */
export interface Draft {
  copies: Copies;
  scheme?: Scheme;
}

/** What every level answers. Making one costs nothing, so that the rules can weigh levels that are never built. */
export interface LevelKind extends Footprint {
  /** About what the usual machine takes to build it and parse it. */
  readonly seconds: number;
  describe(): string;
  /** What the chains' threads are given. The work is done once, however often it is asked for. */
  build(crew: Crew): Promise<LevelBuffers>;
  /** A scheme of the level that keeps what it can of the draft. If the cancellation comes first, it is valid and may be far too large. */
  parseAround(crew: Crew, draft: Draft, goal: Goal, cancellation: Cancellation): Promise<Scheme>;
  draftOf(scheme: Scheme): Draft;
}

export function indexSeconds(length: number): number {
  return length > MAX_INDEXED_LENGTH ? Number.POSITIVE_INFINITY : THRESHOLDS.levels.overhead + length * SECONDS.indexed;
}
