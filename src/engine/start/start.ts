import type { Scheme } from "../../scheme/scheme.js";
import type { ExactLevel, OnLevel } from "../levels/level.js";
import type { Draft } from "../levels/level-kind.js";
import type { Planner } from "../plan/planner.js";
import type { IndexedText } from "../text/indexed-text.js";
import { type Cancellation, isCancelled, unlessCancelled } from "../threads/cancellation.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import type { SideThread } from "../threads/side-thread.js";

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
export const START_NAMES = [
  "literals",
  "lz77",
  "lex",
  "lzrr",
  "lockstep",
  "kernel",
  "scheme",
  "layers",
  "trimmed",
] as const;

export interface Start extends OnLevel<ExactLevel> {
  name: (typeof START_NAMES)[number];
  /** Of one in layers: the hops that its long copies may take, and how it was built. */
  layers?: number;
  about?: string;
}

/** A start that is still to be made: around a draft, or by a parse of its own that gives undefined if it is cancelled. */
export interface Candidate extends Omit<Start, "best"> {
  from: Draft | ((crew: Crew) => Promise<Scheme | undefined>);
  /** Whether it is waited for, whatever the cancellation says. */
  isNeeded?: boolean;
}

/**
 * The one way from candidates to starts: as many at a time as there are threads, in order, and the first before all others.
 * Returns those that were done in time and are on the level of the smallest, which goes first.
 */
export async function makeStarts(preparation: Preparation, candidates: Candidate[]): Promise<Start[]> {
  const { threads, planner, cancellation, enter } = preparation;
  const made: (Start | undefined)[] = [];
  const make = async ({ from, isNeeded: _, ...start }: Candidate, at: number): Promise<Start | undefined> => {
    const crew = new Crew(threads, Number(at === 0));
    await start.level.build(crew);
    if (at === 0) enter("parse");
    const best = await (typeof from === "function"
      ? from(crew)
      : start.level.parseAround(crew, from, planner.goal, cancellation));
    return best && { ...start, best };
  };
  enter("index");
  const queue = candidates.entries();
  const serve = async (): Promise<void> => {
    for (const [at, candidate] of queue) {
      if (candidate.isNeeded) made[at] = await make(candidate, at);
      else if (!isCancelled(cancellation)) {
        const start = await unlessCancelled(make(candidate, at), cancellation, 0);
        if (!isCancelled(cancellation)) made[at] = start;
      }
    }
  };
  await Promise.all(threads.map(serve));
  const starts = made.filter((start) => start !== undefined);
  const [smallest] = starts.toSorted((a, b) => a.best.size - b.best.size);
  return smallest ? [smallest, ...starts.filter((other) => other !== smallest && other.level === smallest.level)] : [];
}
