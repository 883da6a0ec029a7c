import { SHRINKING } from "../../coarse/cuts.js";
import { withoutOverlaps } from "../../height/trim.js";
import { SHORTEST_COPY } from "../../kernel/find-copies.js";
import { kernelLength, longCopyCount } from "../../kernel/shape.js";
import { type Copies, copiesOfAtLeast } from "../../scheme/copies.js";
import type { Goal } from "../../scheme/scheme.js";
import { formatSeconds, percent, plural } from "../../support/wording.js";
import type { Remainder } from "../plan/budget.js";
import { SECONDS } from "../plan/costs.js";
import type { Speed } from "../plan/speed.js";
import { THRESHOLDS, valueAt } from "../plan/thresholds.js";
import type { IndexedText } from "../text/indexed-text.js";
import { Kernel } from "./kernel.js";
import type { ExactLevel, Level } from "./level.js";
import { type Draft, indexSeconds } from "./level-kind.js";
import { grownShapes, refinedShapes, searchShape } from "./shapes.js";
import { hasOutstayed, isDueForReview, isSpent, type Mark, reasonToLeave, type Stay } from "./stay.js";
import { Tokens } from "./tokens.js";

/** The record so far. */
export interface Standing {
  /** What the chains are on, since when, and how far they have got. */
  level: Level;
  stay: Stay;
  now: Mark;
  /** The kind of the level before, if they have yet to take a step on this one. */
  cameFrom?: Level["kind"];
  /** Of their best scheme. It takes time, and is asked for only at a review. */
  draft(): Draft;
  /** The best scheme of the text is on this level, and has this size. */
  home: { level: ExactLevel; size: number };
  /** Set while LZ77 is known to be smaller than that. */
  lz77?: Required<Draft>;
}

/** What further levels can be had with. */
export interface Means {
  text: IndexedText;
  goal: Goal;
  left: Remainder;
  speed: Speed;
  /** Whether the settings allow the whole text, and whether its index counts as built. */
  whole: "barred" | "unbuilt" | "built";
  fits(level: Level, size: number): boolean;
}

/** What is to happen before the next round. The empty one is to go on. */
export interface Move {
  /** The chains begin anew there: around the draft or, without one, from the best scheme of the text. */
  to?: Level;
  draft?: Draft;
  /** What has been ruled out, if the chains stay; and why they do or do not. */
  declined?: "no tokens" | "none";
  reason?: string;
  stay?: Partial<Stay>;
  /** Set if the search then counts as begun from another start. */
  start?: { name: "lz77"; size: number };
}

/** A search goes from coarse to fine: tokens, a kernel, larger kernels, the whole text. This is all of that policy. */
export function nextLevel(standing: Standing, means: Means): Move {
  const { level, stay, now, home, lz77, cameFrom } = standing;
  if (stay.tokens === "due") return firstTokens(standing, means);
  if (level.kind === "tokens") return afterTokens(level, standing, means);
  if (now.size > home.size) return whileBehind(standing, means);
  if (level.kind !== "kernel") return {};
  if (cameFrom !== undefined) {
    // A sparse text settles within the wide margins of the tokens' kernel. Any other does so as quickly on the next level.
    const move = cameFrom === "tokens" && !isSparse(now.size) ? afterKernel(level, standing, means) : {};
    return move.to ? { ...move, reason: `long copies can change there, from ${plural(now.size, "phrase")} on` } : {};
  }
  const ofLz77 = lz77 && new Kernel(means.text.symbols, searchShape(means.text.length, lz77.copies));
  if (ofLz77 && means.fits(ofLz77, lz77.scheme.size)) {
    const start = { name: "lz77", size: lz77.scheme.size } as const;
    return { to: ofLz77, draft: lz77, start, reason: "LZ77 is smaller, and these are its copies" };
  }
  if (!isDueForReview(stay, now)) return {};
  const reason = level.length < means.text.length ? reasonToLeave(stay, now, means.left) : undefined;
  return { reason, stay: { reviewed: now }, ...(reason && afterKernel(level, standing, means)) };
}

/** Tokens can only save long copies, so they may cost those copies' share of the time. */
function firstTokens({ level, stay, now, draft }: Standing, { text, goal, left, speed, fits }: Means): Move {
  const { perLongCopy, fewest, mostShare } = THRESHOLDS.tokens;
  // A sparse text that is indexed whole often reaches its optimum there at once, so that gets the first turn.
  if (level.kind === "whole" && !isSpent(stay, now) && !hasOutstayed(stay, now, left)) return {};
  const shape = level.kind === "kernel" ? level.shape : searchShape(text.length, draft().copies);
  const longCopies = longCopyCount(shape);
  const shrinking = text.length / Math.max(fewest, perLongCopy * longCopies);
  const to = new Tokens(text, Math.max(1, Math.ceil(Math.log(shrinking) / Math.log(SHRINKING))));
  const seconds = to.seconds(speed) + indexSeconds(kernelLength(shape), speed);
  const stake = `${percent(longCopies, now.size)} of the phrases are long copies`;
  const decline = (reason: string): Move => ({ declined: "no tokens", reason, stay: { tokens: "unpaid" } });
  if (seconds > Math.min(mostShare, longCopies / now.size) * left.seconds)
    return decline(`only ${stake}, and choosing them anew would take about ${formatSeconds(seconds)}`);
  if (!fits(to, now.size)) return decline("they do not fit the memory");
  // Under a limit, only the layered copies leave hops for what lies between them.
  return { to, draft: goal.maxHeight === undefined ? draft() : shape, reason: stake, stay: { tokens: "on trial" } };
}

/** Back, if they have not paid; else on to the whole text, to finer tokens, or to the kernel of their copies. */
function afterTokens(level: Tokens, { stay, now, home, cameFrom, ...standing }: Standing, means: Means): Move {
  const { text, goal, left, speed, fits } = means;
  const { setUp, mostStay } = THRESHOLDS.levels;
  // Lockstep gives a finer level more than steps on this one would, so a first parse that pays is enough.
  const isHurried = goal.maxHeight === undefined && !isSparse(home.size);
  const isNew = cameFrom !== undefined;
  const isDue = isNew
    ? isHurried && stay.tokens === "on trial"
    : isDueForReview(stay, now) || hasOutstayed(stay, now, left);
  if (!isDue) return {};
  const draft = standing.draft();
  const saved =
    stay.tokens === "on trial" ? stay.copiesToBeat - draft.copies.starts.length : stay.began.size - now.size;
  // In a sparse text one more phrase would be enough, which the next level may well have to give.
  const pays = saved + 1 >= THRESHOLDS[goal.maxHeight === undefined ? "tokens" : "layers"].leastSaving * home.size;
  if (stay.tokens === "on trial" && !pays) {
    const reason = `tokens saved only ${percent(Math.max(0, saved), home.size)} of the phrases`;
    return isNew ? {} : { to: home.level, reason, stay: { tokens: "unpaid" } };
  }
  const reason = isNew
    ? `tokens saved ${percent(saved, home.size)} of the phrases at once`
    : reasonToLeave(stay, now, left);
  if (reason === undefined) return { stay: { reviewed: now } };

  const paid = { reason, stay: { tokens: "paid" } } as const;
  const { kernelShare, share } = SECONDS.inPieces;
  const wholeSeconds =
    text.whole.seconds(speed) * (isHurried && home.level.length <= kernelShare * text.length ? share : 1);
  const reachesWhole = (after: number): boolean =>
    means.whole !== "barred" && wholeSeconds <= setUp.whole * after && fits(text.whole, home.size);
  if (isHurried && reachesWhole(left.seconds)) return { to: text.whole, draft, ...paid };
  // Finer tokens do cheaply a part of what the whole text would do, and must not put that out of reach.
  const isAffordable = (finer: Tokens): boolean =>
    finer.seconds(speed) <= setUp.tokens * left.seconds &&
    (!reachesWhole(left.seconds) || reachesWhole((1 - mostStay.later) * (left.seconds - finer.seconds(speed)))) &&
    fits(finer, home.size);
  const finer = Array.from({ length: level.coarseness - 1 }, (_, at) => new Tokens(text, at + 1))
    .slice(isHurried ? 0 : -1)
    .find(isAffordable);
  if (pays && finer) return { to: finer, draft, ...paid };
  if (isNew) return {};

  // The kernel's margin is as wide as the time allows.
  const copies = forKernel(copiesOfAtLeast(draft.copies, SHORTEST_COPY), goal);
  const kernels = refinedShapes(text.length, copies, text.length / level.length).map(
    (shape) => new Kernel(text.symbols, shape),
  );
  const to = kernels.find((each) => each.seconds(speed) <= setUp.kernel * left.seconds) ?? kernels[kernels.length - 1];
  if (fits(to, home.size)) return { to, draft: { copies }, ...paid };
  return { to: home.level, ...paid, reason: "the kernel of the tokens' copies does not fit the memory" };
}

/** On a kernel whose scheme is larger than the best. A sparse text loses a third of its phrases in its first steps there. */
function whileBehind({ stay, now, home, cameFrom }: Standing, { left }: Means): Move {
  if (cameFrom === "kernel") return { to: home.level, reason: "a larger kernel would count more hops" };
  const isOver =
    cameFrom === undefined ? hasOutstayed(stay, now, left, THRESHOLDS.levels.mostStay.settling) : left.effort <= 0;
  return isSparse(now.size) && !isOver
    ? {}
    : { to: home.level, reason: `the tokens' copies gave ${plural(now.size, "phrase")}` };
}

/** The whole text, or the largest kernel of the best scheme's copies that can be afforded. */
function afterKernel({ shape }: Kernel, { stay, now, ...standing }: Standing, means: Means): Move {
  const { text, goal, left, speed, whole, fits } = means;
  const { setUp, growth } = THRESHOLDS.levels;
  const [draft, hasPaid] = [standing.draft(), stay.tokens === "paid"];
  const isInTime = (level: Level, share: number): boolean =>
    level.seconds(speed) <= (hasPaid ? share : setUp.doubtful) * left.seconds;
  const shapes = grownShapes(shape, forKernel(draft.copies, goal), growth[hasPaid ? "paid" : "unpaid"]);
  const grown = shapes.map((each) => new Kernel(text.symbols, each));
  const isMostOfText = grown[0].length > valueAt(THRESHOLDS.kernel.share, text.length) * text.length;
  // The steps of a sparse text cost by the length of its phrases, so it takes the kernels on the way.
  const wantsWhole = whole !== "barred" && ((hasPaid && !isSparse(now.size)) || isMostOfText);
  if (wantsWhole && (whole === "built" || isInTime(text.whole, setUp.whole)) && fits(text.whole, now.size))
    return { to: text.whole, draft };
  const inTime = grown.filter((each) => isInTime(each, setUp.kernel));
  const to = inTime.find((each) => fits(each, now.size));
  const lack = inTime.length > 0 ? "too much memory" : "too long to build";
  return to ? { to, draft } : { declined: "none", reason: `a larger kernel would take ${lack}` };
}

function isSparse(size: number): boolean {
  return size < THRESHOLDS.sparse.phrases;
}

function forKernel(copies: Copies, { maxHeight }: Goal): Copies {
  return maxHeight === undefined ? copies : withoutOverlaps(copies);
}
