import type { ForestChoice } from "../../anneal/forests/forest.js";
import type { MoveSettings } from "../../anneal/moves/moves.js";
import { formatSeconds } from "../../support/wording.js";
import type { Exchange } from "./settings.js";

/** What the planner's choices look like, for the engine and for the user. */

/** The choices that decide a search's steps. A checkpoint keeps them. */
export interface ChainPlan extends MoveSettings {
  forest: ForestChoice;
  seed: number;
  chains: number;
  exchange: Exchange;
  hot: number;
  cold: number;
  /** Under a limit on the height: that of a scheme of tokens, which leaves hops for the bytes. */
  tokenHeight?: number;
}

export function crosses({ exchange, chains }: Pick<ChainPlan, "exchange" | "chains">): boolean {
  return chains > 1 && (exchange === "both" || exchange === "crossover");
}

export function tempers({ exchange }: ChainPlan): boolean {
  return exchange === "both" || exchange === "tempering";
}

export const TOPICS = ["kernel", "time", "starts", "chains", "temperatures", "forest", "provers"] as const;
export type Topic = (typeof TOPICS)[number];

/** In words, which may change. */
export interface Choice {
  choice: string;
  reason: string;
}

export const AS_SET = "as set";
export const SIMPLE_BOUNDS_ONLY = "the simple bounds";

export interface Choices extends Partial<Record<Topic, Choice>> {
  /** What the chains have gone on to from the first kernel, in order. */
  levels?: Choice[];
}

/** All choices, each under its topic. */
export function listChoices(choices: Choices): [topic: string, Choice][] {
  const byTopic = TOPICS.flatMap((topic): [string, Choice][] => (choices[topic] ? [[topic, choices[topic]]] : []));
  return [...byTopic, ...(choices.levels ?? []).map((level): [string, Choice] => ["next level", level])];
}

/** "read" includes hashing, and "wait" is for a proof or an LZ77 that has not ended with the steps. */
export const PHASES = ["read", "copies", "index", "parse", "anneal", "levels", "proof", "wait", "check"] as const;
export type Phase = (typeof PHASES)[number];

/** What a search has chosen and why, and where its time went. */
export interface SearchPlan extends Choices {
  seconds: Partial<Record<Phase, number>>;
}

const PHASE_NAMES: Record<Phase, string> = {
  read: "reading",
  copies: "long copies",
  index: "index",
  parse: "first parses",
  anneal: "annealing",
  levels: "building further levels",
  proof: "proving",
  wait: "waiting for LZ77 or the proof",
  check: "validation",
};

/** The phases that took any time to speak of, and that time, in words. */
export function timeSpent({ seconds }: SearchPlan): [phase: string, time: string][] {
  return PHASES.filter((phase) => (seconds[phase] ?? 0) >= 0.005).map((phase) => [
    PHASE_NAMES[phase],
    formatSeconds(seconds[phase] ?? 0),
  ]);
}
