import { SHRINKING } from "../../coarse/cuts.js";
import type { Copies } from "../../kernel/copies.js";
import type { KernelShape } from "../../kernel/shape.js";
import { kernelLength } from "../../kernel/shape.js";
import { MAX_INDEXED_LENGTH } from "../../support/text.js";
import { formatCount, formatSeconds, percent } from "../../support/wording.js";
import type { Choice } from "./plan.js";
import type { Remainder, ResourceOptions, Resources } from "./resources.js";
import { grownShapes, refinedShapes } from "./shapes.js";
import { THRESHOLDS, valueAt } from "./thresholds.js";

/** A search goes from coarse to fine: tokens, a kernel, larger kernels, the whole text. These are the planner's rules for that. */

/** How far a search has got: the most steps of a chain, the seconds in rounds, and the best size on its level. */
export interface Mark {
  steps: number;
  seconds: number;
  size: number;
}

/** Whether tokens are still to be tried, are being tried, or choose the long copies better than the first parse did. */
export const TOKEN_STAGES = ["due", "on trial", "paid", "unpaid"] as const;

/** What has been measured on the chains' level. Plain data, so that a checkpoint can hold it. */
export interface LevelRecord {
  began: Mark;
  reviewed: Mark;
  tokens: (typeof TOKEN_STAGES)[number];
  /** On trial: how many copies the first parse has in those tokens. */
  copiesToBeat: number;
}

/** A level that is worth going to, or none; and why. */
export interface Verdict<Level> extends Pick<Choice, "reason"> {
  level?: Level;
}

export class LevelRules {
  private readonly textLength: number;
  private readonly mayTakeWhole: boolean;
  private readonly isLimited: boolean;
  private readonly resources: Resources;

  constructor({ textLength, settings }: ResourceOptions, resources: Resources) {
    this.textLength = textLength;
    this.mayTakeWhole = settings.kernel !== "on" && textLength <= MAX_INDEXED_LENGTH;
    this.isLimited = settings.maxHeight !== undefined;
    this.resources = resources;
  }

  /** A word that is indexed whole often reaches its optimum there at once, so that gets the first turn. */
  isTimeForTokens(record: LevelRecord, now: Mark, left: Remainder, isOnKernel: boolean): boolean {
    return isOnKernel || isSpent(record, now) || hasOutstayed(record, now, left);
  }

  /** The rounds of the first tokens. They can only save long copies, so they may cost those copies' share of the time. */
  firstTokens(longCopies: number, size: number, kernel: number, left: Remainder): Verdict<number> {
    const { perLongCopy, fewest, mostShare } = THRESHOLDS.tokens;
    const { textLength } = this;
    const shrinking = textLength / Math.max(fewest, perLongCopy * longCopies);
    const rounds = Math.max(1, Math.ceil(Math.log(shrinking) / Math.log(SHRINKING)));
    const length = textLength / SHRINKING ** rounds;
    const seconds = this.tokenSeconds(length) + this.indexSeconds(kernel);
    const stake = `${percent(longCopies, size)} of the phrases are long copies`;
    if (seconds > Math.min(mostShare, longCopies / size) * left.seconds)
      return { reason: `only ${stake}, and choosing them anew would take about ${formatSeconds(seconds)}` };
    return this.fitsTokens(length, size) ? { level: rounds, reason: stake } : { reason: "they do not fit the memory" };
  }

  fitsTokens(length: number, size: number): boolean {
    return this.resources.fits({ length, size, isCoarse: true }, "the next tokens");
  }

  /** A level is reviewed each time that its steps have grown by a factor. Tokens must also leave time for the bytes. */
  isDueForReview(record: LevelRecord, now: Mark, left: Remainder, isCoarse: boolean): boolean {
    const { began, reviewed } = record;
    const { firstPerPhrase, spacing } = THRESHOLDS.levels.review;
    const first = firstPerPhrase * Math.max(now.size, THRESHOLDS.word.leastPhrases);
    const isDue = now.steps - began.steps >= Math.max(first, spacing * (reviewed.steps - began.steps));
    return isDue || (isCoarse && hasOutstayed(record, now, left));
  }

  /** Whether a saving on tokens is worth a finer level. In a word one more phrase would be, which that level may well have to give. */
  pays(saved: number, size: number): boolean {
    return saved + 1 >= THRESHOLDS[this.isLimited ? "layers" : "tokens"].leastSaving * size;
  }

  /**
   * Why the chains leave their level; undefined if they stay. Where tokens have paid, each finer level has something to
   * give, and this one must gain at a rate that would beat that. Otherwise a kernel is kept until it is spent.
   */
  reasonToLeave(record: LevelRecord, now: Mark, left: Remainder): string | undefined {
    const { leastProspect } = THRESHOLDS.levels;
    const { began, reviewed, tokens } = record;
    const gained = `${formatCount(began.size)} to ${formatCount(now.size)}`;
    if (tokens !== "unpaid" && hasOutstayed(record, now, left))
      return `the last level went from ${gained} in its share of the budget`;
    // Gains come in whole phrases, so one more may be just ahead.
    const rate = (reviewed.size - now.size + 1) / (now[left.unit] - reviewed[left.unit]);
    const isSlow = tokens !== "unpaid" && rate * left.effort < leastProspect * now.size;
    return isSlow || isSpent(record, now) ? `the last level went from ${gained}, and has slowed down` : undefined;
  }

  /** They do cheaply a part of what the whole text would do, and must not put that out of reach. */
  takesFinerTokens(rounds: number, length: number, size: number, left: Remainder): boolean {
    const { setUp, mostStay } = THRESHOLDS.levels;
    const seconds = this.tokenSeconds(SHRINKING * length);
    if (rounds === 1 || seconds > setUp.tokens * left.seconds) return false;
    const after = { ...left, seconds: (1 - mostStay.later) * (left.seconds - seconds) };
    const losesWhole = this.isWholeInTime(left, setUp.whole) && !this.isWholeInTime(after, setUp.whole);
    return !(losesWhole && this.fitsWhole(size)) && this.fitsTokens(SHRINKING * length, size);
  }

  /** The kernel for the copies that tokens of this many bytes have chosen. Its margin is as wide as the time allows. */
  refinedKernel(copies: Copies, tokenBytes: number, size: number, left: Remainder): KernelShape | undefined {
    const shapes = refinedShapes(this.textLength, copies, tokenBytes);
    const shape =
      shapes.find((each) => this.isInTime(each, THRESHOLDS.levels.setUp.kernel, left)) ?? shapes[shapes.length - 1];
    return this.fitsKernel(shape, size) ? shape : undefined;
  }

  /** A word settles within the wide margins of that kernel. Any other text does so as quickly on the next level. */
  staysOnRefined(size: number): boolean {
    return size < THRESHOLDS.word.phrases;
  }

  /** The round that a word gets on that kernel, if its first parse there is larger than its best scheme. */
  timeToSettle({ unit, effort, seconds }: Remainder): { steps: number | undefined; seconds: number } {
    const { settling } = THRESHOLDS.levels.mostStay;
    return { steps: unit === "steps" ? Math.ceil(settling * effort) : undefined, seconds: settling * seconds };
  }

  /** What follows a kernel, from the copies of its best scheme. `isIndexed` is said of the whole text. */
  afterKernel(
    shape: KernelShape,
    copies: Copies,
    { size, hasPaid, isIndexed }: { size: number; hasPaid: boolean; isIndexed: boolean },
    left: Remainder,
  ): Verdict<KernelShape | "whole"> {
    const { textLength } = this;
    const { setUp, growth } = THRESHOLDS.levels;
    const grown = grownShapes(shape, copies, growth[hasPaid ? "paid" : "unpaid"]);
    const isMostOfText = kernelLength(grown[0]) > valueAt(THRESHOLDS.kernel.share, textLength) * textLength;
    const share = isIndexed ? Number.POSITIVE_INFINITY : hasPaid ? setUp.whole : setUp.doubtful;
    // A word's steps cost by the length of its phrases, so it takes the kernels on the way.
    const wantsWhole =
      ((hasPaid && size >= THRESHOLDS.word.phrases) || isMostOfText) && this.isWholeInTime(left, share);
    if (wantsWhole && this.fitsWhole(size)) return { level: "whole", reason: "" };
    const inTime = grown.filter((each) => this.isInTime(each, hasPaid ? setUp.kernel : setUp.doubtful, left));
    const level = inTime.find((each) => this.fitsKernel(each, size));
    return {
      level,
      reason: `a larger kernel would take ${inTime.length > 0 ? "too much memory" : "too long to build"}`,
    };
  }

  fitsKernel(shape: KernelShape, size: number): boolean {
    return this.resources.fits({ length: kernelLength(shape), size, shape }, "the next kernel");
  }

  private fitsWhole(size: number): boolean {
    return this.resources.fits({ length: this.textLength, size }, "the whole text");
  }

  private isWholeInTime(left: Remainder, share: number): boolean {
    return this.mayTakeWhole && this.indexSeconds(this.textLength) <= share * left.seconds;
  }

  private isInTime(shape: KernelShape, share: number, left: Remainder): boolean {
    return this.indexSeconds(kernelLength(shape)) <= share * left.seconds;
  }

  private indexSeconds(length: number): number {
    return length > MAX_INDEXED_LENGTH
      ? Number.POSITIVE_INFINITY
      : THRESHOLDS.levels.overhead + length * this.resources.speed.symbol;
  }

  /** To cut the text into so many tokens, index them and parse them. */
  private tokenSeconds(length: number): number {
    const { speed, cores } = this.resources;
    return (this.textLength * speed.cut) / cores + this.indexSeconds(length);
  }
}

function isSpent({ began }: LevelRecord, now: Mark): boolean {
  return now.steps - began.steps >= THRESHOLDS.levels.spentPerPhrase * Math.max(now.size, THRESHOLDS.word.leastPhrases);
}

function hasOutstayed({ began, tokens }: LevelRecord, now: Mark, { unit, effort }: Remainder): boolean {
  const spent = now[unit] - began[unit];
  return spent >= THRESHOLDS.levels.mostStay[tokens === "on trial" ? "trial" : "later"] * (spent + effort);
}
