import type { KernelShape } from "../../kernel/shape.js";
import { kernelLength } from "../../kernel/shape.js";
import { usableCores } from "../../support/machine.js";
import { outOfMemory } from "../../support/memory.js";
import { MAX_INDEXED_LENGTH } from "../../support/text.js";
import { formatBytes, formatCount, formatSeconds, percent, plural } from "../../support/wording.js";
import type { PlannerOptions } from "./chains.js";
import { ChainRules } from "./chains.js";
import type { Outline } from "./default-time.js";
import { secondsOf } from "./default-time.js";
import { LevelRules } from "./levels.js";
import type { Workload } from "./memory.js";
import type { ChainPlan, Choices, ProofPlan, Topic } from "./plan.js";
import { AS_SET, SIMPLE_BOUNDS_ONLY } from "./plan.js";
import { planProof } from "./proof-plan.js";
import { nominalSeconds, Resources, SAME_STEPS } from "./resources.js";
import type { ParseName, Settings } from "./settings.js";
import { DEFAULT_SECONDS } from "./settings.js";
import { describeKernel } from "./shapes.js";
import type { Speed } from "./speed.js";
import { measureSpeed, NOMINAL_SPEED, savingSeconds } from "./speed.js";
import { describeTemperatures } from "./temperatures.js";
import { THRESHOLDS, valueAt } from "./thresholds.js";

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
  readonly chains: ChainRules;
  readonly levels: LevelRules;
  private readonly options: PlannerOptions;

  constructor(options: PlannerOptions) {
    this.options = options;
    this.settings = options.settings;
    this.isCounted = options.settings.steps !== undefined;
    this.resources = new Resources(options);
    this.chains = new ChainRules(options, this);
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

  /** Whether a second kernel is worth parsing beside one of `first` symbols. */
  parsesBeside(length: number, first: number): boolean {
    return length <= THRESHOLDS.kernel.worseSide * first;
  }

  /** Notes the kernel that the chains are going to begin on, or the whole text. */
  settleOn(shape: KernelShape | undefined, reason?: string): void {
    const share = percent(valueAt(THRESHOLDS.kernel.share, this.options.textLength), 1);
    const usual = this.settings.kernel === "on" ? AS_SET : `a kernel of this text pays up to ${share}`;
    this.note("kernel", shape === undefined ? "none" : describeKernel(shape), reason ?? usual);
  }

  /** Threads that could neither build a kernel nor work on a chain are not started. */
  poolSize(mayUseKernel: boolean): number {
    return mayUseKernel ? this.options.threads : this.chains.threadsFor(this.chains.fixed ?? this.options.threads);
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
    const bytes = this.chains.searchBytes({ length: textLength, size: 0 }, this.chains.least);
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

  /** Undefined if the simple bounds are all that there will be. `shape` is that of the search's kernel. */
  chooseProof(size: number, bound: number, shape: KernelShape | undefined): ProofPlan | undefined {
    const { textLength, memory, sharers = 1 } = this.options;
    const workload = { length: shape === undefined ? textLength : kernelLength(shape), size, shape };
    const spare = Math.max(0, memory - sharers * this.chains.searchBytes(workload, this.resources.chains));
    const { plan, ...choice } = planProof({ ...this.options, seconds: this.seconds, spare, size, bound, shape });
    this.choices.provers = choice;
    return plan;
  }

  /** The proof has fallen back to the simple bounds. */
  noteShortfall(reason: string): void {
    this.note("provers", SIMPLE_BOUNDS_ONLY, reason);
  }

  /** What is left free for validating and writing the result. */
  closingSeconds(size: number): number {
    const { textLength, threads } = this.options;
    const saving = savingSeconds(
      textLength,
      size,
      Math.min(threads, usableCores()),
      this.settings.maxHeight !== undefined,
    );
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
    this.note("chains", `${chains} on ${plural(this.chains.threadsFor(chains), "thread")}`, reason);
    this.note("temperatures", describeTemperatures(0, { ...this.settings, hot, cold }).choice, reason);
  }

  note(topic: Topic, choice: string, reason: string): void {
    this.choices[topic] = { choice, reason };
  }

  speedOn(memory: Uint8Array): Speed {
    return this.options.speed ?? measureSpeed(memory);
  }
}
