import type { Remote } from "comlink";
import type { ChainState } from "../../anneal/chain-state.js";
import type { Thread } from "../threads/pool.js";
import type { Host } from "../worker/host.js";
import type { ChainReport, ChainSetup, Chains, ChainTask, Partner, RoundTask } from "./messages.js";

/** Chains that each stay on one thread. They are dealt out among the threads in turn. */
export class OwnChains implements Chains {
  private readonly threads: Thread[];
  private readonly chains: number;

  constructor(threads: Thread[], chains: number) {
    this.threads = threads.slice(0, chains);
    this.chains = chains;
  }

  open(setup: ChainSetup, states: ChainState[]): Promise<unknown> {
    return this.each(states, (host, own) => host.chains.open(setup, own).then(() => own));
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
