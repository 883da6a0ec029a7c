import type { Evidence } from "../../bound/certificate.js";
import type { LowerBound } from "../../bound/simple-bounds.js";
import { stronger } from "../../bound/simple-bounds.js";
import type { Scheme } from "../../scheme/scheme.js";
import { messageOf } from "../../support/errors.js";
import type { ProofPlan } from "../plan/plan.js";
import type { Steering } from "../rounds/messages.js";
import type { SearchState } from "../rounds/state.js";
import type { IndexedText } from "../text/indexed-text.js";
import type { Cancellation } from "../threads/cancellation.js";
import { isCancelled, unlessCancelled, withCancellation } from "../threads/cancellation.js";
import type { Thread } from "../threads/pool.js";
import type { SideThread } from "../threads/side-thread.js";
import { solveOn } from "./exact.js";
import { relaxOn } from "./hitting-sets.js";

/** A proof beside a search ends this long before the search does, so that its result is in time. */
const CLOSING_SECONDS = 0.1;

export interface ProverOptions {
  text: IndexedText;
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
  private readonly options: ProverOptions;
  /** The search's best scheme, as of the last exchange. */
  private best: Scheme;
  private news: Omit<ProverNews, "bound"> = {};
  private work: Promise<void> | undefined;

  constructor(options: ProverOptions, plan: ProofPlan | undefined, { best, bound }: SearchState) {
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
    if (plan !== undefined && (progress >= plan.begins.progress || annealedSeconds >= plan.begins.seconds))
      this.work ??= this.prove(plan).catch((error: unknown) => {
        this.warnings.push(`the proof of the lower bound failed, so the bound may be weak: ${messageOf(error)}`);
      });
    return { bound: this.bound, ...news };
  }

  /** Waits for the proof to end, unless the search is cancelled or has met the bound. */
  async finish(): Promise<void> {
    if (this.work !== undefined && !this.hasMetScheme) await unlessCancelled(this.work, this.options.cancellation, 0);
  }

  private get hasMetScheme(): boolean {
    return this.evidence.size >= this.best.size;
  }

  private async prove(plan: ProofPlan): Promise<void> {
    const { text, side, cancellation, signal } = this.options;
    if (isCancelled(cancellation)) return;
    const proveUntil = (end: Cancellation): Promise<Evidence | undefined> =>
      side.run(async (thread) => {
        await this.relax(thread, plan, end);
        if (plan.exactWork > 0 && !this.hasMetScheme) await this.solve(thread, plan, end);
        return isCancelled(end) ? undefined : this.evidence;
      });
    const { seconds, isCounted, shape } = plan.hittingSets ?? {};
    const key = [this.best.model, seconds, isCounted, shape?.copies.starts.length, plan.exactWork].join();
    const proof = plan.isShared
      ? text.proofs.onceUncancelled(key, () => withCancellation(Number.POSITIVE_INFINITY, signal, proveUntil))
      : proveUntil({ ...cancellation, deadline: cancellation.deadline - CLOSING_SECONDS });
    this.keep(await proof);
  }

  /** A kernel for a bound differs from the search's, and is built here. */
  private async relax(thread: Thread, { hittingSets }: ProofPlan, cancellation: Cancellation): Promise<void> {
    if (hittingSets === undefined || isCancelled(cancellation)) return;
    const { text } = this.options;
    const { shape, ...budget } = hittingSets;
    const index = shape === undefined ? text.whole.buffers : await text.kernels.index([thread], shape);
    const task = { ...budget, model: this.best.model, estimate: this.evidence.size, cancellation };
    this.keep(await relaxOn([thread], { index, shape }, task));
  }

  private async solve(
    thread: Thread,
    { exactWork, guidesChains }: ProofPlan,
    cancellation: Cancellation,
  ): Promise<void> {
    const index = this.options.text.whole.buffers;
    const best = guidesChains ? (): Scheme => this.best : undefined;
    const run = { index, model: this.best.model, cancellation, work: exactWork, best };
    for await (const { proof, scheme, steering } of solveOn(thread, run)) {
      this.keep(proof);
      if (guidesChains) this.news = { scheme, steering };
    }
  }

  private keep(proof: Evidence | undefined): void {
    this.evidence = stronger(this.evidence, proof ?? this.evidence);
  }
}
