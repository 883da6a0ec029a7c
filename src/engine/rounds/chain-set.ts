import type { Remote } from "comlink";
import type { ChainState } from "../../anneal/chain-state.js";
import type { LevelBuffers } from "../../kernel/kernel-index.js";
import { goalOn, type Level } from "../levels/level.js";
import { chooseForest, sharesChains } from "../plan/chains.js";
import { SECONDS } from "../plan/costs.js";
import type { ChainPlan } from "../plan/plan.js";
import { isLong } from "../plan/thresholds.js";
import { GRACE_SECONDS, isCancelled, unlessCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import type { Thread } from "../threads/pool.js";
import type { Host } from "../worker/host.js";
import type { ChainReport, Partner, RoundTask } from "./messages.js";
import { ownChain, type RemoteChain, sharedChain } from "./remote-chains.js";
import type { Search } from "./search.js";

/** A search's chains, open on its threads or waiting for them. After the cancellation a call soon gives undefined or false. */
export class ChainSet {
  private threads: Thread[] = [];
  private chains: RemoteChain[] = [];

  /** `waiting` holds their states while they are not open. They take at most `mostThreads`. */
  constructor(
    private readonly search: Search,
    public waiting: ChainState[] | undefined,
    private readonly mostThreads: number,
  ) {}

  /** Whether several threads work on each chain. */
  get isShared(): boolean {
    return this.threads.length > this.chains.length;
  }

  /** Unless they are open: builds the level, and deals the threads out among them. */
  async open(level: Level, plan: ChainPlan): Promise<boolean> {
    const { planner, crew, cancellation } = this.search;
    const states = this.waiting;
    if (states === undefined || isCancelled(cancellation)) return !isCancelled(cancellation);
    // What has come before must have freed its memory by the time that the chains take theirs.
    if (isLong(level)) crew.collect();
    const buffers = await unlessCancelled<LevelBuffers>(level.build(crew), cancellation, 0);
    if (buffers === undefined) return false;
    const { size } = states[0].scheme;
    const usable = sharesChains(planner, level, size) ? crew.threads.length : plan.chains;
    const threads = crew.threads.slice(0, Math.min(this.mostThreads, usable));
    const teamOf = (chain: number): Thread[] => threads.filter((_, at) => at % plan.chains === chain);
    this.threads = threads;
    this.chains = states.map((_, chain) =>
      threads.length > plan.chains ? sharedChain(teamOf(chain)) : ownChain(threads[chain % threads.length], chain),
    );
    const forest = chooseForest(planner, planner.occupying(level, size, plan.chains), this.isShared);
    const settings = { ...plan, maxHeight: goalOn(level, planner.goal, plan).maxHeight };
    const setup = { buffers, settings, forest, cancellation };
    if (await this.onEach((chain, at) => chain.open(setup, states[at]), 0)) this.waiting = undefined;
    return this.waiting === undefined;
  }

  /** Chains on one thread take turns, each for an equal share of the seconds. `size` is about that of their schemes. */
  round(tasks: Omit<RoundTask, "until">[], seconds: number, size: number): Promise<ChainReport[] | undefined> {
    const [began, count] = [now(), this.threads.length];
    const shareUpTo = (at: number): number =>
      Math.ceil((at + 1) / count) / Math.ceil((tasks.length - (at % count)) / count);
    const grace = GRACE_SECONDS + (this.isShared ? SECONDS.audit.perPhrase * size : 0);
    return this.onEach((chain, at) => chain.round({ ...tasks[at], until: began + seconds * shareUpTo(at) }), grace);
  }

  /** Undefined also while they are between two levels. */
  async states(partners: Partner[]): Promise<ChainState[] | undefined> {
    if (this.waiting !== undefined || this.threads.length === 0) return this.waiting;
    return this.onEach((chain, at) => chain.state(partners[at]), GRACE_SECONDS);
  }

  /** Frees the chains once the threads get to it. A thread that is dead by then has nothing left to free. */
  close(): void {
    const close = (host: Remote<Host>): Promise<unknown> =>
      Promise.all([host.chains.close(), host.sharedChain.close()]);
    void Promise.allSettled(this.threads.splice(0).map((thread) => thread.call(close)));
    this.waiting = undefined;
  }

  private onEach<T>(work: (chain: RemoteChain, at: number) => Promise<T>, grace: number): Promise<T[] | undefined> {
    return unlessCancelled(Promise.all(this.chains.map(work)), this.search.cancellation, grace);
  }
}
