import type { ForestPlan } from "../../anneal/forests/forest.js";
import type { MoveSettings } from "../../anneal/moves/moves.js";
import type { BitCosts } from "../../anneal/prices.js";
import { usableCores } from "../../support/machine.js";
import { outOfMemory } from "../../support/memory.js";
import { formatCount, plural } from "../../support/wording.js";
import { describeForest, forestFor } from "./forests.js";
import type { Workload } from "./memory.js";
import { chainBytes, indexBytes } from "./memory.js";
import type { ChainPlan, Choices, ProofPlan, Topic } from "./plan.js";
import { AS_SET, crosses } from "./plan.js";
import type { ResourceOptions, Resources } from "./resources.js";
import type { Settings } from "./settings.js";
import { DEFAULT_SEED } from "./settings.js";
import type { Speed } from "./speed.js";
import { describeTemperatures, temperaturesFor } from "./temperatures.js";
import { THRESHOLDS } from "./thresholds.js";

const LONG_PHRASES = "threads that share a chain of long phrases undo each other's work";

export interface PlannerOptions extends ResourceOptions {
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
  readonly resources: Resources;
  readonly seconds: number;
  note(topic: Topic, choice: string, reason: string): void;
  speedOn(memory: Uint8Array): Speed;
}

/** The planner's rules for the chains: how many, on which threads, from which starts and with which forest. */
export class ChainRules {
  private readonly options: PlannerOptions;
  private readonly settings: Settings;
  private readonly isCounted: boolean;
  private readonly planner: Planning;

  constructor(options: PlannerOptions, planner: Planning) {
    this.options = options;
    this.settings = options.settings;
    this.isCounted = options.settings.steps !== undefined;
    this.planner = planner;
  }

  /** As many of the `wanted` chains as fit. Throws if that is none, or if their number is not the planner's to change. */
  fit(workload: Workload, wanted: number = this.least): number {
    const { memory } = this.options;
    const fitting = Math.floor((memory - indexBytes(workload)) / Math.max(1, this.chainBytes(workload)));
    const least = this.least;
    if (fitting >= least) return Math.min(wanted, fitting);
    const longest = formatCount(Math.floor((memory * workload.length) / this.searchBytes(workload, 1)));
    const wayOut =
      fitting >= 1
        ? `try --chains ${fitting}`
        : `one chain would fit a ${workload.shape ? "kernel" : "text"} of about ${longest} bytes`;
    throw outOfMemory(`this text with ${plural(least, "chain")}`, this.searchBytes(workload, least), memory, wayOut);
  }

  /** The most that the chains are going to take. Throws if they cannot fit. */
  mostBytes(workload: Workload): number {
    return this.fit(workload, this.fixed ?? this.options.threads) * this.chainBytes(workload);
  }

  /**
   * A chain for each thread if the time lets them all converge, and otherwise fewer, with equally many threads each.
   * Chains that differ have more to trade, so they take turns at the parses from which they can catch up with the first.
   * `phrases` sets the temperatures, and `index` is timed for the speed.
   */
  choose<Start extends { name: string; scheme: { size: number }; layers?: number; about?: string }>(
    workload: Workload,
    [first, ...others]: Start[],
    phrases: number,
    index: Uint8Array,
  ): { plan: ChainPlan; starts: Start[] } {
    const { planner } = this;
    const { settings, threads, bitCosts, without } = this.options;
    const { moves = "tuned", forest = "auto", exchange = "both", seed = DEFAULT_SEED, maxHeight } = settings;
    const { stepsTogether, stepsToTrade, catchUpPerPhrase, catchUpPerExtraPhrase, hurriedPerPhrase } =
      THRESHOLDS.chains;
    const rate = this.isCounted ? 0 : 1 / planner.speedOn(index).step;
    const allSteps = threads * planner.seconds * rate;
    const perPhrase = allSteps / Math.max(1, workload.size);
    const most =
      this.sharesChains && !hasLongPhrases(workload)
        ? Math.max(1, Math.floor(Math.cbrt((perPhrase - stepsTogether) / stepsToTrade)))
        : threads;
    const wanted = this.fixed ?? Math.floor(threads / Math.ceil(threads / most));
    const chains = this.fit(workload, wanted);
    let reason = `about ${formatCount(rate)} steps a second on each thread give ${formatCount(perPhrase)} a phrase`;
    if (hasLongPhrases(workload)) reason = LONG_PHRASES;
    if (maxHeight !== undefined) reason = "under a limit on the height each thread needs a chain to itself";
    if (this.isCounted) reason = "counted steps need the same number on every machine";
    if ((settings.chains ?? settings.ladder) !== undefined) reason = AS_SET;
    if (chains < wanted) reason = `the memory allowed only ${chains} of ${wanted} chains`;
    if (chains < wanted) planner.warnings.push(reason);
    this.planner.note("chains", `${chains} on ${plural(this.threadsFor(chains), "thread")}`, reason);

    const stepsEach = settings.steps ?? allSteps / chains;
    const catchesUp = ({ scheme: { size } }: Start): boolean =>
      catchUpPerPhrase * size + catchUpPerExtraPhrase * (size - workload.size) <= stepsEach;
    const turns = [first, ...(crosses({ exchange, chains }) ? others.filter(catchesUp) : [])].slice(0, chains);
    const named = turns.map(({ name, scheme }) => `${name} (${plural(scheme.size, "phrase")})`);
    this.planner.note("starts", named.join(", "), first.about ?? reasonForStarts(settings, first.name, turns.length));

    const temperatures = temperaturesFor(phrases, settings);
    planner.choices.temperatures = describeTemperatures(phrases, settings);
    const haste = Math.min(1, ((hurriedPerPhrase * workload.size) / Math.max(1, stepsEach)) ** 2);
    const fewPhrases = phrases < THRESHOLDS.word.phrases;
    return {
      plan: {
        moves,
        forest,
        fewPhrases,
        haste,
        seed,
        chains,
        exchange,
        ...temperatures,
        bitCosts,
        without,
        maxHeight,
        tokenHeight: first.layers,
      },
      starts: Array.from({ length: chains }, (_, chain) => turns[chain % turns.length]),
    };
  }

  /** The chains on a further level. They become more where threads can no longer share them, as far as memory allows. */
  onLevel(workload: Workload): number {
    const { resources } = this.planner;
    const { threads } = this.options;
    const before = resources.chains;
    if (this.fixed !== undefined || !hasLongPhrases(workload)) return before;
    while (resources.chains < threads && resources.fits(workload, "a chain", resources.chains + 1)) resources.chains++;
    if (resources.chains > before)
      this.planner.note("chains", `${resources.chains} on ${plural(threads, "thread")}`, LONG_PHRASES);
    return resources.chains;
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

  chooseForest(workload: Workload, chains: number, isShared: boolean): ForestPlan {
    const kind = isShared ? "deferring" : forestFor(workload, this.settings);
    const withTrees = this.searchBytes(workload, chains) + chains * chainBytes(workload, "link-cut");
    this.planner.choices.forest = describeForest(kind, workload, this.settings, isShared);
    return { kind, isReplaceable: (this.settings.forest ?? "auto") === "auto" && withTrees <= this.options.memory };
  }

  /** The number of chains, unless it is left to the time and the memory. */
  get fixed(): number | undefined {
    const { chains, ladder } = this.settings;
    return chains ?? ladder?.length ?? (this.isCounted ? THRESHOLDS.chains.reproducible : undefined);
  }

  get least(): number {
    return this.fixed ?? 1;
  }

  /** Only a timed search can share a chain. The paper's moves, link-cut trees, bits and heights need a chain to themselves. */
  private get sharesChains(): boolean {
    const { moves, forest, maxHeight } = this.settings;
    return (
      !this.isCounted &&
      moves !== "paper" &&
      forest !== "link-cut" &&
      (this.options.bitCosts ?? maxHeight) === undefined
    );
  }

  private chainBytes(workload: Workload): number {
    return chainBytes(workload, forestFor(workload, this.settings));
  }

  searchBytes(workload: Workload, chains: number): number {
    return indexBytes(workload) + chains * this.chainBytes(workload);
  }
}

function hasLongPhrases({ length, size }: Workload): boolean {
  return length > THRESHOLDS.chains.longestMeanShared * size;
}

function reasonForStarts({ start = "auto" }: Settings, first: string, count: number): string {
  if (first === "trimmed") return "the given start, with what was too high parsed anew";
  if (start !== "auto") return typeof start === "object" || start === first ? AS_SET : `${start} was not done in time`;
  if (first === "kernel") return "the long copies from the better side, with LZRR between them";
  return count > 1 ? "the smallest parse, and those that can catch up with it" : "the smallest parse";
}
