import { usableCores } from "../../support/machine.js";
import { formatBytes, formatCount, formatSeconds, percent, plural } from "../../support/wording.js";
import { SECONDS } from "./costs.js";
import type { Footprint } from "./memory.js";
import { AS_SET, type Choice, type ProofPlan, SIMPLE_BOUNDS_ONLY } from "./plan.js";
import { leastMeans } from "./proof-stages.js";
import type { Settings } from "./settings.js";
import { THRESHOLDS } from "./thresholds.js";

/** The planner's choice of provers for a search. */

export interface ProofFacts {
  settings: Settings;
  textLength: number;
  threads: number;
  memory: number;
  /** What the index and the chains leave of it. */
  spare: number;
  role?: "solve" | "batch";
  /** The search's time; infinite if its steps are counted. */
  seconds: number;
  /** How many times the default that time is, and at least 1. */
  patience: number;
  /** Of its start, and the bound that it knows. */
  size: number;
  bound: number;
  /** What that start is on. */
  level: Footprint;
}

/** What a proof that works alone may take of the bytes that are spare. What the user has allowed it stands. */
export function proofBytes(allowed: number | undefined, spare: number): number {
  return allowed ?? THRESHOLDS.proof.memoryShare.alone * spare;
}

export function planProof(facts: ProofFacts): Choice & { plan: ProofPlan | undefined } {
  const { settings, textLength, threads, role, level } = facts;
  const { proof, exact } = THRESHOLDS;
  const { steps, moves, target } = settings;
  const none = (reason: string): ReturnType<typeof planProof> => ({
    plan: undefined,
    choice: SIMPLE_BOUNDS_ONLY,
    reason,
  });
  if (settings.bound === false) return none(AS_SET);
  if (facts.size <= Math.max(facts.bound, target ?? 0)) return none("the start ends the search");

  const share = proof.share * (steps === undefined ? facts.seconds : steps * SECONDS.step.cached);
  const own = steps === undefined && role !== "batch" ? Math.min(share * threads, facts.seconds) : share;
  const hasExact = level.kind === "whole" && textLength <= exact.longest;
  const longestToEnd = { solve: exact.longest, batch: exact.longestAtOnce, search: exact.longestSolved }[
    role ?? "search"
  ];
  const isToEnd = hasExact && steps === undefined && textLength <= longestToEnd;
  const seconds = role === "solve" && !hasExact ? proof.shareInSolve * facts.seconds : own;
  const exactSeconds = steps === undefined ? own : Math.min(own, exact.mostCountedSeconds);
  const budgetedWork = hasExact && share >= exact.leastSeconds ? exact.workPerSecond * exactSeconds : 0;
  const exactWork = isToEnd ? Number.POSITIVE_INFINITY : budgetedWork;
  // Under a limit on the height the chains take too long to open again.
  const mayTakeTurn = (steps ?? role ?? settings.maxHeight) === undefined && textLength > proof.longestCounted;
  const turnFrom = mayTakeTurn ? proof.turn.levelShare * textLength : Number.POSITIVE_INFINITY;
  const takesTurn = level.length >= turnFrom;
  const hittingSets = planHittingSets(facts, isToEnd ? Math.min(seconds, exact.relaxingSeconds) : seconds, takesTurn);
  if (typeof hittingSets === "string" && exactWork === 0) return none(hittingSets);

  const isShared = role === "batch" && !isToEnd;
  const guidesChains = steps === undefined && moves !== "paper" && !isShared;
  const isLate = target !== undefined && steps === undefined;
  // The first round tells which level the chains are on.
  const progress = isLate ? proof.targetShare : mayTakeTurn ? Number.MIN_VALUE : 0;
  const begins = { progress, seconds: isToEnd ? proof.targetSeconds : facts.seconds };
  const sets = typeof hittingSets === "string" ? undefined : hittingSets;
  const turnBytes = Math.min(
    sets?.bytes ?? 0,
    facts.patience * (proof.turnBytes.level * level.length + proof.turnBytes.text * textLength),
  );
  const plan = { hittingSets: sets, exactWork, guidesChains, isShared, turnFrom, turnBytes, begins };
  if (takesTurn) return { plan, ...describeTurn() };
  const provers = [
    ...(sets ? [`hitting sets for up to ${formatSeconds(sets.seconds)}`] : []),
    ...(exactWork > 0 ? [`the exact solver ${isToEnd ? "to the end" : `for ${formatSeconds(exactSeconds)}`}`] : []),
  ];
  const limited = `${percent(proof.share, 1)} of the work, or ${percent(proof.share * (1 + proof.overtime), 1)} to get a stage going`;
  const budget = role === "solve" ? "the proof is what solve is for" : limited;
  return {
    plan,
    choice: provers.join(", then "),
    reason: `${isToEnd ? `up to ${formatCount(longestToEnd)} symbols the solver may end the search` : budget}, on a further thread`,
  };
}

/** Or why they are out of reach. `work` is in seconds of one core. */
function planHittingSets(
  facts: ProofFacts,
  work: number,
  takesTurn: boolean,
): NonNullable<ProofPlan["hittingSets"]> | string {
  const { settings, threads, memory, role, level } = facts;
  const { longestCounted, memoryShare, turn } = THRESHOLDS.proof;
  const { length } = level;
  const bytes = Math.min(facts.spare, memory * memoryShare[role === "solve" ? "alone" : "beside"]);
  const most = takesTurn ? turn.longest * facts.seconds * threads : work;
  const least = leastMeans({ length });
  const subject = `hitting sets on ${plural(length, "symbol")}`;
  if (length < 2) return "the text is too short for others";
  if (least.seconds > most) {
    const budget =
      settings.steps === undefined ? `--time ${Math.ceil((facts.seconds * least.seconds) / most)}` : "more --steps";
    return `${subject} need about ${formatSeconds(least.seconds)} and would get ${formatSeconds(most)}; try bimacro bound, or ${budget}`;
  }
  if (least.bytes > bytes)
    return `${subject} need about ${formatBytes(least.bytes)} and would get ${formatBytes(bytes)}; try bimacro bound, or more --memory`;
  const isCounted = settings.steps !== undefined || length <= longestCounted;
  // Beside threads that keep all cores busy it has only a part of one.
  const slowdown = isCounted || role === "solve" ? 1 : Math.max(1, (threads + 1) / usableCores());
  const seconds = Math.min(work * slowdown, facts.seconds);
  // It must end well before the search does, which has spent a part of its time already.
  const overtime = Math.max(0, Math.min(THRESHOLDS.proof.overtime * seconds, facts.seconds / 2 - seconds));
  return { seconds, overtime, bytes, isCounted };
}

/**
 * The seconds of a proof's turn, if the chains save `gain` phrases of `size` with each doubling of their time.
 * `seconds` is all the time that they would have had.
 */
export function turnOf({ gain, size, seconds }: { gain: number; size: number; seconds: number }): {
  seconds: number;
  overtime: number;
} {
  const { share, overtime, turn } = THRESHOLDS.proof;
  const affordable = 1 - 2 ** (-(turn.cost * size) / Math.max(0, gain));
  const taken = Math.min(turn.longest, Math.max(share, affordable));
  return { seconds: taken * seconds, overtime: overtime * share * seconds };
}

export function describeTurn(): Choice {
  const { share, turn } = THRESHOLDS.proof;
  const [least, most, cost] = [share, turn.longest, turn.cost].map((each) => `${100 * each}%`);
  const reason = `${least} of the time, or up to ${most} while that costs under ${cost} of the size`;
  return { choice: "hitting sets, in a turn on all threads", reason };
}
