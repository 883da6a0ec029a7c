import type { ForestPlan } from "../../anneal/forests/forest.js";
import type { MoveSettings } from "../../anneal/moves/moves.js";
import type { BitCosts } from "../../anneal/prices.js";
import type { Copies } from "../../kernel/copies.js";
import type { KernelShape } from "../../kernel/shape.js";
import { kernelLength } from "../../kernel/shape.js";
import { usableCores } from "../../support/machine.js";
import { MAX_INDEXED_LENGTH } from "../../support/text.js";
import { formatBytes, formatCount, formatSeconds, percent, plural } from "../../support/wording.js";
import type { Outline } from "./default-time.js";
import { secondsOf } from "./default-time.js";
import { describeForest, forestFor } from "./forests.js";
import { LevelRules } from "./levels.js";
import type { Workload } from "./memory.js";
import { chainBytes, indexBytes, outOfMemory } from "./memory.js";
import type { ChainPlan, Choices, ProofPlan, Topic } from "./plan.js";
import { AS_SET, crosses } from "./plan.js";
import { planProof } from "./proof-plan.js";
import type { ResourceOptions } from "./resources.js";
import { nominalSeconds, Resources, SAME_STEPS } from "./resources.js";
import type { ParseName, Settings } from "./settings.js";
import { DEFAULT_SECONDS, DEFAULT_SEED } from "./settings.js";
import { describeKernel } from "./shapes.js";
import type { Speed } from "./speed.js";
import { measureSpeed, NOMINAL_SPEED, savingSeconds } from "./speed.js";
import { describeTemperatures, temperaturesFor } from "./temperatures.js";
import { THRESHOLDS, valueAt } from "./thresholds.js";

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

/**
 * Settles all that the settings leave open, and notes each choice with its reason. A search asks in the order of the
 * methods, as the facts come in. With counted steps, no choice that changes the scheme depends on the machine: where
 * memory is short, the search is refused.
 */
export class Planner {
  readonly choices: Choices = {};
  readonly warnings: string[] = [];
  readonly settings: Settings;
  /** Whether the steps are counted, so that the scheme must be reproducible. */
  readonly isCounted: boolean;
  /** Known after `chooseTime`. */
  seconds = DEFAULT_SECONDS;
  readonly resources: Resources;
  readonly levels: LevelRules;
  private readonly options: PlannerOptions;

  constructor(options: PlannerOptions) {
    this.options = options;
    this.settings = options.settings;
    this.isCounted = options.settings.steps !== undefined;
    this.resources = new Resources(options);
    this.levels = new LevelRules(options, this.resources);
  }

  /** Whether the settings and the length leave a kernel open. */
  looksForCopies(shortest: number = THRESHOLDS.kernel.shortestForSearch): boolean {
    const { kernel = "auto", moves, start = "auto" } = this.settings;
    if (kernel === "on") return true;
    if (kernel === "off") this.note("kernel", "none", AS_SET);
    else if (moves === "paper") this.note("kernel", "none", "the paper's moves need the whole text");
    else if (typeof start === "string" && start !== "auto" && start !== "lz77")
      this.note("kernel", "none", `the start ${start} is a parse of the whole text`);
    else if (this.options.textLength < shortest)
      this.note("kernel", "none", `the text has under ${formatCount(shortest)} bytes`);
    else return true;
    return false;
  }

  takesKernel(shape: KernelShape): boolean {
    const share = valueAt(THRESHOLDS.kernel.share, shape.textLength);
    if (this.settings.kernel === "on" || kernelLength(shape) <= share * shape.textLength) return true;
    this.note("kernel", "none", `it would have ${describeKernel(shape)}, and pays up to ${percent(share, 1)}`);
    return false;
  }

  /** Notes the kernel that the chains are going to begin on, or the whole text. */
  settleOn(shape: KernelShape | undefined, reason?: string): void {
    const share = percent(valueAt(THRESHOLDS.kernel.share, this.options.textLength), 1);
    const usual = this.settings.kernel === "on" ? AS_SET : `a kernel of this text pays up to ${share}`;
    this.note("kernel", shape === undefined ? "none" : describeKernel(shape), reason ?? usual);
  }

  /** Threads that could neither build a kernel nor work on a chain are not started. */
  poolSize(mayUseKernel: boolean): number {
    return mayUseKernel ? this.options.threads : this.threadsFor(this.fixedChains ?? this.options.threads);
  }

  chooseTime(outline: Outline): number {
    this.seconds = secondsOf(this.settings, this.options.textLength, outline);
    const suited = this.seconds > DEFAULT_SECONDS ? "to suit the work" : "the default";
    if (!Number.isFinite(this.seconds)) this.note("time", "no limit", "the steps end the search");
    else this.note("time", formatSeconds(this.seconds), this.settings.time === undefined ? suited : AS_SET);
    return this.seconds;
  }

  /**
   * A word is all interior, so it goes on to the whole text if that can be indexed in a share of the time; `text` is undefined if it is already.
   * `phrases` is a lower bound where there is one, since a greedy parse of its kernel can be far too large.
   */
  leavesKernel(
    shape: KernelShape,
    phrases: number,
    secondsLeft: number,
    text: Uint8Array | undefined,
    share: number = THRESHOLDS.word.wholeShare,
  ): boolean {
    const { settings, textLength, memory } = this.options;
    const { kernel, steps } = settings;
    if (kernel === "on" || phrases >= THRESHOLDS.word.phrases || textLength > MAX_INDEXED_LENGTH) return false;
    const budget = share * (steps === undefined ? secondsLeft : nominalSeconds(steps));
    const speed = steps === undefined ? text && this.speedOn(text) : NOMINAL_SPEED;
    const seconds = textLength * (speed?.symbol ?? 0);
    const bytes = this.searchBytes({ length: textLength, size: 0 }, this.leastChains);
    if (seconds <= budget && bytes <= memory) {
      this.settleOn(undefined, "in a word the long copies are what has to change");
      return true;
    }
    if (seconds <= budget && this.isCounted)
      throw outOfMemory("the whole text of this word", bytes, memory, `${SAME_STEPS}; try --kernel on`);
    const cost = seconds <= budget ? formatBytes(bytes) : `about ${formatSeconds(seconds)} to index and parse`;
    this.settleOn(shape, `it is a word, but the whole text would take ${cost}`);
    return false;
  }

  get choosesStart(): boolean {
    return (this.settings.start ?? "auto") === "auto";
  }

  /** The parses of the whole text to try beside LZ77. The paper's moves only merge, and leave most of LZRR as it is. */
  parses(): ParseName[] {
    const { start = "auto", moves } = this.settings;
    if (start === "auto") return moves === "paper" ? [] : ["lex", "lzrr"];
    return typeof start === "string" && start !== "lz77" ? [start] : [];
  }

  /** As many of the `wanted` chains as fit. Throws if that is none, or if their number is not the planner's to change. */
  fitChains(workload: Workload, wanted: number = this.leastChains): number {
    const { memory } = this.options;
    const fitting = Math.floor((memory - indexBytes(workload)) / Math.max(1, this.chainBytes(workload)));
    const least = this.leastChains;
    if (fitting >= least) return Math.min(wanted, fitting);
    const longest = formatCount(Math.floor((memory * workload.length) / this.searchBytes(workload, 1)));
    const wayOut =
      fitting >= 1
        ? `try --chains ${fitting}`
        : `one chain would fit a ${workload.shape ? "kernel" : "text"} of about ${longest} bytes`;
    throw outOfMemory(`this text with ${plural(least, "chain")}`, this.searchBytes(workload, least), memory, wayOut);
  }

  /** The most that the chains are going to take. Throws if they cannot fit. */
  mostChainBytes(workload: Workload): number {
    return this.fitChains(workload, this.fixedChains ?? this.options.threads) * this.chainBytes(workload);
  }

  /**
   * A chain for each thread if the time lets them all converge, and otherwise fewer, with equally many threads each.
   * Chains that differ have more to trade, so they take turns at the parses from which they can catch up with the first.
   * `phrases` sets the temperatures, and `index` is timed for the speed.
   */
  chooseChains<Start extends { name: string; scheme: { size: number } }>(
    workload: Workload,
    [first, ...others]: Start[],
    phrases: number,
    index: Uint8Array,
  ): { plan: ChainPlan; starts: Start[] } {
    const { settings, threads, bitCosts, without } = this.options;
    const { moves = "tuned", forest = "auto", exchange = "both", seed = DEFAULT_SEED } = settings;
    const { stepsToTrade, catchUpPerPhrase, catchUpPerExtraPhrase, hurriedPerPhrase } = THRESHOLDS.chains;
    const rate = this.isCounted ? 0 : 1 / this.speedOn(index).step;
    const allSteps = threads * this.seconds * rate;
    const perPhrase = allSteps / Math.max(1, workload.size);
    const most =
      this.sharesChains && !hasLongPhrases(workload)
        ? Math.max(1, Math.floor(Math.cbrt(perPhrase / stepsToTrade)))
        : threads;
    const wanted = this.fixedChains ?? Math.floor(threads / Math.ceil(threads / most));
    const chains = this.fitChains(workload, wanted);
    let reason = `about ${formatCount(rate)} steps a second on each thread give ${formatCount(perPhrase)} a phrase`;
    if (hasLongPhrases(workload)) reason = LONG_PHRASES;
    if (this.isCounted) reason = "counted steps need the same number on every machine";
    if ((settings.chains ?? settings.ladder) !== undefined) reason = AS_SET;
    if (chains < wanted) reason = `the memory allowed only ${chains} of ${wanted} chains`;
    if (chains < wanted) this.warnings.push(reason);
    this.note("chains", `${chains} on ${plural(this.threadsFor(chains), "thread")}`, reason);

    const stepsEach = settings.steps ?? allSteps / chains;
    const catchesUp = ({ scheme: { size } }: Start): boolean =>
      catchUpPerPhrase * size + catchUpPerExtraPhrase * (size - workload.size) <= stepsEach;
    const turns = [first, ...(crosses({ exchange, chains }) ? others.filter(catchesUp) : [])].slice(0, chains);
    const named = turns.map(({ name, scheme }) => `${name} (${plural(scheme.size, "phrase")})`);
    this.note("starts", named.join(", "), reasonForStarts(settings, first.name, turns.length));

    const temperatures = temperaturesFor(phrases, settings);
    this.choices.temperatures = describeTemperatures(phrases, settings);
    const haste = Math.min(1, ((hurriedPerPhrase * workload.size) / Math.max(1, stepsEach)) ** 2);
    const fewPhrases = phrases < THRESHOLDS.word.phrases;
    return {
      plan: { moves, forest, fewPhrases, haste, seed, chains, exchange, ...temperatures, bitCosts, without },
      starts: Array.from({ length: chains }, (_, chain) => turns[chain % turns.length]),
    };
  }

  /** The chains on a further level. They become more where threads can no longer share them, as far as memory allows. */
  chainsOn(workload: Workload): number {
    const { resources } = this;
    const { threads } = this.options;
    const before = resources.chains;
    if (this.fixedChains !== undefined || !hasLongPhrases(workload)) return before;
    while (resources.chains < threads && resources.fits(workload, "a chain", resources.chains + 1)) resources.chains++;
    if (resources.chains > before)
      this.note("chains", `${resources.chains} on ${plural(threads, "thread")}`, LONG_PHRASES);
    return resources.chains;
  }

  /** Threads beyond the number of chains join them, where they can. */
  threadsFor(chains: number): number {
    return this.sharesChains ? this.options.threads : Math.min(this.options.threads, chains);
  }

  /** Undefined if the simple bounds are all that there will be. `copies` are those of the search's kernel. */
  chooseProof(size: number, bound: number, copies: Copies | undefined): ProofPlan | undefined {
    const { plan, ...choice } = planProof({ ...this.options, seconds: this.seconds, size, bound, copies });
    this.choices.provers = choice;
    return plan;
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
    this.choices.forest = describeForest(kind, workload, this.settings, isShared);
    return { kind, isReplaceable: (this.settings.forest ?? "auto") === "auto" && withTrees <= this.options.memory };
  }

  /** What is left free for validating and writing the result. */
  closingSeconds(size: number): number {
    const { textLength, threads } = this.options;
    const saving = savingSeconds(textLength, size, Math.min(threads, usableCores()));
    return Math.min(saving, THRESHOLDS.time.mostClosingShare * this.seconds);
  }

  /** Before the first round. `text` is timed for the speed. */
  prepareLevels(first: Workload, chains: number, text: Uint8Array): void {
    this.resources.begin(first, chains, () => this.speedOn(text));
  }

  /** A choice that is made again, as that there is no further level, is listed once. */
  noteLevel(choice: string, reason: string): void {
    const earlier = (this.choices.levels ?? []).filter((level) => level.choice !== choice);
    this.choices.levels = [...earlier, { choice, reason }];
  }

  /** Takes over the choices of the search that a checkpoint comes from. */
  resume({ chains, hot, cold }: ChainPlan, start: string, shape: KernelShape | undefined): void {
    const reason = "as in the checkpoint";
    this.settleOn(shape, reason);
    this.note("starts", start, reason);
    this.note("chains", `${chains} on ${plural(this.threadsFor(chains), "thread")}`, reason);
    this.note("temperatures", describeTemperatures(0, { ...this.settings, hot, cold }).choice, reason);
  }

  private note(topic: Topic, choice: string, reason: string): void {
    this.choices[topic] = { choice, reason };
  }

  /** The number of chains, unless it is left to the time and the memory. */
  private get fixedChains(): number | undefined {
    const { chains, ladder } = this.settings;
    return chains ?? ladder?.length ?? (this.isCounted ? THRESHOLDS.chains.reproducible : undefined);
  }

  private get leastChains(): number {
    return this.fixedChains ?? 1;
  }

  /** Only a timed search can share a chain. The paper's moves, link-cut trees and bits need a chain to themselves. */
  private get sharesChains(): boolean {
    const { moves, forest } = this.settings;
    return !this.isCounted && moves !== "paper" && forest !== "link-cut" && this.options.bitCosts === undefined;
  }

  private chainBytes(workload: Workload): number {
    return chainBytes(workload, forestFor(workload, this.settings));
  }

  private searchBytes(workload: Workload, chains: number): number {
    return indexBytes(workload) + chains * this.chainBytes(workload);
  }

  private speedOn(memory: Uint8Array): Speed {
    return this.options.speed ?? measureSpeed(memory);
  }
}

function hasLongPhrases({ length, size }: Workload): boolean {
  return length > THRESHOLDS.chains.longestMeanShared * size;
}

function reasonForStarts({ start = "auto" }: Settings, first: string, count: number): string {
  if (start !== "auto") return typeof start === "object" || start === first ? AS_SET : `${start} was not done in time`;
  if (first === "kernel") return "the long copies from the better side, with LZRR between them";
  return count > 1 ? "the smallest parse, and those that can catch up with it" : "the smallest parse";
}
