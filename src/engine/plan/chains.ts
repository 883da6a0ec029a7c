import type { ForestPlan } from "../../anneal/forests/forest.js";
import type { MoveSettings } from "../../anneal/moves/moves.js";
import type { BitCosts } from "../../anneal/prices.js";
import type { Goal } from "../../scheme/scheme.js";
import { usableCores } from "../../support/machine.js";
import { outOfMemory } from "../../support/memory.js";
import { formatCount, plural } from "../../support/wording.js";
import type { Budget } from "./budget.js";
import { describeForest, forestFor } from "./forests.js";
import { chainBytes, type Footprint, type Memory, type Occupancy } from "./memory.js";
import { AS_SET, type ChainPlan, type Choices, crosses, type ProofPlan } from "./plan.js";
import { DEFAULT_SEED, type Settings } from "./settings.js";
import type { Speed } from "./speed.js";
import { describeTemperatures, temperaturesFor } from "./temperatures.js";
import { THRESHOLDS } from "./thresholds.js";

const LONG_PHRASES = "threads that share a chain of long phrases undo each other's work";
const LIMITED = "under a limit on the height each thread needs a chain to itself";

export interface PlannerOptions {
  settings: Settings;
  textLength: number;
  threads: number;
  /** Bytes that the search may take, the index included. */
  memory: number;
  /** The searches that run side by side in that memory. Their further levels each get a share. */
  sharers?: number;
  /** In "solve" the proof gets all of the time. In a "batch", other searches keep the remaining cores busy. */
  role?: "solve" | "batch";
  /** Makes it a search for bits. */
  bitCosts?: BitCosts;
  /** For the benchmark. */
  without?: MoveSettings["without"];
  /** For tests, in place of a measurement. */
  speed?: Speed;
}

/** What these rules need of the planner that holds them. */
interface Planning {
  readonly choices: Choices;
  readonly warnings: string[];
  readonly budget: Budget;
  readonly memory: Memory;
  readonly goal: Goal;
  readonly seconds: number;
}

/** What they need of a start. */
interface Parse {
  name: string;
  level: Footprint;
  best: { size: number };
  layers?: number;
  about?: string;
}

/** The planner's rules for the chains: how many, on which threads, from which starts and with which forest. */
export class ChainRules {
  private readonly options: PlannerOptions;
  private readonly settings: Settings;
  private readonly planner: Planning;

  constructor(options: PlannerOptions, planner: Planning) {
    this.options = options;
    this.settings = options.settings;
    this.planner = planner;
  }

  /** By default, the fewest chains that will do. `size` is 0 while it is unknown. */
  occupying(level: Footprint, size = 0, chains: number = this.fixed ?? 1): Occupancy {
    return { level, size, chains, forest: forestFor(level, size, { ...this.settings, ...this.planner.goal }) };
  }

  /** As many of the `wanted` chains as fit. Throws if that is none, or if their number is not the planner's to change. */
  fit(level: Footprint, size = 0, wanted: number = this.fixed ?? 1): Occupancy {
    const { memory } = this.planner;
    const [least, one] = [this.occupying(level, size), this.occupying(level, size, 1)];
    const fitting = 1 + Math.floor((memory.total - memory.bytesWith(one)) / Math.max(1, chainBytes(one)));
    if (fitting >= least.chains) return { ...one, chains: Math.min(wanted, fitting) };
    const longest = Math.floor((memory.total * level.length) / memory.bytesWith(one));
    const shorter = `one chain would fit a ${level.kind === "whole" ? "text" : level.kind} of about ${plural(longest, "symbol")}`;
    const wayOut =
      fitting >= 1 ? `try --chains ${fitting}` : longest > 0 ? shorter : "allow more, or use fewer threads";
    throw outOfMemory(`this text with ${plural(least.chains, "chain")}`, memory.bytesWith(least), memory.total, wayOut);
  }

  /** The most that the chains are going to take. Throws if they cannot fit. */
  mostBytes(level: Footprint, size = 0): number {
    return chainBytes(this.fit(level, size, this.fixed ?? this.options.threads));
  }

  /**
   * A chain for each thread if the time lets them all converge, and otherwise fewer, with equally many threads each.
   * Chains that differ have more to trade, so they take turns at the parses from which they can catch up with the first.
   * `phrases` sets the temperatures.
   */
  choose<Start extends Parse>(
    [first, ...others]: Start[],
    phrases: number,
    speed: Speed,
  ): { plan: ChainPlan; starts: Start[] } {
    const { choices, warnings, budget, goal, seconds } = this.planner;
    const { settings, threads, bitCosts, without } = this.options;
    const { moves = "tuned", forest = "auto", exchange = "both", seed = DEFAULT_SEED } = settings;
    const { stepsTogether, stepsToTrade, catchUpPerPhrase, catchUpPerExtraPhrase, hurriedPerPhrase } =
      THRESHOLDS.chains;
    const { level, best } = first;
    const allSteps = (threads * seconds) / speed.step;
    const perPhrase = allSteps / Math.max(1, best.size);
    const apart = this.reasonToPart(level, best.size);
    const together = Math.max(1, Math.floor(Math.cbrt((perPhrase - stepsTogether) / stepsToTrade)));
    const wanted =
      this.fixed ?? Math.floor(threads / Math.ceil(threads / (this.sharesChains && !apart ? together : threads)));
    const { chains } = this.fit(level, best.size, wanted);
    let reason =
      apart ??
      `about ${formatCount(1 / speed.step)} steps a second on each thread give ${formatCount(perPhrase)} a phrase`;
    if (budget.isCounted) reason = "counted steps need the same number on every machine";
    if ((settings.chains ?? settings.ladder) !== undefined) reason = AS_SET;
    if (chains < wanted) reason = `the memory allowed only ${chains} of ${wanted} chains`;
    if (chains < wanted) warnings.push(reason);
    this.note(chains, reason);

    const stepsEach = settings.steps ?? allSteps / chains;
    const catchesUp = ({ best: { size } }: Start): boolean =>
      catchUpPerPhrase * size + catchUpPerExtraPhrase * (size - best.size) <= stepsEach;
    const turns = [first, ...(crosses({ exchange, chains }) ? others.filter(catchesUp) : [])].slice(0, chains);
    choices.starts = {
      choice: turns.map((start) => `${start.name} (${plural(start.best.size, "phrase")})`).join(", "),
      reason: first.about ?? reasonForStarts(settings, first.name, turns.length),
    };
    const stepsPerPhrase = Math.max(1, stepsEach / Math.max(1, best.size));
    choices.temperatures = describeTemperatures(phrases, settings, stepsPerPhrase);
    const haste = Math.min(1, ((hurriedPerPhrase * best.size) / Math.max(1, stepsEach)) ** 2);
    const fewPhrases = phrases < THRESHOLDS.sparse.phrases;
    const heights = { maxHeight: goal.maxHeight, tokenHeight: first.layers };
    const plan = { moves, forest, fewPhrases, haste, seed, chains, exchange, bitCosts, without, ...heights };
    return {
      plan: { ...plan, ...temperaturesFor(phrases, settings, stepsPerPhrase) },
      starts: Array.from({ length: chains }, (_, chain) => turns[chain % turns.length]),
    };
  }

  /** The chains on a further level. They become more where threads can no longer share them, as far as they fit. */
  onLevel(level: Footprint, size: number, before: number): number {
    const { threads, sharers = 1 } = this.options;
    const { memory } = this.planner;
    const reason = this.reasonToPart(level, size);
    if (this.fixed !== undefined || reason === undefined) return before;
    let chains = before;
    while (chains < threads && memory.bytesWith(this.occupying(level, size, chains + 1)) <= memory.total / sharers)
      chains++;
    if (chains > before) this.note(chains, reason);
    return chains;
  }

  note(chains: number, reason: string): void {
    this.planner.choices.chains = { choice: `${chains} on ${plural(this.threadsFor(chains), "thread")}`, reason };
  }

  /** Threads beyond the number of chains join them, where they can. */
  threadsFor(chains: number): number {
    return this.sharesChains ? this.options.threads : Math.min(this.options.threads, chains);
  }

  /** An exact solver that may end the search gets a core to itself. `solve` has left it one already. */
  annealingThreads(chains: number, proof: ProofPlan | undefined): number {
    const { threads, role } = this.options;
    const cedes = proof?.exactWork === Number.POSITIVE_INFINITY && role === undefined && threads === usableCores();
    return Math.max(1, Math.min(this.threadsFor(chains), threads - Number(cedes)));
  }

  chooseForest(level: Footprint, size: number, chains: number, isShared: boolean): ForestPlan {
    const { memory, choices } = this.planner;
    const occupancy = this.occupying(level, size, chains);
    const kind = isShared ? "deferring" : occupancy.forest;
    const withTrees = memory.bytesWith(occupancy) + chainBytes({ ...occupancy, forest: "link-cut" });
    choices.forest = describeForest(kind, level, size, this.settings, isShared);
    return { kind, isReplaceable: (this.settings.forest ?? "auto") === "auto" && withTrees <= memory.total };
  }

  /** The number of chains, unless it is left to the time and the memory. */
  get fixed(): number | undefined {
    const { chains, ladder } = this.settings;
    return chains ?? ladder?.length ?? (this.planner.budget.isCounted ? THRESHOLDS.chains.reproducible : undefined);
  }

  /** Only a timed search can share a chain. The paper's moves, link-cut trees, bits and heights need a chain to themselves. */
  private get sharesChains(): boolean {
    const { moves, forest } = this.settings;
    const { budget, goal } = this.planner;
    const isPlain = (this.options.bitCosts ?? goal.maxHeight) === undefined;
    return !budget.isCounted && moves !== "paper" && forest !== "link-cut" && isPlain;
  }

  /** Why each thread should have a chain of its own on this level, if it should. */
  private reasonToPart({ length }: Footprint, size: number): string | undefined {
    if (this.planner.goal.maxHeight !== undefined) return LIMITED;
    return length > THRESHOLDS.chains.longestMeanShared * size ? LONG_PHRASES : undefined;
  }
}

function reasonForStarts({ start = "auto" }: Settings, first: string, count: number): string {
  if (first === "trimmed") return "a start that was too high, with those positions parsed anew";
  if (start !== "auto") return typeof start === "object" || start === first ? AS_SET : `${start} was not done in time`;
  if (first === "lockstep") return "the members of a collection, parsed side by side";
  if (first === "kernel") return "the greedy long copies, with LZRR between them";
  return count > 1 ? "the smallest parse, and those that can catch up with it" : "the smallest parse";
}
