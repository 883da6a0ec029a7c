import { usableCores } from "../../support/machine.js";
import { formatSeconds, percent } from "../../support/wording.js";
import type { SearchState } from "../rounds/state.js";
import { SECONDS } from "./costs.js";
import { AS_SET, SIMPLE_BOUNDS_ONLY } from "./plan.js";
import type { Planner } from "./planner.js";
import { type Ground, leastMeans, type Means, shortfallOf } from "./proof-stages.js";
import { isLong, THRESHOLDS } from "./thresholds.js";

/** How the bound of a search is proven: by hitting sets, and on a short text by the exact solver after them. */
export interface ProofPlan {
  /** Undefined if the hitting sets are out of reach. */
  hittingSets: (Means & { isCounted: boolean }) | undefined;
  /** The exact solver's work: 0 for none, and infinite if it goes on to the end. */
  exactWork: number;
  /** Whether the chains take schemes and steering from the proof. With counted steps they must not. */
  guidesChains: boolean;
  /** Whether the runs of a batch share it. It then goes on when the run that began it has ended. */
  isShared: boolean;
  /** If the chains work on a level this long, they make way for it. Otherwise it works beside them. */
  turnFrom: number;
  /** It begins once the rounds have taken this share of the budget, or these seconds. */
  begins: { progress: number; seconds: number };
}

/** What a proof that works alone may take of the bytes that are spare. If the user has allowed a number, it may take that. */
export function proofBytes(allowed: number | undefined, spare: number): number {
  return allowed ?? THRESHOLDS.proof.memoryShare.alone * spare;
}

/** Chooses the provers, and promises them their memory. Undefined if the simple bounds are all that there will be. */
export function planProof(planner: Planner, { level, best, bound, plan }: SearchState): ProofPlan | undefined {
  const { settings, textLength, threads, role, memory, sharers = 1 } = planner.options;
  const { steps, moves, target } = settings;
  const { proof, exact } = THRESHOLDS;
  if (settings.bound === false) return simpleBoundsOnly(planner, AS_SET);
  if (best.size <= Math.max(bound.size, target ?? 0)) return simpleBoundsOnly(planner, "the start ends the search");

  const isTimed = steps === undefined;
  const all = isTimed ? planner.seconds : steps * SECONDS.step.cached;
  const own = all * Math.min(1, proof.share * (isTimed && role !== "batch" ? threads : 1));
  const hasExact = level.kind === "whole" && textLength <= exact.longest.solve;
  const isToEnd = hasExact && isTimed && textLength <= exact.longest[role ?? "search"];
  const exactSeconds = hasExact && own >= exact.seconds ? Math.min(own, isTimed ? own : exact.mostCountedSeconds) : 0;
  const exactWork = isToEnd ? Number.POSITIVE_INFINITY : exact.workPerSecond * exactSeconds;
  // On a smaller level most of a proof's work is serial, and under a limit the chains take too long to open again.
  const mayTakeTurn = (steps ?? role ?? settings.maxHeight) === undefined && isLong({ length: textLength });
  const turnFrom = mayTakeTurn ? textLength / 2 : Number.POSITIVE_INFINITY;

  const held = sharers * planner.memory.bytesWith(planner.occupying(level, best.size, plan.chains));
  const bytes = Math.min(memory - held, memory * proof.memoryShare[role === "solve" ? "alone" : "beside"]);
  let seconds = isToEnd ? Math.min(own, exact.seconds) : own;
  if (role === "solve" && !hasExact) seconds = THRESHOLDS.time.lastSetUp * all;
  const isFeasible = level.length >= turnFrom || suffices(planner, level, { seconds, bytes });
  if (!isFeasible && exactWork === 0) return undefined;
  // In the cache its passes are counted, so that a busy machine delays the proof and does not weaken it.
  const isCounted = !isTimed || !isLong(level);
  // Beside threads that keep all cores busy it has only a part of one.
  if (!isCounted && role !== "solve") seconds *= Math.max(1, (threads + 1) / usableCores());
  const hittingSets = isFeasible ? { seconds, bytes, isCounted } : undefined;
  planner.memory.proofBytes = Math.max(0, hittingSets?.bytes ?? 0) / sharers;

  const provers = isFeasible ? [`hitting sets for up to ${formatSeconds(seconds)}`] : [];
  if (exactWork > 0) provers.push(`the exact solver ${isToEnd ? "to the end" : `for ${formatSeconds(exactSeconds)}`}`);
  const share = role === "solve" ? "the proof is what solve is for" : `${percent(proof.share, 1)} of the work`;
  planner.note("provers", provers.join(", then "), isToEnd ? "the solver may end the search" : share);
  const isShared = role === "batch" && !isToEnd;
  // A search for a target mostly ends early. Otherwise the first round tells which level the chains are on.
  const progress = target !== undefined && isTimed ? 1 / 2 : mayTakeTurn ? Number.MIN_VALUE : 0;
  const begins = { progress, seconds: isToEnd ? exact.seconds : Number.POSITIVE_INFINITY };
  const guidesChains = isTimed && moves !== "paper" && !isShared;
  return { hittingSets, exactWork, guidesChains, isShared, turnFrom, begins };
}

/** The means of a turn on a ground: its share of the seconds that are `left`, or more to get going. Undefined if that is too little. */
export function planTurn(planner: Planner, ground: Ground, level: Ground, left: number): Means | undefined {
  const { share, longestTurn, turnBytes } = THRESHOLDS.proof;
  const seconds = Math.min(longestTurn * left, Math.max(share * planner.seconds, 2 * leastMeans(ground).seconds));
  const bytes = Math.min(planner.memory.proofBytes, planner.patience * turnBytes * level.length);
  if (!suffices(planner, ground, { seconds: seconds * planner.options.threads, bytes })) return undefined;
  planner.note("provers", `hitting sets for about ${formatSeconds(seconds)}`, "in a turn on the chains' threads");
  return { seconds, bytes };
}

/** If the means do not, it notes why. */
function suffices(planner: Planner, ground: Ground, means: Means): boolean {
  const shortfall = shortfallOf(ground, means, undefined, planner.budget.isCounted ? "--steps" : "--time");
  if (shortfall !== undefined) simpleBoundsOnly(planner, `${shortfall}, or run bimacro bound`);
  return shortfall === undefined;
}

function simpleBoundsOnly(planner: Planner, reason: string): undefined {
  planner.note("provers", SIMPLE_BOUNDS_ONLY, reason);
}
