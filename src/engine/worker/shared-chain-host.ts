import { type ProxyMarked, proxy } from "comlink";
import { SharedChain, type SharedChainOptions } from "../../anneal/shared/shared-chain.js";
import { openIndex } from "../../kernel/kernel-index.js";
import type { ChainReport, ChainSetup, RoundTask } from "../rounds/messages.js";
import { stopWhenCancelled } from "../threads/cancellation.js";
import { discardPhrases } from "../threads/garbage.js";
import { cross, StepBatcher } from "./steps.js";

type Membership = Omit<SharedChainOptions, "index" | "settings" | "shouldStop">;

/** A pool thread's part in a chain that several threads share. */
export class SharedChainHost {
  /** The coordinator calls its methods too. Both are there from `join` to `close`. */
  chain!: SharedChain & ProxyMarked;
  private batcher!: StepBatcher;

  join({ buffers, settings, cancellation }: ChainSetup, membership: Membership): void {
    const [index, shouldStop] = [openIndex(buffers), stopWhenCancelled(cancellation)];
    this.chain = proxy(new SharedChain({ ...membership, index, settings, shouldStop }));
    this.batcher = new StepBatcher(cancellation);
  }

  round(task: RoundTask): Pick<ChainReport, "steps" | "complete" | "tally"> & { conflicts: number } {
    const { chain } = this;
    const { steps, conflicts } = chain;
    if (task.steering !== undefined) chain.steer(task.steering.slack);
    const complete = cross(chain, task.partner) && this.batcher.advance(chain, task, steps);
    const tally = chain.takeMoveCounts();
    return { steps: chain.steps - steps, conflicts: chain.conflicts - conflicts, complete, tally };
  }

  /** Mends what the audits have found. Returns the size, and the scheme if its size is below `sendBelow`. */
  mend(broken: Int32Array, sendBelow: number): Pick<ChainReport, "cost" | "best"> {
    const { chain } = this;
    chain.mend(broken);
    discardPhrases(chain.cost);
    return { cost: chain.cost, best: chain.cost < sendBelow ? chain.state().scheme : undefined };
  }

  close(): void {
    Object.assign(this, { chain: undefined, batcher: undefined });
  }
}
