import type { ChainState } from "../../anneal/chain-state.js";
import type { Audit } from "../../anneal/shared/audit.js";
import { SharedChain, type SharedChainOptions } from "../../anneal/shared/shared-chain.js";
import { openIndex } from "../../kernel/kernel-index.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { ChainSetup, ChainTask, MemberReport, RoundTask } from "../rounds/messages.js";
import { stopWhenCancelled } from "../threads/cancellation.js";
import { discardPhrases } from "../threads/garbage.js";
import { cross, StepBatcher } from "./steps.js";

/** A pool thread's part in a chain that several threads share. */
export class SharedChainHost {
  private joined: { chain: SharedChain; batcher: StepBatcher } | undefined;

  private get chain(): SharedChain {
    return (this.joined as { chain: SharedChain }).chain;
  }

  join(
    { buffers, settings, cancellation }: ChainSetup,
    options: Omit<SharedChainOptions, "index" | "settings" | "shouldStop">,
  ): void {
    const [index, shouldStop] = [openIndex(buffers), stopWhenCancelled(cancellation)];
    const chain = new SharedChain({ ...options, index, settings, shouldStop });
    this.joined = { chain, batcher: new StepBatcher(cancellation) };
  }

  noteParents(scheme: Scheme): void {
    this.chain.noteParents(scheme);
  }

  settleTiers(): void {
    this.chain.settleTiers();
  }

  round(task: RoundTask, { temperature, partner }: ChainTask): MemberReport {
    const { chain } = this;
    const { steps, conflicts } = chain;
    if (task.steering !== undefined) chain.steer(task.steering.slack);
    const last = steps + (task.steps ?? Number.POSITIVE_INFINITY);
    const complete =
      cross(chain, partner) &&
      this.joined?.batcher.advance(chain, task, temperature, last, task.began + task.seconds) === true;
    return {
      steps: chain.steps - steps,
      conflicts: chain.conflicts - conflicts,
      complete,
      tally: chain.takeMoveCounts(),
    };
  }

  audit(): Audit {
    return this.chain.audit();
  }

  /** Mends what the audits have found. Returns the size, and the scheme if its size is below `sendBelow`. */
  mend(broken: Int32Array[], sendBelow: number): { size: number; scheme: Scheme | undefined } {
    const { chain } = this;
    chain.mend(Int32Array.from(broken.flatMap((starts) => [...starts])));
    return { size: chain.cost, scheme: chain.cost < sendBelow ? this.state().scheme : undefined };
  }

  state(): ChainState {
    discardPhrases(this.chain.cost);
    return this.chain.state();
  }

  close(): void {
    this.joined = undefined;
  }
}
