import type { Remote } from "comlink";
import type { Host } from "./host.js";
import type { Thread } from "./pool.js";

/** The threads of one search, with its chains dealt out among them in turn. */
export class ChainThreads {
  readonly threads: Thread[];
  private readonly chains: number;

  constructor(threads: Thread[], chains: number) {
    this.threads = threads.slice(0, chains);
    this.chains = chains;
  }

  /** Hands each thread the items of its chains, and returns the answers by chain. */
  async each<Item, Answer>(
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

  /** Frees the chains once the threads get to it. A thread that is dead by then has nothing left to free. */
  closeChains(): void {
    void Promise.allSettled(this.threads.map((thread) => thread.call((host) => host.close())));
  }
}
