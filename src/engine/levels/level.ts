import type { Goal, Scheme } from "../../scheme/scheme.js";
import type { Kernel } from "./kernel.js";
import type { Tokens } from "./tokens.js";
import type { WholeText } from "./whole-text.js";

/** A level each of whose schemes stands for one of the text, of the same size. `inText` gives that. */
export type ExactLevel = WholeText | Kernel;

/** What the chains work on. A new kind is a class that implements `LevelKind`, and a member of this union. */
export type Level = ExactLevel | Tokens;

/** A level with the best scheme that is known on it. */
export interface OnLevel<Kind extends Level = Level> {
  level: Kind;
  best: Scheme;
}

export function isExact(level: Level): level is ExactLevel {
  return "inText" in level;
}

/** A scheme of tokens is classic, since a token is too much to give away with each phrase, and it leaves hops for later. */
export function goalOn(level: Level, goal: Goal, { tokenHeight }: { tokenHeight?: number }): Goal {
  return isExact(level) ? goal : { model: "classic", maxHeight: tokenHeight };
}
