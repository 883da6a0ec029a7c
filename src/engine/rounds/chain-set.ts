import type { ChainState } from "../../anneal/chain-state.js";
import type { LevelBuffers } from "../../kernel/kernel-index.js";
import { goalOn, type Level } from "../levels/level.js";
import { SECONDS } from "../plan/costs.js";
import type { ChainPlan, ProofPlan } from "../plan/plan.js";
import type { Planner } from "../plan/planner.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { type Cancellation, isCancelled, unlessCancelled } from "../threads/cancellation.js";
import { Crew } from "../threads/crew.js";
import { collectOn, type Thread } from "../threads/pool.js";
import type { ChainReport, Chains, ChainTask, Partner, RoundTask } from "./messages.js";
import { OwnChains } from "./own-chains.js";
import { SharedChains } from "./shared-chains.js";

export interface ChainSetOptions {
  threads: Thread[];
  planner: Planner;
  proof: ProofPlan | undefined;
  cancellation: Cancellation;
}

/** How long threads get to hand in their best schemes after the cancellation. */
const GRACE_SECONDS = 0.3;

/** A search's chains on its threads. No call waits long after the cancellation; it then returns undefined or false. */
export class ChainSet {
  /** Whether the threads have finished all that they were asked. */
  isIdle: boolean;
  isOpen = false;
  threadsPerChain = 1;
  private readonly options: ChainSetOptions;
  private chains: Chains | undefined;

  constructor(options: ChainSetOptions) {
    this.options = options;
    this.isIdle = !isCancelled(options.cancellation);
  }

  /** Builds the level unless it is built, and deals the threads out among the chains, one for each state. */
  async open(level: Level, plan: ChainPlan, states: ChainState[]): Promise<boolean> {
    const { planner, proof, cancellation } = this.options;
    // What has come before must have freed its memory by the time that the chains take theirs.
    if (level.length > THRESHOLDS.proof.longestCounted) collectOn(this.options.threads);
    const buffers = await this.waitFor<LevelBuffers>(level.build(new Crew(this.options.threads)));
    if (buffers === undefined) return false;
    const threads = this.options.threads.slice(0, planner.chains.annealingThreads(states.length, proof));
    this.threadsPerChain = threads.length / states.length;
    const isShared = this.threadsPerChain > 1;
    const size = Math.max(...states.map(({ scheme }) => scheme.size));
    const forest = planner.chains.chooseForest(level, size, states.length, isShared);
    const settings = { ...plan, maxHeight: goalOn(level, planner.goal, plan).maxHeight };
    this.chains = new (isShared ? SharedChains : OwnChains)(threads, states.length);
    this.isOpen =
      (await this.waitFor(this.chains.open({ buffers, settings, forest, cancellation }, states))) !== undefined;
    return this.isOpen;
  }

  /** `size` is about that of the chains' schemes. */
  round(task: RoundTask, byChain: ChainTask[], size: number): Promise<ChainReport[] | undefined> {
    const audit = this.threadsPerChain > 1 ? SECONDS.audit.perPhrase * size : 0;
    return this.waitFor((this.chains as Chains).round(task, byChain), GRACE_SECONDS + audit);
  }

  states(partners: (Partner | undefined)[]): Promise<ChainState[] | undefined> {
    return this.waitFor((this.chains as Chains).states(partners), GRACE_SECONDS);
  }

  close(): void {
    this.chains?.close();
    this.chains = undefined;
    this.isOpen = false;
  }

  /** Closes the chains and has their memory back, before another level takes its own. */
  free(): void {
    if (this.chains === undefined) return;
    this.close();
    collectOn(this.options.threads);
  }

  /** Waits for any work on the threads. */
  async waitFor<Result>(work: Promise<Result>, graceSeconds = 0): Promise<Result | undefined> {
    const wasIdle = this.isIdle;
    this.isIdle = false;
    const result = await unlessCancelled(work, this.options.cancellation, graceSeconds);
    this.isIdle = wasIdle && result !== undefined;
    return result;
  }
}
