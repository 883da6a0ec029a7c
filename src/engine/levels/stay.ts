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
  reviewed: Mark;
  tokens: (typeof TOKEN_STAGES)[number];
  /** On trial: how many copies the first parse has in those tokens. */
  copiesToBeat: number;
}

/** A level is reviewed each time that its steps have grown by a factor. */
export function isDueForReview({ began, reviewed }: Stay, now: Mark): boolean {
  const { firstPerPhrase, spacing } = THRESHOLDS.levels.review;
  return now.steps - began.steps >= Math.max(firstPerPhrase * phrasesAt(now), spacing * (reviewed.steps - began.steps));
}

export function isSpent({ began }: Stay, now: Mark): boolean {
  return now.steps - began.steps >= THRESHOLDS.levels.spentPerPhrase * phrasesAt(now);
}

/** Whether it has had its share of the budget that was left when it began. */
export function hasOutstayed(
  { began, tokens }: Stay,
  now: Mark,
  { unit, effort }: Remainder,
  share: number = THRESHOLDS.levels.mostStay[tokens === "on trial" ? "trial" : "later"],
): boolean {
  const spent = now[unit] - began[unit];
  return spent >= share * (spent + effort);
}

/**
 * Why the chains leave their level; undefined if they stay. Where tokens have paid, each finer level has something to
 * give, and this one must gain at a rate that would beat that. Otherwise a kernel is kept until it is spent.
 */
export function reasonToLeave(stay: Stay, now: Mark, left: Remainder): string | undefined {
  const { began, reviewed, tokens } = stay;
  const gained = `the last level went from ${formatCount(began.size)} to ${formatCount(now.size)}`;
  if (tokens !== "unpaid" && hasOutstayed(stay, now, left)) return `${gained} in its share of the budget`;
  // Gains come in whole phrases, so one more may be just ahead.
  const rate = (reviewed.size - now.size + 1) / (now[left.unit] - reviewed[left.unit]);
  const isSlow = tokens !== "unpaid" && rate * left.effort < THRESHOLDS.levels.leastProspect * now.size;
  return isSlow || isSpent(stay, now) ? `${gained}, and has slowed down` : undefined;
}

function phrasesAt({ size }: Mark): number {
  return Math.max(size, THRESHOLDS.sparse.leastPhrases);
}
