import { type KernelShape, kernelLength } from "../../kernel/shape.js";
import type { Goal } from "../../scheme/scheme.js";
import { usableCores } from "../../support/machine.js";
import { outOfMemory } from "../../support/memory.js";
import { formatCount, formatSeconds, percent } from "../../support/wording.js";
import { describeKernel } from "../levels/shapes.js";
import { type Budget, budgetOfSeconds, budgetOfSteps } from "./budget.js";
import { ChainRules, type PlannerOptions } from "./chains.js";
import { type Outline, secondsOf } from "./default-time.js";
import { type Footprint, Memory } from "./memory.js";
import { AS_SET, type ChainPlan, type Choices, type ProofPlan, type Topic } from "./plan.js";
import { planProof } from "./proof-plan.js";
import { DEFAULT_SECONDS, modelOf, type Settings } from "./settings.js";
import { savingSeconds } from "./speed.js";
import { describeTemperatures } from "./temperatures.js";
import { THRESHOLDS, valueAt } from "./thresholds.js";

/** Settles all that the settings leave open, and notes each choice with its reason. It serves one search. */
export class Planner {
  readonly choices: Choices = {};
  readonly warnings: string[] = [];
  readonly settings: Settings;
  readonly budget: Budget;
  readonly memory: Memory;
  readonly chains: ChainRules;
  /** What the chains keep to. It lacks the limit on the height for as long as their schemes keep that by themselves. */
  goal: Goal;
  /** When the search ends at the latest. Known after `chooseTime`. */
  seconds = DEFAULT_SECONDS;
  private readonly options: PlannerOptions;
  private patience = 1;

  constructor(options: PlannerOptions) {
    const { settings, threads, speed, memory, textLength } = options;
    this.options = options;
    this.settings = settings;
    this.goal = { model: modelOf(settings), maxHeight: settings.maxHeight };
    this.budget = settings.steps === undefined ? budgetOfSeconds(threads, speed) : budgetOfSteps(settings.steps);
    this.memory = new Memory(memory, textLength, settings.maxHeight);
    this.chains = new ChainRules(options, this);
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
      this.note("kernel", "none", `the text has under ${formatCount(shortest)} symbols`);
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
    return mayUseKernel ? this.options.threads : this.chains.threadsFor(this.chains.fixed ?? this.options.threads);
  }

  chooseTime(outline: Outline): number {
    this.seconds = secondsOf(this.settings, this.options.textLength, outline);
    this.patience = Math.max(1, this.seconds / secondsOf({}, this.options.textLength, outline));
    const suited = this.seconds > DEFAULT_SECONDS ? "to suit the work" : "the default";
    if (!Number.isFinite(this.seconds)) this.note("time", "no limit", "the steps end the search");
    else this.note("time", formatSeconds(this.seconds), this.settings.time === undefined ? suited : AS_SET);
    return this.seconds;
  }

  /** Whether the chains can go on to a level. Where they cannot, counted steps are refused: they must not take another way. */
  fits(
    level: Footprint & { describe(): string },
    size: number,
    chains?: number,
    wayOut = "resume goes on with more",
  ): boolean {
    const { total } = this.memory;
    const bytes = this.memory.bytesWith(this.chains.occupying(level, size, chains));
    if (!this.budget.isCounted) return bytes <= total / (this.options.sharers ?? 1);
    if (bytes <= total) return true;
    throw outOfMemory(
      `the next level (${level.describe()})`,
      bytes,
      total,
      `counted steps must not depend on the memory; ${wayOut}`,
    );
  }

  /** Undefined if the simple bounds are all that there will be. `level` is that of the best scheme. */
  chooseProof(level: Footprint, size: number, bound: number, chains: number): ProofPlan | undefined {
    const { memory, sharers = 1 } = this.options;
    const spare = Math.max(0, memory - sharers * this.memory.bytesWith(this.chains.occupying(level, size, chains)));
    const seconds = this.budget.isCounted ? Number.POSITIVE_INFINITY : this.seconds;
    const { plan, ...choice } = planProof({
      ...this.options,
      seconds,
      patience: this.patience,
      spare,
      size,
      bound,
      level,
    });
    this.choices.provers = choice;
    this.memory.proofBytes = (plan?.hittingSets?.bytes ?? 0) / sharers;
    return plan;
  }

  /** What is left free for validating and writing the result. */
  closingSeconds(size: number): number {
    const { textLength, threads } = this.options;
    const cores = Math.min(threads, usableCores());
    const saving = savingSeconds(textLength, size, cores, this.settings.maxHeight !== undefined);
    return Math.min(saving, THRESHOLDS.time.mostClosingShare * this.seconds);
  }

  /** A choice that is made again, as that there is no further level, is listed once. */
  noteLevel(choice: string, reason: string): void {
    const earlier = (this.choices.levels ?? []).filter((level) => level.choice !== choice);
    this.choices.levels = [...earlier, { choice, reason }];
  }

  /** Takes over the choices of the search that a checkpoint comes from. */
  resume({ chains, hot, cold, maxHeight }: ChainPlan, start: string, shape: KernelShape | undefined): void {
    const reason = "as in the checkpoint";
    this.goal = { ...this.goal, maxHeight };
    this.settleOn(shape, reason);
    this.note("starts", start, reason);
    this.chains.note(chains, reason);
    this.note("temperatures", describeTemperatures(0, { ...this.settings, hot, cold }).choice, reason);
  }

  note(topic: Topic, choice: string, reason: string): void {
    this.choices[topic] = { choice, reason };
  }
}
