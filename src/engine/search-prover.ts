import type { Evidence } from "../bound/certificate.js";
import { isWorthProving } from "../bound/hitting-set/prove.js";
import { proofShape } from "../bound/on-kernel.js";
import type { LowerBound } from "../bound/simple-bounds.js";
import { stronger } from "../bound/simple-bounds.js";
import type { Copies } from "../kernel/copies.js";
import { kernelLength } from "../kernel/shape.js";
import type { Scheme } from "../scheme/scheme.js";
import type { Cancellation } from "./cancellation.js";
import { isCancelled, unlessCancelled } from "./cancellation.js";
import type { ProofTask } from "./host.js";
import type { IndexedText } from "./indexed-text.js";
import { INDEX_BYTES } from "./memory.js";
import { Pool, type Thread } from "./pool.js";
import { LONGEST_FOR_EXACT, LONGEST_SOLVED, proofBytes, relaxOn, solveOn } from "./prover.js";
import type { Steering } from "./round-task.js";
import type { Settings } from "./settings.js";
import { modelOf } from "./settings.js";
import type { SearchState } from "./state.js";

/** A proof on a kernel has to index it first, which makes its setup this many times as long. */
const KERNEL_SETUP = 5;

const SEARCH_SHARE = 0.1;
const SECONDS_PER_STEP = 2e-6;
/** A shorter budget would be used up by starting a thread. */
const SHORTEST_OWN_THREAD = 0.2;
/** On a long text the proof must add little to the peak memory, and gets a byte for each symbol. */
const SEARCH_BYTES = { forShort: 64 * 2 ** 20, longFrom: 8e6 };
/** Up to this length a proof's work can be told from a count, without the clock. */
const LONGEST_COUNTED = 2 ** 21;
/** Up to this length it mostly ends within milliseconds, so even a timed search that has to wait for it lets it finish. */
const LONGEST_WORD = 64;
/** The exact solver's work in a second, the fewest seconds that are worth loading it for, and the most that counted steps wait for. */
const EXACT = { workPerSecond: 1e8, leastSeconds: 0.2, mostBeforeSteps: 1 };
/** A proof beside a search ends this long before the search does, so that its result is in time. */
const CLOSING_SECONDS = 0.1;

export interface ProverOptions {
  text: IndexedText;
  /** With the time filled in. */
  settings: Settings;
  state: SearchState;
  /** The number that the search runs on, or 0 if no further thread may be started. */
  threads: number;
  memory: number;
  /** Whether the proof gets all of the time, and not a tenth. */
  isSolving: boolean;
  /** Gets the schemes that the exact solver finds. */
  onScheme(scheme: Scheme): void;
  /** Only a timed search of a whole text is steered. */
  onSteering(steering: Steering): void;
}

/** Proves a search's lower bound: by hitting sets, and on a short text by the exact solver after them. */
export class SearchProver {
  /** The strongest proof of its own so far. */
  best: Evidence | undefined;
  /** Whether the search must wait for `prove`: for a reproducible result, or because the budget is too short to do otherwise. */
  readonly blocks: boolean;
  private readonly options: ProverOptions;
  private readonly seconds: number;
  /** Those of the search's kernel, if it has one. */
  private readonly copies: Copies | undefined;
  private pool: Pool | undefined;

  constructor(options: ProverOptions) {
    const { settings, threads, isSolving, state } = options;
    const { steps = Number.POSITIVE_INFINITY, time = Number.POSITIVE_INFINITY } = settings;
    const share = SEARCH_SHARE * Math.min(time, steps * SECONDS_PER_STEP);
    this.options = options;
    this.copies = state.kernel?.shape.copies;
    this.blocks =
      !isSolving && (settings.steps !== undefined || (share < SHORTEST_OWN_THREAD && !this.isShort) || threads === 0);
    // Beside two busy threads it gets about half a core, so twice the time on the clock is the same share of the work.
    this.seconds = this.blocks ? share : isSolving && !this.hasExact ? 0.7 * time : share * Math.min(2, threads);
  }

  /** Whether the exact solver may end the search. */
  get isShort(): boolean {
    return this.hasExact && (this.options.isSolving || this.options.text.length <= LONGEST_SOLVED);
  }

  /** The bound, with whatever the search knew before. */
  get bound(): LowerBound {
    const { size, method } = stronger(this.options.state.bound, this.best ?? this.options.state.bound);
    return { size, method };
  }

  /** On one of the search's threads, before its first step. Runs with the same budget share the result. */
  async prove(thread: Thread, cancellation: Cancellation): Promise<void> {
    const { text, settings } = this.options;
    const key = `${modelOf(settings)} ${this.seconds} ${settings.steps === undefined} ${this.copies?.starts.length}`;
    this.best = text.proofs.get(key);
    if (this.best !== undefined) return this.findSlack(thread, cancellation);
    this.keep(await this.relax(thread, cancellation));
    await this.findSlack(thread, cancellation);
    const seconds = settings.steps === undefined ? this.seconds : Math.min(this.seconds, EXACT.mostBeforeSteps);
    if (this.sharesSchemes && text.length <= LONGEST_WORD) await this.solve(thread, cancellation, undefined);
    else if (seconds >= EXACT.leastSeconds) await this.solve(thread, cancellation, EXACT.workPerSecond * seconds);
    // A proof that the cancellation has cut short must not stand in for a whole one.
    if (this.best !== undefined && !isCancelled(cancellation)) text.proofs.set(key, this.best);
  }

  /** On a thread of its own. The search does not depend on it, so a failure only costs the bound. */
  proveAside(cancellation: Cancellation): void {
    if (
      this.pool !== undefined ||
      (this.copies === undefined && !isWorthProving(this.options.text.length, this.seconds))
    )
      return;
    const own = { ...cancellation, deadline: cancellation.deadline - CLOSING_SECONDS };
    const pool = new Pool(1);
    this.pool = pool;
    const work = async ([thread]: Thread[]): Promise<void> => {
      this.keep(await this.relax(thread, own));
      await this.findSlack(thread, own);
      await this.solve(thread, own, this.isShort ? undefined : EXACT.workPerSecond * this.seconds);
    };
    void Promise.allSettled([work(pool.threads)]).then(() => pool.close());
  }

  async close(): Promise<void> {
    await this.pool?.close();
  }

  private get hasExact(): boolean {
    return this.copies === undefined && this.options.text.length <= LONGEST_FOR_EXACT;
  }

  /** Under counted steps, and with the paper's moves, the scheme is the chains' alone. */
  private get sharesSchemes(): boolean {
    const { steps, moves } = this.options.settings;
    return steps === undefined && moves !== "paper";
  }

  private keep(proof: Evidence | undefined): void {
    if (proof !== undefined) this.best = stronger(this.best ?? proof, proof);
  }

  /** Counted steps are not steered: a resumed run has no proof at hand, and has to take the same steps. */
  private async findSlack(thread: Thread, cancellation: Cancellation): Promise<void> {
    const { text, settings } = this.options;
    const substrings = this.best?.substrings;
    if (
      substrings === undefined ||
      settings.steps !== undefined ||
      this.copies !== undefined ||
      text.length > LONGEST_COUNTED
    )
      return;
    const work = thread.call((host) => host.slackUnder(text.buffers, modelOf(settings), substrings));
    const slack = await unlessCancelled(work, cancellation, 0);
    if (slack !== undefined) this.options.onSteering({ slack });
  }

  private async solve(thread: Thread, cancellation: Cancellation, work: number | undefined): Promise<void> {
    const { text, settings, state, onScheme, onSteering } = this.options;
    if (!this.hasExact || this.bound.size >= state.best.size) return;
    const { sharesSchemes } = this;
    await solveOn(thread, {
      text,
      model: modelOf(settings),
      cancellation,
      work,
      best: sharesSchemes ? () => state.best : undefined,
      onProof: (proof) => this.keep(proof),
      onScheme: sharesSchemes ? onScheme : undefined,
      onSteering: sharesSchemes ? onSteering : undefined,
    });
  }

  /**
   * A short text's passes are counted and not timed, so that a busy machine or a slow start delays the bound and does not
   * weaken it. A kernel for a bound differs from the search's, and is built here.
   */
  private async relax(thread: Thread, cancellation: Cancellation): Promise<Evidence | undefined> {
    const { text, settings, state, memory, isSolving } = this.options;
    const { copies } = this;
    const seconds = this.isShort && !this.blocks ? Math.min(this.seconds, 0.2) : this.seconds;
    const shape = copies && proofShape(text.length, copies, seconds);
    const length = shape === undefined ? text.length : kernelLength(shape);
    const onWholeText = length < SEARCH_BYTES.longFrom ? SEARCH_BYTES.forShort : length;
    const task: ProofTask = {
      model: modelOf(settings),
      estimate: state.bound.size,
      seconds,
      bytes: shape === undefined && !isSolving ? onWholeText : proofBytes(undefined, memory / 2),
      reproducible: settings.steps !== undefined || length <= LONGEST_COUNTED,
      cancellation,
    };
    if (shape === undefined) return relaxOn([thread], { index: text.buffers }, task, CLOSING_SECONDS);
    if (!isWorthProving(KERNEL_SETUP * length, seconds) || INDEX_BYTES * length > task.bytes) return undefined;
    const index = await unlessCancelled(text.kernels.index([thread], shape), cancellation, 0);
    return index && relaxOn([thread], { index, shape }, task, CLOSING_SECONDS);
  }
}
