import { freshState } from "../../anneal/chain-state.js";
import { copiesInBytes } from "../../coarse/coarse-text.js";
import { withoutOverlaps } from "../../height/trim.js";
import type { Copies } from "../../kernel/copies.js";
import { copiesOf, copiesOfAtLeast } from "../../kernel/copies.js";
import { SHORTEST_COPY } from "../../kernel/find-copies.js";
import type { KernelTables } from "../../kernel/kernel-index.js";
import { lift } from "../../kernel/lift.js";
import type { KernelShape } from "../../kernel/shape.js";
import { kernelLength, longCopyCount } from "../../kernel/shape.js";
import type { Scheme } from "../../scheme/scheme.js";
import { percent, plural } from "../../support/wording.js";
import type { LevelRecord, Verdict } from "../plan/levels.js";
import type { Planner } from "../plan/planner.js";
import type { Remainder } from "../plan/resources.js";
import { describeKernel, searchShape } from "../plan/shapes.js";
import { coarsenOn, indexCoarse, parseCoarse, projectOn } from "../text/coarse-texts.js";
import type { IndexedText } from "../text/indexed-text.js";
import type { Goal, KernelStart } from "../text/kernels.js";
import type { Lz77Aside } from "../text/lz77-aside.js";
import type { Cancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import type { Thread } from "../threads/pool.js";
import type { ChainSet } from "./chain-set.js";
import type { ChainSetup } from "./messages.js";
import type { CoarseLevel, SearchState } from "./state.js";
import { markOf, mostSteps, workloadOf } from "./state.js";

export interface DescentOptions {
  text: IndexedText;
  threads: Thread[];
  planner: Planner;
  lz77: Lz77Aside;
  cancellation: Cancellation;
  /** They are freed before the next level takes its memory. */
  chains: ChainSet;
}

type Buffers = ChainSetup["buffers"];
type State = Readonly<SearchState>;

/** What changes in a search's state. With `buffers` the chains begin anew on those, from the best scheme of that level. */
export interface LevelChange extends Partial<Pick<SearchState, "best" | "start" | "kernel" | "coarse" | "level">> {
  buffers?: Buffers;
  /** Set if the chains are to pass this level over. */
  further?: () => Promise<LevelChange>;
}

/** Builds the levels that the planner's rules ask for, from coarse to fine. It changes nothing in the state. */
export class Descent {
  private readonly options: DescentOptions;
  /** Of the kernel or whole text that the best scheme is on. The chains come back to it if tokens do not pay. */
  private home: Buffers;

  constructor(options: DescentOptions, home: Buffers) {
    this.options = options;
    this.home = home;
  }

  /** What the state's chains work on. */
  async buffersOf({ coarse }: State): Promise<Buffers> {
    return coarse === undefined ? this.home : indexCoarse(this.options.threads, coarse.text);
  }

  /** Between rounds. Mostly nothing changes. */
  async next(state: State, left: Remainder): Promise<LevelChange> {
    const { level, coarse, kernel } = state;
    const { levels } = this.options.planner;
    if (level.tokens === "due")
      return levels.isTimeForTokens(level, markOf(state), left, kernel !== undefined)
        ? this.tryTokens(state, left)
        : {};
    const fromLz77 = kernel !== undefined && coarse === undefined ? await this.moveToLz77(state) : undefined;
    if (fromLz77 !== undefined) return fromLz77;
    if (!levels.isDueForReview(level, markOf(state), left, coarse !== undefined)) return {};
    const change = coarse
      ? await this.leaveTokens(state, coarse, left)
      : kernel && (await this.leaveKernel(state, kernel, left));
    return change ?? { level: { ...level, reviewed: markOf(state) } };
  }

  /** The trial begins from the smallest parse of the tokens, and has to beat the copies that the best scheme has there. */
  private async tryTokens(state: State, left: Remainder): Promise<LevelChange> {
    const { text, threads, planner, cancellation } = this.options;
    const { best, kernel, level, plan } = state;
    const shape = kernel?.shape ?? searchShape(text.length, copiesOf(best));
    const long = longCopyCount(shape);
    const { level: rounds, reason } = planner.levels.firstTokens(long, best.size, kernelLength(shape), left);
    const coarse = rounds === undefined ? undefined : await coarsenOn(threads, text.bytes, rounds);
    if (coarse === undefined || !planner.levels.fitsTokens(coarse.symbols.length, best.size)) {
      planner.noteLevel("no tokens", coarse === undefined ? reason : "they do not fit the memory");
      return { level: { ...level, tokens: "unpaid" } };
    }
    const index = await indexCoarse(threads, coarse);
    const isLimited = plan.maxHeight !== undefined;
    const [projected, parses] = await Promise.all([
      projectOn(threads, coarse, index, isLimited ? shape.copies : this.copiesInText(state), plan.tokenHeight),
      // A start of the user's is gone on from.
      planner.choosesStart && !isLimited ? parseCoarse(threads, index, cancellation) : [],
    ]);
    // A word that has had a turn on the whole text is in a local minimum, which the tokens are there to leave.
    const starts = kernel === undefined && parses.length > 0 ? parses : [projected, ...parses];
    const start = starts.reduce((least, other) => (other.size < least.size ? other : least));
    const trial = { ...level, tokens: "on trial", copiesToBeat: copiesOf(projected).starts.length } as const;
    return this.toTokens({ text: coarse, best: start }, index, trial, reason);
  }

  /** Undefined if the chains stay. */
  private async leaveTokens(state: State, coarse: CoarseLevel, left: Remainder): Promise<LevelChange | undefined> {
    const { text, threads, planner, chains } = this.options;
    const { levels } = planner;
    const { level, best } = state;
    const { rounds, symbols } = coarse.text;
    const copies = copiesInBytes(coarse.text, copiesOf(coarse.best));
    const isTrial = level.tokens === "on trial";
    const saved = isTrial ? level.copiesToBeat - copies.starts.length : level.began.size - coarse.best.size;
    const pays = levels.pays(saved, best.size);
    if (isTrial && !pays) {
      const share = percent(Math.max(0, saved), best.size);
      return this.backHome({ ...level, tokens: "unpaid" }, `tokens saved only ${share} of the phrases`);
    }
    const reason = levels.reasonToLeave(level, markOf(state), left);
    if (reason === undefined) return undefined;

    chains.free();
    const paid = { ...level, tokens: "paid" } as const;
    const goesOn = pays && levels.takesFinerTokens(rounds, symbols.length, best.size, left);
    if (!goesOn) return this.refine({ ...state, level: paid }, copies, text.length / symbols.length, left, reason);
    const finer = await coarsenOn(threads, text.bytes, rounds - 1);
    const index = await indexCoarse(threads, finer);
    return this.toTokens(
      { text: finer, best: await projectOn(threads, finer, index, copies, state.plan.tokenHeight) },
      index,
      paid,
      reason,
    );
  }

  /** From the copies that tokens have chosen to a scheme of bytes. That is kept, whatever becomes of the level after it. */
  private async refine(
    state: State,
    copies: Copies,
    tokenBytes: number,
    left: Remainder,
    reason: string,
  ): Promise<LevelChange> {
    const { text, threads, planner } = this.options;
    const { best, level } = state;
    const shape = planner.levels.refinedKernel(
      this.forKernel(copiesOfAtLeast(copies, SHORTEST_COPY)),
      tokenBytes,
      best.size,
      left,
    );
    if (shape === undefined) return this.backHome(level, "the kernel of the tokens' copies does not fit the memory");
    const { kernel, scheme: parsed } = await text.kernels.parsedAnew(threads, shape, this.goalOf(best));
    const maySettle = parsed.size > best.size && planner.levels.staysOnRefined(parsed.size);
    const scheme = maySettle ? await this.settle(state, { kernel, scheme: parsed }, left) : parsed;
    if (scheme.size > best.size)
      return this.backHome(level, `the tokens' copies gave ${plural(scheme.size, "phrase")}`);
    const change = this.toKernel({ kernel, scheme }, level, reason);
    if (planner.levels.staysOnRefined(scheme.size)) return change;
    const further = async (): Promise<LevelChange> => {
      const next = this.levelAfter(kernel, scheme, level, left);
      const why = `long copies can change there, from ${plural(scheme.size, "phrase")} on`;
      return next.level === undefined ? change : this.goTo(next.level, next.lifted, level, why);
    };
    return { ...change, further };
  }

  /** A word loses a third of its phrases in its first steps on the kernel, so it is judged after those. */
  private async settle(
    { plan, temperatures }: State,
    { kernel, scheme }: KernelStart,
    left: Remainder,
  ): Promise<Scheme> {
    const { planner, chains } = this.options;
    const states = temperatures.map((_, chain) => freshState(scheme, plan.seed, chain + 1));
    if (!(await chains.open(kernel, plan, workloadOf({ best: scheme, kernel }), states))) return scheme;
    const task = { ...planner.levels.timeToSettle(left), began: now(), target: 0, sendBelow: scheme.size };
    const tasks = temperatures.map((temperature) => ({ temperature, partner: undefined }));
    const reports = (await chains.round(task, tasks, scheme.size)) ?? [];
    chains.free();
    return reports.reduce((least, { best = least }) => (best.size < least.size ? best : least), scheme);
  }

  /** Undefined if the chains stay. */
  private async leaveKernel(state: State, kernel: KernelTables, left: Remainder): Promise<LevelChange | undefined> {
    const { text, planner, chains } = this.options;
    const { best, level } = state;
    const reason = planner.levels.reasonToLeave(level, markOf(state), left);
    if (reason === undefined || best.length === text.length) return undefined;
    const next = this.levelAfter(kernel, best, level, left);
    if (next.level === undefined) {
      planner.noteLevel("none", next.reason);
      return undefined;
    }
    chains.free();
    return this.goTo(next.level, next.lifted, level, reason);
  }

  private levelAfter(
    kernel: KernelTables,
    scheme: Scheme,
    { tokens }: LevelRecord,
    left: Remainder,
  ): Verdict<KernelShape | "whole"> & { lifted: Scheme } {
    const { text, planner } = this.options;
    const lifted = lift(scheme, text.bytes, kernel);
    // Whether another run of a batch has indexed the text depends on the clock.
    const facts = {
      size: scheme.size,
      hasPaid: tokens === "paid",
      isIndexed: !planner.isCounted && text.whole.isBuilt,
    };
    return { ...planner.levels.afterKernel(kernel.shape, this.forKernel(copiesOf(lifted)), facts, left), lifted };
  }

  /** Takes a scheme of the text to the kernel of its own copies, or to the whole text. */
  private async goTo(
    next: KernelShape | "whole",
    scheme: Scheme,
    level: LevelRecord,
    reason: string,
  ): Promise<LevelChange> {
    const { text, threads, planner } = this.options;
    if (next !== "whole") {
      const onNext = await text.kernels.projected(threads, next, this.goalOf(scheme));
      if (onNext.scheme.size <= scheme.size) return this.toKernel(onNext, level, reason);
      return this.backHome(level, "a larger kernel would count more hops");
    }
    this.home = await text.whole.build(threads);
    planner.noteLevel("the whole text", reason);
    return { buffers: this.home, best: scheme, kernel: undefined, coarse: undefined, level };
  }

  /** The kernel of LZ77, if the chains lag behind that parse. */
  private async moveToLz77(state: State): Promise<LevelChange | undefined> {
    const { text, threads, planner, lz77 } = this.options;
    const { start, level } = state;
    // Counted steps have to look at it at a fixed step. After one for each phrase it is mostly there.
    const isDue = planner.isCounted ? mostSteps(state) - level.began.steps >= start.size : lz77.size !== undefined;
    const better = isDue && start.name === "kernel" ? await lz77.ifBetter(state) : undefined;
    if (better === undefined || !planner.levels.fitsKernel(searchShape(text.length, copiesOf(better)), better.size))
      return undefined;
    const change = this.toKernel(
      await text.kernels.ofScheme(threads, better),
      level,
      "LZ77 is smaller, and these are its copies",
    );
    return { ...change, start: { name: "lz77", size: better.size } };
  }

  private toTokens(coarse: CoarseLevel, buffers: Buffers, level: LevelRecord, reason: string): LevelChange {
    const { text, planner } = this.options;
    const { length } = coarse.best;
    planner.noteLevel(
      `${plural(length, "token")} of about ${plural(Math.round(text.length / length), "byte")}`,
      reason,
    );
    return { buffers, coarse, level };
  }

  private toKernel({ kernel, scheme }: KernelStart, level: LevelRecord, reason: string): LevelChange {
    this.home = kernel;
    this.options.planner.noteLevel(`a kernel of ${describeKernel(kernel.shape)}`, reason);
    return { buffers: kernel, kernel, best: scheme, coarse: undefined, level };
  }

  private backHome(level: LevelRecord, reason: string): LevelChange {
    this.options.planner.noteLevel("shape" in this.home ? "the last kernel" : "the whole text", reason);
    return { buffers: this.home, coarse: undefined, level };
  }

  private goalOf({ model }: Scheme): Goal {
    return { model, maxHeight: this.options.planner.settings.maxHeight };
  }

  private forKernel(copies: Copies): Copies {
    return this.options.planner.settings.maxHeight === undefined ? copies : withoutOverlaps(copies);
  }

  private copiesInText({ best, kernel }: State): Copies {
    return copiesOf(kernel === undefined ? best : lift(best, this.options.text.bytes, kernel));
  }
}
