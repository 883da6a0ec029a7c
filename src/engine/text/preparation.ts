import type { Scheme } from "../../scheme/scheme.js";
import type { Planner } from "../plan/planner.js";
import type { Cancellation } from "../threads/cancellation.js";
import type { Thread } from "../threads/pool.js";
import type { SideThread } from "../threads/side-thread.js";
import type { IndexedText } from "./indexed-text.js";

/** What the phases before the first step work with. */
export interface Preparation {
  text: IndexedText;
  threads: Thread[];
  side: SideThread;
  planner: Planner;
  /** It ends all work but that on one scheme. */
  cancellation: Cancellation;
  enter(phase: "copies" | "index" | "parse"): void;
  /** Brings the deadline forward by what it takes to validate and write a scheme of this size. */
  leaveTimeFor?(size: number): void;
}

/** Under a limit on the height, a start is built in "layers", or "trimmed" from one that was too high. */
export const START_NAMES = ["literals", "lz77", "lex", "lzrr", "kernel", "scheme", "layers", "trimmed"] as const;

export interface Start {
  name: (typeof START_NAMES)[number];
  scheme: Scheme;
  /** Of one in layers: the hops that its long copies may take, and how it was built. */
  layers?: number;
  about?: string;
}
