import type { Evidence } from "../../bound/certificate.js";
import { type LowerBound, stronger } from "../../bound/simple-bounds.js";
import type { Scheme } from "../../scheme/scheme.js";
import { messageOf } from "../../support/errors.js";
import type { ProofPlan } from "../plan/plan.js";
import { groundsFor } from "../plan/proof-stages.js";
import type { Steering } from "../rounds/messages.js";
import type { SearchState } from "../rounds/state.js";
import type { IndexedText } from "../text/indexed-text.js";
import { type Cancellation, isCancelled, unlessCancelled, withCancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import type { SideThread } from "../threads/side-thread.js";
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

/** Proves a search's lower bound on the side thread. The search does not depend on it, so a failure only costs the bound. */
export class Prover {
  readonly plan: ProofPlan | undefined;
  /** The strongest bound so far, with what it rests on. */
  evidence: Evidence;
  readonly warnings: string[] = [];
  /** Why the hitting sets have proven nothing, if that is for lack of time or memory. */
  shortfall: string | undefined;
  private readonly options: ProverOptions;
  private readonly isOnKernel: boolean;
  /** The best size after each round. */
  private readonly history: { seconds: number; size: number }[] = [];
  /** The search's best scheme, as of the last exchange. */
  private best: Scheme;
  private news: Omit<ProverNews, "bound"> = {};
  private work: Promise<boolean> | undefined;

  constructor(options: ProverOptions, plan: ProofPlan | undefined, { best, bound, level }: SearchState) {
    this.isOnKernel = level.kind === "kernel";
    this.options = options;
    this.plan = plan;
    this.best = best;
    this.evidence = bound as Evidence;
  }

  get bound(): LowerBound {
    return { size: this.evidence.size, method: this.evidence.method };
  }

  /** Between rounds: takes the best scheme, begins the proof once it is due, and hands over what is new. */
  exchange({ best, annealedSeconds }: Readonly<SearchState>, progress: number): ProverNews {
    const { plan, news } = this;
    this.best = best;
    this.news = {};
    this.history.push({ seconds: annealedSeconds, size: best.size });
    if (plan !== undefined && (progress >= plan.begins.progress || annealedSeconds >= plan.begins.seconds))
      this.work ??= this.run(plan).catch((error: unknown) => {
        this.warnings.push(`the proof of the lower bound failed, so the bound may be weak: ${messageOf(error)}`);
        return true;
      });
    return { bound: this.bound, ...news };
  }

  /** Waits for the proof to end, unless it has met the best scheme. Returns false if the cancellation has cut it short. */
  async finish(): Promise<boolean> {
    if (this.work === undefined || this.hasMetScheme) return true;
    return (await unlessCancelled(this.work, this.options.cancellation, 0)) === true;
  }

  private get hasMetScheme(): boolean {
    return this.evidence.size >= this.best.size;
  }

  /** Returns whether it went on to its end. */
  private async run(plan: ProofPlan): Promise<boolean> {
    const { text, side, cancellation, signal } = this.options;
    const proveUntil = (end: Cancellation): Promise<Evidence | undefined> =>
      side.run(async (thread) => {
        if (!isCancelled(end)) await this.proveOn(thread, plan, end);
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
  private async proveOn(thread: Thread, plan: ProofPlan, cancellation: Cancellation): Promise<void> {
    const { text } = this.options;
    const { hittingSets, isShared, exactWork, guidesChains } = plan;
    const level = this.isOnKernel ? (await text.longCopies(new Crew([thread]))).kernel : text.whole;
    const shortfall = await prove({
      ...plan,
      text,
      threads: [thread],
      model: this.best.model,
      cancellation,
      level,
      grounds: groundsFor(text.length, text.knownKernel?.shape.copies, false),
      estimate: this.evidence.size,
      // What the chains have found depends on the clock.
      rival: () => (isShared || hittingSets?.isCounted ? UNRIVALLED : { size: this.best.size, rate: this.chainRate() }),
      best: guidesChains ? () => this.best : undefined,
      isMet: () => this.hasMetScheme,
      onProof: (proof) => this.keep(proof),
      onNews: ({ scheme, steering }) => {
        if (guidesChains) this.news = { scheme, steering };
      },
    });
    if (exactWork === 0) this.shortfall = shortfall;
  }

  /** What the chains would save with a second of one thread at their end, if they go on to gain alike with each doubling of their time. */
  private chainRate(): number {
    const { history, best } = this;
    const { threads, cancellation } = this.options;
    const seconds = history.at(-1)?.seconds ?? 0;
    const halfway = history.find((mark) => mark.seconds >= seconds / 2)?.size ?? best.size;
    return (halfway - best.size) / Math.LN2 / (threads.length * (seconds + cancellation.deadline - now()));
  }

  private keep(proof: Evidence | undefined): void {
    this.evidence = stronger(this.evidence, proof ?? this.evidence);
  }
}
