import type { MoveSettings } from "../../anneal/moves/moves.js";
import type { BitCosts } from "../../anneal/prices.js";
import { type KernelShape, kernelLength } from "../../kernel/shape.js";
import type { Goal } from "../../scheme/scheme.js";
import { outOfMemory } from "../../support/memory.js";
import { formatCount, formatSeconds, percent, plural } from "../../support/wording.js";
import { describeKernel, longestKernel } from "../levels/shapes.js";
import { BUDGET_OF_SECONDS, type Budget, budgetOfSteps, savingSeconds } from "./budget.js";
import { type Outline, secondsOf } from "./default-time.js";
import { forestFor } from "./forests.js";
import { type Footprint, Memory, type Occupancy } from "./memory.js";
import { AS_SET, type Choices, type Topic } from "./plan.js";
import { DEFAULT_SECONDS, modelOf, type Settings } from "./settings.js";
import { THRESHOLDS } from "./thresholds.js";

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
}

/** What one search may spend, and its choices so far, each with its reason. The rules for chains and proofs add theirs. */
export class Planner {
  readonly settings: Settings;
  readonly budget: Budget;
  readonly memory: Memory;
  readonly choices: Choices = {};
  readonly warnings: string[] = [];
  /** What the chains keep to. It lacks the limit on the height for as long as their schemes keep that by themselves. */
  goal: Goal;
  /** When the search ends at the latest, and how many times the default that is, if it is more. Known after `chooseTime`. */
  seconds = DEFAULT_SECONDS;
  patience = 1;

  constructor(readonly options: PlannerOptions) {
    const { settings, memory, textLength } = options;
    this.settings = settings;
    this.goal = { model: modelOf(settings), maxHeight: settings.maxHeight };
    this.budget = settings.steps === undefined ? BUDGET_OF_SECONDS : budgetOfSteps(settings.steps);
    this.memory = new Memory(memory, textLength, settings.maxHeight);
  }

  /** The number of chains, unless it is left to the time and the memory. */
  get fixedChains(): number | undefined {
    const { chains, ladder } = this.settings;
    return chains ?? ladder?.length ?? (this.budget.isCounted ? THRESHOLDS.chains.reproducible : undefined);
  }

  /** How many times as long the work on a level takes for this goal. */
  get slowdown(): number {
    return this.goal.maxHeight === undefined ? 1 : THRESHOLDS.height.slowdown;
  }

  /** Whether the settings and the length leave a kernel open. */
  looksForCopies(shortest: number = THRESHOLDS.kernel.leastSaved / THRESHOLDS.kernel.share): boolean {
    const { kernel = "auto", moves, start = "auto" } = this.settings;
    if (kernel === "on") return true;
    if (kernel === "off") this.settleOn(undefined, AS_SET);
    else if (moves === "paper") this.settleOn(undefined, "the paper's moves need the whole text");
    else if (typeof start === "string" && start !== "auto" && start !== "lz77")
      this.settleOn(undefined, `the start ${start} is a parse of the whole text`);
    else if (this.options.textLength < shortest)
      this.settleOn(undefined, `the text has under ${formatCount(shortest)} symbols`);
    else return true;
    return false;
  }

  takesKernel(shape: KernelShape): boolean {
    const longest = longestKernel(shape.textLength);
    const reason = `a kernel of this text pays up to ${percent(longest, shape.textLength)}`;
    const takes = this.settings.kernel === "on" || kernelLength(shape) <= longest;
    if (takes) this.settleOn(shape, this.settings.kernel === "on" ? AS_SET : reason);
    else this.settleOn(undefined, `it would have ${describeKernel(shape)}, and ${reason}`);
    return takes;
  }

  /** Notes the kernel that the chains are going to begin on, or the whole text. */
  settleOn(shape: KernelShape | undefined, reason: string): void {
    this.note("kernel", shape === undefined ? "none" : describeKernel(shape), reason);
  }

  chooseTime(outline: Outline): number {
    this.seconds = secondsOf(this.settings, this.options.textLength, outline);
    this.patience = Math.max(1, this.seconds / secondsOf({}, this.options.textLength, outline));
    const suited = this.seconds > DEFAULT_SECONDS ? "to suit the work" : "the default";
    if (!Number.isFinite(this.seconds)) this.note("time", "no limit", "the steps end the search");
    else this.note("time", formatSeconds(this.seconds), this.settings.time === undefined ? suited : AS_SET);
    return this.seconds;
  }

  /** By default, the fewest chains that will do. `size` is 0 while it is unknown. */
  occupying(level: Footprint, size = 0, chains: number = this.fixedChains ?? 1): Occupancy {
    const settings = { ...this.settings, maxHeight: this.goal.maxHeight };
    return { level, size, chains, forest: forestFor(level, size, settings) };
  }

  /** Whether the chains can go on to a level. Where they cannot, counted steps are refused: they must not take another way. */
  fits(level: Footprint, size: number, chains?: number): boolean {
    const { total } = this.memory;
    const bytes = this.memory.bytesWith(this.occupying(level, size, chains));
    if (!this.budget.isCounted) return bytes <= total / (this.options.sharers ?? 1);
    if (bytes <= total) return true;
    const wayOut = "counted steps must not depend on the memory, so allow more";
    throw outOfMemory(`the next level, of ${plural(level.length, "symbol")},`, bytes, total, wayOut);
  }

  /** What is left free for validating and writing the result. */
  closingSeconds(size: number): number {
    const saving = savingSeconds(this.options.textLength, size, this.settings.maxHeight !== undefined);
    return Math.min(saving, THRESHOLDS.time.setUp * this.seconds);
  }

  /** A choice that is made several times in a row, as that there is no further level, is listed once. */
  noteLevel(choice: string, reason: string): void {
    const { levels = [] } = this.choices;
    if (levels.at(-1)?.choice !== choice) this.choices.levels = [...levels, { choice, reason }];
  }

  note(topic: Topic, choice: string, reason: string): void {
    this.choices[topic] = { choice, reason };
  }
}
