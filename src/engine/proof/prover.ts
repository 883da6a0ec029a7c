import type { Evidence } from "../../bound/certificate.js";
import { type LowerBound, stronger } from "../../bound/simple-bounds.js";
import type { Scheme } from "../../scheme/scheme.js";
import { messageOf } from "../../support/errors.js";
import type { ExactLevel } from "../levels/level.js";
import { SIMPLE_BOUNDS_ONLY } from "../plan/plan.js";
import { type ProofPlan, planProof, planTurn } from "../plan/proof-plan.js";
import { groundsFor, type Means } from "../plan/proof-stages.js";
import { isLong, THRESHOLDS } from "../plan/thresholds.js";
import type { Search } from "../rounds/search.js";
import { ofChains, type SearchState } from "../rounds/state.js";
import { type Cancellation, isCancelled, unlessCancelled, withCancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import type { ExactNews } from "../worker/exact-host.js";
import { prove } from "./prove.js";

/** A proof beside a search ends this long before the search does, so that its result is in time. */
const CLOSING_SECONDS = 0.1;

/** What the exact solver has for the chains. */
type News = Partial<Pick<ExactNews, "scheme" | "steering">>;

/**
 * Proves a search's lower bound, on the side thread or in a turn on the chains' own. The search does not depend on it, so
 * a failure only costs the bound.
 */
export class Prover {
  readonly plan: ProofPlan | undefined;
  /** The strongest bound so far, with what it rests on. */
  evidence: Evidence;
  /** It begins on the index that the search has begun on. */
  private readonly first: ExactLevel;
  private news: News = {};
  private work: Promise<unknown> | undefined;

  constructor(
    private readonly search: Search,
    private readonly state: Readonly<SearchState>,
  ) {
    this.first = state.level;
    this.evidence = state.bound as Evidence;
    this.plan = planProof(search.planner, state);
  }

  get bound(): LowerBound {
    return { size: this.evidence.size, method: this.evidence.method };
  }

  /** Between rounds: begins the proof beside the chains once that is due, and hands over what is new. */
  exchange(progress: number): News {
    const { plan, news, state } = this;
    this.news = {};
    const isDue = plan && (progress >= plan.begins.progress || state.annealedSeconds >= plan.begins.seconds);
    if (isDue && ofChains(state).level.length < plan.turnFrom) this.work ??= this.guarded(this.runBeside(plan));
    return news;
  }

  /** The means of the proof's turn, if the chains are to make way now. By then they have made their quickest gains. */
  turnDue(progress: number): Means | undefined {
    const { plan, state, search } = this;
    if (!plan || this.work || progress < THRESHOLDS.time.stay || ofChains(state).level.length < plan.turnFrom)
      return undefined;
    this.work = Promise.resolve(true);
    return planTurn(search.planner, this.first, state.level, search.cancellation.deadline - now());
  }

  /** The chains' best scheme guides it, unless the ground is short enough to have all its rows. */
  takeTurn(means: Means): Promise<unknown> {
    const { level, best } = this.state;
    const { crew, cancellation } = this.search;
    const plan = { ...(this.plan as ProofPlan), hittingSets: { ...means, isCounted: false } };
    return this.guarded(this.proveOn(crew, plan, cancellation, isLong(this.first) ? level.inText(best) : undefined));
  }

  /** Waits for the proof to end, unless it has met the best scheme. Returns false if the cancellation has cut it short. */
  async finish(): Promise<boolean> {
    if (this.work === undefined || this.isMet()) return true;
    return Boolean(await unlessCancelled(this.work, this.search.cancellation, 0));
  }

  private isMet(): boolean {
    return this.evidence.size >= this.state.best.size;
  }

  private guarded(work: Promise<unknown>): Promise<unknown> {
    const { warnings } = this.search.planner;
    const failed = "the proof of the lower bound failed, so the bound may be weak";
    return work.catch((error: unknown) => warnings.push(`${failed}: ${messageOf(error)}`));
  }

  /** Undefined unless it went on to its end. */
  private async runBeside(plan: ProofPlan): Promise<Evidence | undefined> {
    const { text, side, cancellation, signal } = this.search;
    const proveUntil = (end: Cancellation): Promise<Evidence | undefined> =>
      side.run(async (thread) => (isCancelled(end) ? undefined : this.proveOn(new Crew([thread]), plan, end)));
    const { seconds, isCounted } = plan.hittingSets ?? {};
    const key = [this.state.best.model, seconds, isCounted, this.first.kind, plan.exactWork].join();
    const proof = await (plan.isShared && !isCancelled(cancellation)
      ? text.proofs.onceUncancelled(key, () => withCancellation(Number.POSITIVE_INFINITY, signal, proveUntil))
      : proveUntil({ ...cancellation, deadline: cancellation.deadline - CLOSING_SECONDS }));
    this.evidence = stronger(this.evidence, proof ?? this.evidence);
    return proof;
  }

  private async proveOn(crew: Crew, plan: ProofPlan, end: Cancellation, guide?: Scheme): Promise<Evidence | undefined> {
    const { text, planner } = this.search;
    const shortfall = await prove({
      ...plan,
      text,
      crew,
      guide,
      model: planner.goal.model,
      cancellation: end,
      level: this.first.kind === "kernel" ? (await text.longCopies(crew)).kernel : text.whole,
      grounds: groundsFor(text.length, text.knownKernel?.shape.copies, false),
      estimate: this.evidence.size,
      best: plan.guidesChains ? () => this.state.best : undefined,
      // Other runs may have a larger scheme than this one.
      isMet: () => !plan.isShared && this.isMet(),
      onProof: (proof) => Object.assign(this, { evidence: stronger(this.evidence, proof) }),
      onNews: (news) => plan.guidesChains && Object.assign(this, { news }),
    });
    if (shortfall !== undefined && plan.exactWork === 0) planner.note("provers", SIMPLE_BOUNDS_ONLY, shortfall);
    return isCancelled(end) ? undefined : this.evidence;
  }
}
