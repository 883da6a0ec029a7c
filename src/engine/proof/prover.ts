import type { Evidence } from "../../bound/certificate.js";
import { type LowerBound, stronger } from "../../bound/simple-bounds.js";
import type { Scheme } from "../../scheme/scheme.js";
import { messageOf } from "../../support/errors.js";
import { formatSeconds } from "../../support/wording.js";
import { SECONDS } from "../plan/costs.js";
import type { ProofPlan } from "../plan/plan.js";
import { turnOf } from "../plan/proof-plan.js";
import { groundsFor, leastMeans, type Means } from "../plan/proof-stages.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import type { Steering } from "../rounds/messages.js";
import type { SearchState } from "../rounds/state.js";
import { ofChains } from "../rounds/state.js";
import type { IndexedText } from "../text/indexed-text.js";
import { type Cancellation, isCancelled, unlessCancelled, withCancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import type { SideThread } from "../threads/side-thread.js";
import { Gains } from "./gains.js";
import { prove } from "./prove.js";

/** A proof beside a search ends this long before the search does, so that its result is in time. */
const CLOSING_SECONDS = 0.1;

const UNRIVALLED = { size: Number.POSITIVE_INFINITY, rate: 0 };

export interface ProverOptions {
  text: IndexedText;
  /** Those of the chains. */
  threads: Thread[];
  side: SideThread;
  cancellation: Cancellation;
  /** All that ends a proof which runs share. */
  signal: AbortSignal | undefined;
}

/** What the prover has for the coordinator. A scheme and steering are handed over once. */
export interface ProverNews {
  bound: LowerBound;
  scheme?: Scheme;
  steering?: Steering;
}

/**
 * Proves a search's lower bound, on the side thread or in a turn on the chains' own. The search does not depend on it, so
 * a failure only costs the bound.
 */
export class Prover {
  readonly plan: ProofPlan | undefined;
  /** The strongest bound so far, with what it rests on. */
  evidence: Evidence;
  readonly warnings: string[] = [];
  /** Why the hitting sets have proven nothing, if that is for lack of time or memory. */
  shortfall: string | undefined;
  private readonly options: ProverOptions;
  private readonly isOnKernel: boolean;
  private readonly first: { length: number };
  private readonly gains = new Gains();
  /** The search's best scheme, as of the last exchange. */
  private best: Scheme;
  private news: Omit<ProverNews, "bound"> = {};
  private work: Promise<boolean> | undefined;

  constructor(options: ProverOptions, plan: ProofPlan | undefined, { best, bound, level }: SearchState) {
    this.isOnKernel = level.kind === "kernel";
    this.first = { length: level.length };
    this.options = options;
    this.plan = plan;
    this.best = best;
    this.evidence = bound as Evidence;
  }

  get bound(): LowerBound {
    return { size: this.evidence.size, method: this.evidence.method };
  }

  /** Between rounds: takes the best scheme, begins the proof once it is due, and hands over what is new. */
  exchange(state: Readonly<SearchState>, progress: number): ProverNews {
    const { plan, news } = this;
    this.best = state.best;
    this.news = {};
    this.gains.note(state);
    const isBeside = plan !== undefined && ofChains(state).level.length < plan.turnFrom;
    if (isBeside && (progress >= plan.begins.progress || state.annealedSeconds >= plan.begins.seconds))
      this.work ??= this.guarded(this.run(plan));
    return { bound: this.bound, ...news };
  }

  /** The means of the proof's turn, if the chains are to make way now. By then they have shown what their time is worth. */
  turnDue(level: { length: number }): Means | undefined {
    const { plan, gains, left } = this;
    if (plan === undefined || level.length < plan.turnFrom || this.work !== undefined) return undefined;
    const begins = Math.max(plan.begins.progress, THRESHOLDS.proof.turn.begins);
    if (gains.watchedSeconds <= begins * (gains.watchedSeconds + left)) return undefined;
    const turn = turnOf({ gain: gains.perDoubling, size: this.best.size, seconds: gains.seconds + left });
    const needed = leastMeans(this.first).seconds / this.options.threads.length + SECONDS.opening * level.length;
    if (turn.seconds + turn.overtime >= needed) return { ...turn, bytes: plan.turnBytes };
    this.shortfall = `hitting sets need about ${formatSeconds(needed)}, which the chains could not spare; try bimacro bound, or more --time`;
    this.work = Promise.resolve(true);
    return undefined;
  }

  /** Proves on the chains' threads. Their best scheme guides it, unless the ground is short enough to have all its rows. */
  takeTurn(means: Means, { level, best }: SearchState): Promise<boolean> {
    const { threads, cancellation } = this.options;
    const plan = { ...(this.plan as ProofPlan), hittingSets: { overtime: 0, ...means, isCounted: false } };
    const guide = this.first.length > THRESHOLDS.proof.longestCounted ? level.inText(best) : undefined;
    this.work = this.guarded(this.proveOn(threads, plan, cancellation, guide).then(() => true));
    return this.work;
  }

  /** Waits for the proof to end, unless it has met the best scheme. Returns false if the cancellation has cut it short. */
  async finish(): Promise<boolean> {
    if (this.work === undefined || this.hasMetScheme) return true;
    return (await unlessCancelled(this.work, this.options.cancellation, 0)) === true;
  }

  private get hasMetScheme(): boolean {
    return this.evidence.size >= this.best.size;
  }

  private guarded(work: Promise<boolean>): Promise<boolean> {
    return work.catch((error: unknown) => {
      this.warnings.push(`the proof of the lower bound failed, so the bound may be weak: ${messageOf(error)}`);
      return true;
    });
  }

  /** Returns whether it went on to its end. */
  private async run(plan: ProofPlan): Promise<boolean> {
    const { text, side, cancellation, signal } = this.options;
    const proveUntil = (end: Cancellation): Promise<Evidence | undefined> =>
      side.run(async (thread) => {
        if (!isCancelled(end)) await this.proveOn([thread], plan, end);
        return isCancelled(end) ? undefined : this.evidence;
      });
    const { seconds, isCounted } = plan.hittingSets ?? {};
    const key = [this.best.model, seconds, isCounted, this.isOnKernel, plan.exactWork].join();
    const proof = await (plan.isShared && !isCancelled(cancellation)
      ? text.proofs.onceUncancelled(key, () => withCancellation(Number.POSITIVE_INFINITY, signal, proveUntil))
      : proveUntil({ ...cancellation, deadline: cancellation.deadline - CLOSING_SECONDS }));
    this.keep(proof);
    return proof !== undefined;
  }

  /** It begins on the index that the search has begun on. */
  private async proveOn(threads: Thread[], plan: ProofPlan, cancellation: Cancellation, guide?: Scheme): Promise<void> {
    const { text } = this.options;
    const { hittingSets, isShared, exactWork, guidesChains } = plan;
    const level = this.isOnKernel ? (await text.longCopies(new Crew(threads))).kernel : text.whole;
    const shortfall = await prove({
      ...plan,
      text,
      threads,
      model: this.best.model,
      cancellation,
      level,
      guide,
      grounds: groundsFor(text.length, text.knownKernel?.shape.copies, false),
      estimate: this.evidence.size,
      // What the chains have found depends on the clock.
      rival: () =>
        isShared || hittingSets?.isCounted
          ? UNRIVALLED
          : { size: this.best.size, rate: threads.length * this.chainRate() },
      best: guidesChains ? () => this.best : undefined,
      isMet: () => this.hasMetScheme,
      onProof: (proof) => this.keep(proof),
      onNews: ({ scheme, steering }) => {
        if (guidesChains) this.news = { scheme, steering };
      },
    });
    if (exactWork === 0) this.shortfall = shortfall;
  }

  private get left(): number {
    return this.options.cancellation.deadline - now();
  }

  /** What the chains would save with a second of one thread at their end, if they go on to gain alike. */
  private chainRate(): number {
    return this.gains.perDoubling / Math.LN2 / (this.options.threads.length * (this.gains.seconds + this.left));
  }

  private keep(proof: Evidence | undefined): void {
    this.evidence = stronger(this.evidence, proof ?? this.evidence);
  }
}
