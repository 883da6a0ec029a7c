import { formatCount } from "../../support/wording.js";
import type { Remainder } from "../plan/budget.js";
import { THRESHOLDS } from "../plan/thresholds.js";

/** What is measured of the chains' stay on a level, and when it has been long enough. */

/** How far a search has got: the most steps of a chain, the seconds in rounds, and the best size on its level. */
export interface Mark {
  steps: number;
  seconds: number;
  size: number;
}

/** Whether tokens are still to be tried, are being tried, or choose the long copies better than the first parse did. */
export const TOKEN_STAGES = ["due", "on trial", "paid", "unpaid"] as const;

/** Plain data, so that a checkpoint can hold it. */
export interface Stay {
  began: Mark;
  tokens: (typeof TOKEN_STAGES)[number];
  /** On trial: how many copies the first parse has in those tokens. */
  copiesToBeat: number;
}

/** The steps that they have taken there for each phrase. */
export function stepsPerPhrase({ began }: Stay, now: Mark): number {
  return (now.steps - began.steps) / Math.max(1, now.size);
}

/** Why the chains leave their level; undefined if they stay. Where tokens have not paid, no other level is in a hurry. */
export function reasonToLeave(stay: Stay, now: Mark, { unit, effort }: Remainder): string | undefined {
  const gained = `the last level went from ${formatCount(stay.began.size)} to ${formatCount(now.size)}`;
  const spent = now[unit] - stay.began[unit];
  if (stay.tokens !== "unpaid" && spent >= THRESHOLDS.time.stay * (spent + effort))
    return `${gained} in its share of the budget`;
  return stepsPerPhrase(stay, now) >= THRESHOLDS.levels.spentPerPhrase
    ? `${gained}, and has little left to gain`
    : undefined;
}
