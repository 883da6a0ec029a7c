import type { ForestPlan } from "../../anneal/forests/forest.js";
import { outOfMemory } from "../../support/memory.js";
import { formatCount, plural } from "../../support/wording.js";
import type { Start } from "../start/start.js";
import { slowness } from "./budget.js";
import { SECONDS } from "./costs.js";
import { describeForest } from "./forests.js";
import { chainBytes, type Footprint, type Occupancy } from "./memory.js";
import { AS_SET, type ChainPlan } from "./plan.js";
import type { Planner } from "./planner.js";
import { DEFAULT_SEED } from "./settings.js";
import { describeTemperatures, temperaturesFor } from "./temperatures.js";
import { isLong, isSparse, THRESHOLDS } from "./thresholds.js";

/** The planner's rules for the chains: how many, on which threads, how hot, and with which forest. */

/** As many of the `wanted` chains as fit. Throws if that is none, or if their number is not the planner's to change. */
export function fitChains(planner: Planner, level: Footprint, size = 0, wanted = planner.fixedChains ?? 1): Occupancy {
  const { memory } = planner;
  const [least, one] = [planner.occupying(level, size), planner.occupying(level, size, 1)];
  const fitting = 1 + Math.floor((memory.total - memory.bytesWith(one)) / Math.max(1, chainBytes(one)));
  if (fitting >= least.chains) return { ...one, chains: Math.min(wanted, fitting) };
  const longest = Math.floor((memory.total * level.length) / memory.bytesWith(one));
  const shorter = `one chain would fit a ${level.kind === "whole" ? "text" : level.kind} of about ${plural(longest, "symbol")}`;
  const wayOut = fitting >= 1 ? `try --chains ${fitting}` : longest > 0 ? shorter : "allow more, or use fewer threads";
  throw outOfMemory(`this text with ${plural(least.chains, "chain")}`, memory.bytesWith(least), memory.total, wayOut);
}

/** The most that the chains are going to take. Throws if they cannot fit. */
export function mostChainBytes(planner: Planner, level: Footprint, size = 0): number {
  return chainBytes(fitChains(planner, level, size, planner.fixedChains ?? planner.options.threads));
}

/**
 * A chain for each thread if the time lets them all converge, and otherwise fewer, with equally many threads each.
 * `phrases` sets the temperatures.
 */
export function planChains(planner: Planner, { level, best, layers }: Start, phrases: number): ChainPlan {
  const { settings, threads, bitCosts, without } = planner.options;
  const { moves = "tuned", forest = "auto", exchange = "both", seed = DEFAULT_SEED, steps } = settings;
  const stepSeconds = slowness() * SECONDS.step[isLong(level) ? "missing" : "cached"];
  const perPhrase = (threads * planner.seconds) / stepSeconds / Math.max(1, best.size);
  const apart = reasonToPart(planner, level, best.size);
  const converging = apart ? threads : Math.max(1, Math.floor(Math.sqrt(perPhrase / THRESHOLDS.chains.stepsTogether)));
  const wanted = planner.fixedChains ?? Math.floor(threads / Math.ceil(threads / converging));
  const { chains } = fitChains(planner, level, best.size, wanted);
  let reason = apart ?? `the time gives about ${formatCount(perPhrase)} steps for each phrase`;
  if ((settings.chains ?? settings.ladder) !== undefined) reason = AS_SET;
  if (chains < wanted) reason = `the memory allowed only ${chains} of ${wanted} chains`;
  if (chains < wanted) planner.warnings.push(reason);
  noteChains(planner, chains, reason);

  const eachPerPhrase = steps === undefined ? perPhrase / chains : steps / Math.max(1, best.size);
  const temperatures = temperaturesFor(phrases, settings, eachPerPhrase);
  planner.choices.temperatures = describeTemperatures(temperatures, phrases, settings);
  const heights = { maxHeight: planner.goal.maxHeight, tokenHeight: layers };
  const fewPhrases = isSparse(phrases);
  return { moves, forest, fewPhrases, seed, chains, exchange, bitCosts, without, ...heights, ...temperatures };
}

/** Whether threads beyond the number of chains join them on this level. */
export function sharesChains(planner: Planner, level: Footprint, size: number): boolean {
  return !(planner.fixedChains === undefined ? reasonToPart(planner, level, size) : reasonNotToShare(planner));
}

export function noteChains(planner: Planner, chains: number, reason: string): void {
  planner.note("chains", `${chains} on ${plural(threadsFor(planner, chains), "thread")}`, reason);
}

/** Threads beyond the number of chains join them, where they can. */
export function threadsFor(planner: Planner, chains = planner.fixedChains ?? planner.options.threads): number {
  return Math.min(planner.options.threads, reasonNotToShare(planner) ? chains : Number.POSITIVE_INFINITY);
}

export function chooseForest(planner: Planner, occupancy: Occupancy, isShared: boolean): ForestPlan {
  const { memory, settings } = planner;
  const kind = isShared ? "deferring" : occupancy.forest;
  const withTrees = memory.bytesWith(occupancy) + chainBytes({ ...occupancy, forest: "link-cut" });
  planner.choices.forest = describeForest(kind, occupancy.level.length / Math.max(1, occupancy.size), isShared);
  return { kind, isReplaceable: (settings.forest ?? "auto") === "auto" && withTrees <= memory.total };
}

/** Why threads cannot share a chain in this search, if they cannot. */
function reasonNotToShare({ settings, budget, goal, options }: Planner): string | undefined {
  if (budget.isCounted) return "counted steps need the same number on every machine";
  if (goal.maxHeight !== undefined) return "under a limit on the height each thread needs a chain to itself";
  const isPlain = settings.moves !== "paper" && settings.forest !== "link-cut" && options.bitCosts === undefined;
  return isPlain ? undefined : "with these moves or this forest each thread needs a chain to itself";
}

/** Why each thread should have a chain of its own on this level, if it should. */
function reasonToPart(planner: Planner, { length }: Footprint, size: number): string | undefined {
  const undoing = "threads that share a chain of long phrases undo each other's work";
  return reasonNotToShare(planner) ?? (length > THRESHOLDS.phrases.long * size ? undoing : undefined);
}
