import { SHRINKING } from "../../coarse/cuts.js";
import { SHORTEST_COPY } from "../../kernel/find-copies.js";
import { type KernelShape, longCopyCount } from "../../kernel/shape.js";
import { copiesOf, copiesOfAtLeast } from "../../scheme/copies.js";
import { percent } from "../../support/wording.js";
import type { Remainder } from "../plan/budget.js";
import { SECONDS } from "../plan/costs.js";
import type { Planner } from "../plan/planner.js";
import type { ParseName } from "../plan/settings.js";
import { isSparse, THRESHOLDS } from "../plan/thresholds.js";
import { markOf, ofChains, type SearchState } from "../rounds/state.js";
import type { IndexedText } from "../text/indexed-text.js";
import { Kernel } from "./kernel.js";
import type { ExactLevel, Level } from "./level.js";
import type { Draft } from "./level-kind.js";
import { longestKernel, modestShape, searchShape, usableCopies } from "./shapes.js";
import { reasonToLeave, type Stay, stepsPerPhrase } from "./stay.js";
import { Tokens } from "./tokens.js";

/** What further levels can be had with. */
export interface Means {
  text: IndexedText;
  planner: Planner;
  left: Remainder;
}

/** The chains begin anew on a level: around the draft or, without one, from the best scheme of the text. */
export interface Move {
  to: Level;
  draft?: Draft;
  reason: string;
  tokens: Stay["tokens"];
}

/** They stay, and a further level has been ruled out. */
type Refusal = { declined: "no tokens" | "none"; reason: string };

/** A search goes from coarse to fine: tokens, finer tokens, kernels, the whole text. This is all of that policy. */
export function nextLevel(state: SearchState, means: Means): Move | Refusal | undefined {
  const { level, best } = ofChains(state);
  const { tokens } = state.stay;
  if (level.kind === "tokens") return afterTokens(level, state, means);
  const reason = reasonToLeave(state.stay, markOf(state), means.left);
  if (tokens === "due" && (level.kind === "kernel" || reason !== undefined)) return firstTokens(level, state, means);
  if (reason === undefined) return undefined;
  if (best.size > state.best.size) return { to: state.level, reason: `${reason}, which is no gain`, tokens: "unpaid" };
  if (level.kind === "whole" || level.length >= means.text.length) return undefined;
  const draft = level.draftOf(best);
  const to = finestLevel({ ...level.shape, copies: draft.copies, margin: 2 * level.shape.margin }, state, means);
  if (to === undefined) return { declined: "none", reason: "a larger kernel would take too much time or memory" };
  return { to, draft, reason, tokens };
}

/** The parses that compete with the one around a draft. None can keep a limit on the height, or go on from a given start. */
export function rivalsOf({ settings: { start = "auto" }, goal }: Planner, { best }: SearchState): ParseName[] {
  if (start !== "auto" || goal.maxHeight !== undefined) return [];
  return isSparse(best.size) ? ["lockstep", "lex"] : ["lockstep"];
}

/** Tokens can only save long copies, so they may cost those copies' share of the time. */
function firstTokens(level: ExactLevel, state: SearchState, means: Means): Move | Refusal {
  const { text, planner } = means;
  const { best } = ofChains(state);
  const shape = level.shape ?? searchShape(text.length, copiesOf(best));
  const isLimited = planner.goal.maxHeight !== undefined;
  // Many a sparse text settles on the whole text in a tenth of the time that tokens take, so it has a first stay there.
  if (level.kind === "kernel" && isSparse(best.size) && !isLimited && reachesWhole("stay", state, means))
    return { to: text.whole, draft: level.draftOf(best), reason: "the text has few phrases", tokens: "due" };
  const longCopies = longCopyCount(shape);
  const shrinking = text.length / Math.max(THRESHOLDS.tokens.fewest, THRESHOLDS.tokens.perLongCopy * longCopies);
  const to = new Tokens(text, Math.max(1, Math.ceil(Math.log(shrinking) / Math.log(SHRINKING))));
  const share = Math.min(THRESHOLDS.time.lastSetUp, longCopies / best.size);
  const reason = `${percent(longCopies, best.size)} of the phrases are long copies`;
  if (!affords(to, share, state, means, to.seconds + level.seconds))
    return { declined: "no tokens", reason: `${reason}, and choosing them anew would take too much time or memory` };
  // Under a limit, only the layered copies leave hops for what lies between them.
  return { to, draft: isLimited ? shape : level.draftOf(best), reason, tokens: "on trial" };
}

/** Back, if they have not paid; else on to the whole text, to finer tokens, or to a kernel of their copies. */
function afterTokens(level: Tokens, state: SearchState, means: Means): Move | undefined {
  const { stay, best } = state;
  const { text, planner } = means;
  const now = markOf(state);
  const { leastSaving, inMargin } = THRESHOLDS.tokens;
  const isTrial = stay.tokens === "on trial";
  // Lockstep gives a finer level more than steps on this one would, so its parse decides the trial, and is passed on.
  const isHurried = rivalsOf(planner, state).length > 0 && !isSparse(best.size);
  const outstayed = reasonToLeave(stay, now, means.left);
  const isTried = isTrial && (isHurried || stepsPerPhrase(stay, now) >= THRESHOLDS.chains.changedPerPhrase);
  if (!outstayed && !isTried) return undefined;
  const draft = level.draftOf(ofChains(state).best);
  const saved = isTrial ? stay.copiesToBeat - draft.copies.starts.length : stay.began.size - now.size;
  const saving = `tokens saved ${percent(Math.max(0, saved), best.size)} of the phrases`;
  // In a sparse text one more phrase would be enough, which the next level may well have to give.
  const pays = saved + 1 >= leastSaving * planner.slowdown * best.size;
  if (isTrial && !pays) return { to: state.level, reason: `${saving}, which is too little`, tokens: "unpaid" };
  if (!outstayed && !isHurried) return undefined;

  const move = { draft, reason: outstayed ?? saving, tokens: "paid" } as const;
  if (isHurried && reachesWhole("lastSetUp", state, means)) return { ...move, to: text.whole };
  const finer = Array.from({ length: level.coarseness - 1 }, (_, at) => new Tokens(text, at + 1));
  const next = pays && finer.slice(isHurried ? 0 : -1).find((to) => affords(to, THRESHOLDS.time.setUp, state, means));
  if (next) return { ...move, to: next };
  const copies = copiesOfAtLeast(draft.copies, SHORTEST_COPY);
  const shape = { ...searchShape(text.length, copies), margin: (inMargin * text.length) / level.length };
  // Without lockstep the chains must first settle within that margin, where their steps are cheapest.
  const to = (isHurried && finestLevel(shape, state, means)) || kernelOf(shape, means);
  if (planner.fits(to, best.size, state.plan.chains)) return { ...move, to, draft: { copies } };
  return { to: state.level, reason: "the kernel of the tokens' copies does not fit the memory", tokens: "unpaid" };
}

/** The whole text, or else the largest kernel that can be afforded in which longer copies can change than in this one. */
function finestLevel(shape: KernelShape, state: SearchState, means: Means): Level | undefined {
  const hasPaid = state.stay.tokens !== "unpaid";
  const { growth } = THRESHOLDS.levels;
  const kernels = [growth ** 2, growth].map((by) => kernelOf({ ...shape, long: Math.round(by * shape.long) }, means));
  // The steps of a sparse text cost by the length of its phrases, so it keeps to kernels for as long as they save much.
  const wantsWhole = (hasPaid && !isSparse(state.best.size)) || kernels[0].length > longestKernel(shape.textLength);
  if (wantsWhole && reachesWhole(hasPaid ? "lastSetUp" : "stay", state, means)) return means.text.whole;
  return kernels.find((kernel) => affords(kernel, THRESHOLDS.time[hasPaid ? "setUp" : "stay"], state, means));
}

function reachesWhole(share: "stay" | "lastSetUp", state: SearchState, means: Means): boolean {
  const { whole } = means.text;
  const { settings, goal } = means.planner;
  const isInPieces = goal.maxHeight === undefined && state.level.length <= SECONDS.inPieces.kernelShare * whole.length;
  const seconds = whole.seconds * (isInPieces ? SECONDS.inPieces.share : 1);
  return settings.kernel !== "on" && affords(whole, THRESHOLDS.time[share], state, means, seconds);
}

/** Whether a level takes at most this share of the time left, and fits the memory. */
function affords(level: Level, share: number, state: SearchState, means: Means, seconds = level.seconds): boolean {
  const { planner, left } = means;
  return planner.slowdown * seconds <= share * left.seconds && planner.fits(level, state.best.size, state.plan.chains);
}

function kernelOf(shape: KernelShape, { text, planner }: Means): Kernel {
  return new Kernel(text.symbols, modestShape({ ...shape, copies: usableCopies(shape.copies, planner.goal) }));
}
