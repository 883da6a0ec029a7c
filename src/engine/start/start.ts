import type { Scheme } from "../../scheme/scheme.js";
import type { ExactLevel, OnLevel } from "../levels/level.js";
import type { Draft } from "../levels/level-kind.js";
import type { Planner } from "../plan/planner.js";
import { PARSE_NAMES } from "../plan/settings.js";
import type { IndexedText } from "../text/indexed-text.js";
import { type Cancellation, isCancelled, unlessCancelled } from "../threads/cancellation.js";
import type { Crew } from "../threads/crew.js";
import type { SideThread } from "../threads/side-thread.js";

/** What the phases before the first step work with. */
export interface Preparation {
  text: IndexedText;
  crew: Crew;
  side: SideThread;
  planner: Planner;
  /** It ends all work but that on one scheme. */
  cancellation: Cancellation;
  enter(phase: "copies" | "index" | "parse"): void;
  /** Brings the deadline forward by what it takes to validate and write a scheme of this size. */
  leaveTimeFor?(size: number): void;
}

/** Beside the parses: around a "kernel"'s copies, a given "scheme", and under a limit in "layers" or "trimmed". */
export const START_NAMES = [...PARSE_NAMES, "kernel", "scheme", "layers", "trimmed"] as const;

export interface Start extends OnLevel<ExactLevel> {
  name: (typeof START_NAMES)[number];
  /** How it was made, or why it was taken. */
  about: string;
  /** Of one in layers: the hops that its long copies may take. */
  layers?: number;
}

/** A start that is still to be made: around a draft, or by a parse of its own that gives undefined if it is cancelled. */
export interface Candidate extends Omit<Start, "best"> {
  from: Draft | ((crew: Crew) => Promise<Scheme | undefined>);
}

/** The one way from candidates to a start: the smallest of those that are done in time. Threads take them in order. */
export async function smallestStart(preparation: Preparation, candidates: Candidate[]): Promise<Start | undefined> {
  const { cancellation, enter } = preparation;
  const { goal } = preparation.planner;
  const made: Start[] = [];
  const make = async ({ from, ...start }: Candidate, at: number): Promise<void> => {
    const crew = preparation.crew.withUrgency(Number(at === 0));
    const { level } = start;
    await level.build(crew);
    if (at === 0) enter("parse");
    if (isCancelled(cancellation)) return;
    const best = await (typeof from === "function" ? from(crew) : level.parseAround(crew, from, goal, cancellation));
    if (best !== undefined && !isCancelled(cancellation)) made[at] = { ...start, best };
  };
  enter("index");
  if (!isCancelled(cancellation)) await unlessCancelled(Promise.all(candidates.map(make)), cancellation, 0);
  return made.toSorted((a, b) => a.best.size - b.best.size)[0];
}
