import type { Remote } from "comlink";
import type { ChainState } from "../anneal/chain.js";
import type { KernelBuffers } from "../kernel/kernel-index.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import type { Cancellation } from "./cancellation.js";
import type { Host } from "./host.js";
import type { Plan } from "./plan.js";
import type { Thread } from "./pool.js";
import type { ChainReport, ChainTask, Partner, RoundTask } from "./round-task.js";

/** The chains of one search, as the coordinator sees them. Every list is by chain. */
export interface Chains {
  open(
    buffers: IndexBuffers | KernelBuffers,
    plan: Plan,
    states: ChainState[],
    cancellation: Cancellation,
  ): Promise<unknown>;
  round(task: RoundTask, byChain: ChainTask[]): Promise<ChainReport[]>;
  /** For a checkpoint. The partners are those that the next round would have begun with. */
  states(partners: (Partner | undefined)[]): Promise<ChainState[]>;
  /** Frees the chains once the threads get to it. A thread that is dead by then has nothing left to free. */
  close(): void;
}

/** Chains that each stay on one thread. They are dealt out among the threads in turn. */
export class OwnChains implements Chains {
  private readonly threads: Thread[];
  private readonly chains: number;

  constructor(threads: Thread[], chains: number) {
    this.threads = threads.slice(0, chains);
    this.chains = chains;
  }

  open(
    buffers: IndexBuffers | KernelBuffers,
    plan: Plan,
    states: ChainState[],
    cancellation: Cancellation,
  ): Promise<unknown> {
    return this.each(states, (host, own) => host.chains.open(buffers, plan, own, cancellation).then(() => own));
  }

  round(task: RoundTask, byChain: ChainTask[]): Promise<ChainReport[]> {
    return this.each(byChain, (host, own) => host.chains.round(task, own));
  }

  states(partners: (Partner | undefined)[]): Promise<ChainState[]> {
    return this.each(partners, (host, own) => host.chains.states(own));
  }

  close(): void {
    void Promise.allSettled(this.threads.map((thread) => thread.call((host) => host.chains.close())));
  }

  /** Hands each thread the items of its chains, and returns the answers by chain. */
  private async each<Item, Answer>(
    items: Item[],
    work: (host: Remote<Host>, own: Item[]) => Promise<Answer[]>,
  ): Promise<Answer[]> {
    const count = this.threads.length;
    const answers = await Promise.all(
      this.threads.map((thread, at) =>
        thread.call((host) =>
          work(
            host,
            items.filter((_, chain) => chain % count === at),
          ),
        ),
      ),
    );
    return Array.from({ length: this.chains }, (_, chain) => answers[chain % count][Math.floor(chain / count)]);
  }
}
