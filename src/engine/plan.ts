import type { ChainSettings } from "../anneal/chain.js";
import { storesParents } from "../anneal/forests/levels.js";
import type { Scheme } from "../scheme/scheme.js";
import type { FirstParses } from "./first-parses.js";
import { fitChains, type MemoryDemand, memoryForKernel, searchBytes } from "./memory.js";
import { DEFAULT_SECONDS, DEFAULT_SEED, type Exchange, type Settings } from "./settings.js";

/** The choices that the settings leave open, made for one text. */
export interface Plan extends ChainSettings {
  seed: number;
  chains: number;
  /** More than `chains` if the memory did not allow them all. A checkpoint does not keep it. */
  wantedChains?: number;
  exchange: Exchange;
  hot: number;
  cold: number;
}

/** Below this many LZ77 phrases a text counts as a word, whose long phrases are all worth proposing. */
export const WORD_PHRASES = 300;
/** Up to the first size a text gets the temperatures of words, and from the second on those of real text. */
const [FEW_PHRASES, MANY_PHRASES] = [30, 500];
const WORD_TEMPERATURES = { hot: 0.35, cold: 0.2 };
const TEXT_TEMPERATURES = { hot: 0.13, cold: 0.09 };
/** The paper's moves can only leave a local minimum by breaking cycles, which costs several phrases at once. */
const PAPER_TEMPERATURES = { hot: 1.5, cold: 0.1 };
/** With `steps`, the number of chains must not depend on the machine. */
const REPRODUCIBLE_CHAINS = 2;

/** A thread's steps in a second, roughly: on a text that fits the cache, and on a longer one. */
const STEPS_PER_SECOND = { short: 350_000, long: 150_000, longFrom: 2 ** 20 };
/** c chains have enough to trade once each can make this many sweeps, times c². With fewer they repeat each other's gains. */
const SWEEPS_TO_TRADE = 7.5;

/** The steps that a chain needs to catch up from another parse: for each of its phrases, and for each one more than the start has. */
const CATCHING_UP = { perPhrase: 2, perExtraPhrase: 50 };

/** The lengths of text at which a mirrored start pays for its index, and the phrase length to reckon with. */
const MIRRORED = { shortest: 2 ** 16, longest: 2 ** 21, usualPhrase: 10 };

function stepsPerSecond(length: number): number {
  return length < STEPS_PER_SECOND.longFrom ? STEPS_PER_SECOND.short : STEPS_PER_SECOND.long;
}

export function crosses({ exchange, chains }: Pick<Plan, "exchange" | "chains">): boolean {
  return chains > 1 && (exchange === "both" || exchange === "crossover");
}

/** By chain. Chains from different parses have more to trade, so they take turns at those from which they can catch up. */
export function startsOf(
  { start, others = [] }: FirstParses,
  plan: Plan,
  settings: Settings,
  threads: number,
): Scheme[] {
  const { time = DEFAULT_SECONDS, steps = (threads * time * stepsPerSecond(start.length)) / plan.chains } = settings;
  const needed = ({ size }: Scheme): number =>
    CATCHING_UP.perPhrase * size + CATCHING_UP.perExtraPhrase * (size - start.size);
  const starts = [start, ...others.filter((other) => crosses(plan) && needed(other) <= steps)];
  return Array.from({ length: plan.chains }, (_, chain) => starts[chain % starts.length]);
}

/** Whether a second chain is likely to start from the mirrored LZRR parse, which has to be begun before any size is known. */
export function wantsMirroredStart(settings: Settings, threads: number, length: number): boolean {
  const { start = "auto", exchange = "both", moves, steps = Number.POSITIVE_INFINITY } = settings;
  if (start !== "auto" || moves === "paper" || length < MIRRORED.shortest || length > MIRRORED.longest) return false;
  const size = length / MIRRORED.usualPhrase;
  return (
    steps >= CATCHING_UP.perPhrase * size &&
    crosses({ exchange, chains: wantedChains(settings, threads, length, size) })
  );
}

/** Only a timed search can share a chain. The paper's moves, link-cut trees and bits need a chain to themselves. */
export function mayShareChains({ steps, moves, forest }: Settings): boolean {
  return steps === undefined && moves !== "paper" && forest !== "link-cut";
}

/** A chain for each thread if the time lets them all converge. Otherwise fewer chains, with equally many threads each. */
export function wantedChains(settings: Settings, threads: number, length: number, size: number): number {
  const { chains, ladder, steps, time = DEFAULT_SECONDS } = settings;
  const sweeps = (threads * time * stepsPerSecond(length)) / size;
  const most = mayShareChains(settings) ? Math.max(1, Math.floor(Math.cbrt(sweeps / SWEEPS_TO_TRADE))) : threads;
  const suited = Math.floor(threads / Math.max(1, Math.ceil(threads / most)));
  return chains ?? ladder?.length ?? (steps === undefined ? suited : REPRODUCIBLE_CHAINS);
}

/** Threads beyond the number of chains join them, where they can. */
export function threadsUsed(settings: Settings, { chains, bitCosts }: Plan, threads: number): number {
  return mayShareChains(settings) && bitCosts === undefined ? threads : Math.min(threads, chains);
}

export function demandOf({ moves, forest }: Settings, length: number, size: number): MemoryDemand {
  const levels = storesParents(length, size) ? "levels with parents" : "levels";
  return { length, size, forest: moves === "paper" || forest === "link-cut" ? "link-cut" : levels };
}

/** How many chains will run. `size` is that of the start, or 0 while it is unknown. */
export function chainsThatFit(
  settings: Settings,
  threads: number,
  length: number,
  size: number,
  available: number,
): number {
  const fixed = settings.chains !== undefined || settings.ladder !== undefined;
  return fitChains(demandOf(settings, length, size), wantedChains(settings, threads, length, size), fixed, available);
}

export function makePlan(
  settings: Settings,
  threads: number,
  { start: { length, size }, lz77, kernel }: Pick<FirstParses, "start" | "lz77" | "kernel">,
  memory: number,
): Plan {
  const available = kernel === undefined ? memory : memoryForKernel(kernel.shape, memory);
  const chains = chainsThatFit(settings, threads, length, size, available);
  const bothForests: MemoryDemand = { length: 1.4 * length, size, forest: "link-cut" };
  const { moves = "tuned", forest = "auto", exchange = "both", seed = DEFAULT_SEED } = settings;
  return {
    moves,
    forest: forest === "auto" && searchBytes(bothForests, chains) > available ? "levels" : forest,
    fewPhrases: lz77 < WORD_PHRASES,
    seed,
    chains,
    wantedChains: wantedChains(settings, threads, length, size),
    exchange,
    ...temperatures(settings, lz77),
  };
}

export function defaultTemperatures(size: number): { hot: number; cold: number } {
  return temperatures({}, size);
}

/** If the user gives one end of the range, the other keeps clear of it. */
function temperatures({ hot, cold, moves }: Settings, lz77: number): { hot: number; cold: number } {
  const share = Math.min(1, Math.max(0, Math.log(lz77 / FEW_PHRASES) / Math.log(MANY_PHRASES / FEW_PHRASES)));
  const blend = (end: "hot" | "cold"): number =>
    moves === "paper"
      ? PAPER_TEMPERATURES[end]
      : Number((WORD_TEMPERATURES[end] * (TEXT_TEMPERATURES[end] / WORD_TEMPERATURES[end]) ** share).toFixed(3));
  return {
    hot: hot ?? Math.max(blend("hot"), cold ?? 0),
    cold: cold ?? Math.min(blend("cold"), hot ?? Number.POSITIVE_INFINITY),
  };
}
