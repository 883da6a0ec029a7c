import { isWorthProving } from "../../bound/hitting-set/prove.js";
import { proofShape } from "../../bound/on-kernel.js";
import type { Copies } from "../../kernel/copies.js";
import { kernelLength } from "../../kernel/shape.js";
import { formatBytes, formatCount, formatSeconds, percent, plural } from "../../support/wording.js";
import { INDEX_BYTES } from "./memory.js";
import type { Choice, ProofPlan } from "./plan.js";
import { AS_SET } from "./plan.js";
import type { Settings } from "./settings.js";
import { THRESHOLDS } from "./thresholds.js";

/** The planner's choice of provers for a search. */

export interface ProofFacts {
  settings: Settings;
  textLength: number;
  threads: number;
  memory: number;
  role?: "solve" | "batch";
  /** The search's time. */
  seconds: number;
  /** Of its start, and the bound that it knows. */
  size: number;
  bound: number;
  /** Those of the search's kernel, if it has one. */
  copies: Copies | undefined;
}

/** What a proof may take of the bytes that are spare. What the user has allowed it stands. */
export function proofBytes(allowed: number | undefined, spare: number): number {
  return allowed ?? Math.min(THRESHOLDS.proof.mostBytes, spare / 2);
}

export function planProof(facts: ProofFacts): Choice & { plan: ProofPlan | undefined } {
  const { settings, textLength, threads, role, copies } = facts;
  const { proof, exact } = THRESHOLDS;
  const { steps, moves, target } = settings;
  const none = (reason: string): ReturnType<typeof planProof> => ({
    plan: undefined,
    choice: "the simple bounds",
    reason,
  });
  if (settings.bound === false) return none(AS_SET);
  if (facts.size <= Math.max(facts.bound, target ?? 0)) return none("the start ends the search");

  const share = proof.share * (steps === undefined ? facts.seconds : steps * proof.secondsPerStep);
  // Beside two busy threads it gets about half a core, so twice the time on the clock is the same share of the work.
  const own = steps === undefined && role !== "batch" ? share * Math.min(2, threads) : share;
  const hasExact = copies === undefined && textLength <= exact.longest;
  const longestToEnd = { solve: exact.longest, batch: exact.longestAtOnce, search: exact.longestSolved }[
    role ?? "search"
  ];
  const isToEnd = hasExact && steps === undefined && textLength <= longestToEnd;
  const seconds = role === "solve" && !hasExact ? proof.shareInSolve * facts.seconds : own;
  const exactSeconds = steps === undefined ? own : Math.min(own, exact.mostCountedSeconds);
  const budgetedWork = hasExact && share >= exact.leastSeconds ? exact.workPerSecond * exactSeconds : 0;
  const exactWork = isToEnd ? Number.POSITIVE_INFINITY : budgetedWork;
  const hittingSets = planHittingSets(facts, isToEnd ? Math.min(seconds, exact.relaxingSeconds) : seconds);
  if (typeof hittingSets === "string" && exactWork === 0) return none(hittingSets);

  const isShared = role === "batch" && !isToEnd;
  const guidesChains = steps === undefined && moves !== "paper" && !isShared;
  const isLate = target !== undefined && steps === undefined;
  const begins = { progress: isLate ? proof.targetShare : 0, seconds: isToEnd ? proof.targetSeconds : facts.seconds };
  const sets = typeof hittingSets === "string" ? undefined : hittingSets;
  const onKernel = sets?.shape === undefined ? "" : ` on a kernel of ${plural(kernelLength(sets.shape), "symbol")}`;
  const provers = [
    ...(sets ? [`hitting sets for ${formatSeconds(sets.seconds)}${onKernel}`] : []),
    ...(exactWork > 0 ? [`the exact solver ${isToEnd ? "to the end" : `for ${formatSeconds(exactSeconds)}`}`] : []),
  ];
  const budget = role === "solve" ? "the proof is what solve is for" : `${percent(proof.share, 1)} of the budget`;
  return {
    plan: { hittingSets: sets, exactWork, guidesChains, isShared, begins },
    choice: provers.join(", then "),
    reason: `${isToEnd ? `up to ${formatCount(longestToEnd)} bytes the solver may end the search` : budget}, on a further thread`,
  };
}

/** Or why they are out of reach. */
function planHittingSets(
  { settings, textLength, memory, role, copies }: ProofFacts,
  seconds: number,
): NonNullable<ProofPlan["hittingSets"]> | string {
  const { slowSetup, leastBytes, longestCounted } = THRESHOLDS.proof;
  const shape = copies && proofShape(textLength, copies, seconds);
  const length = shape === undefined ? textLength : kernelLength(shape);
  const bytes =
    shape === undefined && role !== "solve" ? Math.max(leastBytes, length) : proofBytes(undefined, memory / 2);
  if (!isWorthProving(shape === undefined && length <= longestCounted ? length : slowSetup * length, seconds))
    return `${formatSeconds(seconds)} are too short for hitting sets on ${plural(length, "symbol")}`;
  if (shape !== undefined && INDEX_BYTES * length > bytes)
    return `${formatBytes(bytes)} are too little for hitting sets on ${plural(length, "symbol")}`;
  return { seconds, bytes, isCounted: settings.steps !== undefined || length <= longestCounted, shape };
}
