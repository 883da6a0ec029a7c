import type { ChainSettings, ChainState } from "../anneal/chain.js";
import { Chain } from "../anneal/chain.js";
import type { KernelBuffers } from "../kernel/kernel-index.js";
import { openIndex } from "../kernel/kernel-index.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import type { Cancellation } from "./cancellation.js";
import { cancel, stopWhenCancelled } from "./cancellation.js";
import { discardPhrases } from "./garbage.js";
import type { ChainReport, ChainTask, Partner, RoundTask } from "./round-task.js";
import { cross, follow, StepBatcher } from "./round-task.js";

/** The chains that a pool thread has to itself. */
export class ChainHost {
  /** LZRR's scratch array, kept as the first chain's levels: fresh memory is slow to touch. */
  spare: Int32Array | undefined;
  private chains: Chain[] = [];
  private cancellation!: Cancellation;
  private batcher!: StepBatcher;

  open(
    buffers: IndexBuffers | KernelBuffers,
    settings: ChainSettings,
    states: ChainState[],
    cancellation: Cancellation,
  ): void {
    const index = openIndex(buffers);
    this.cancellation = cancellation;
    this.batcher = new StepBatcher(cancellation);
    discardPhrases(states[0].scheme.size);
    this.chains = states.map((state) => {
      const levels = this.spare;
      this.spare = undefined;
      return new Chain({ index, settings, state, shouldStop: stopWhenCancelled(cancellation), levels });
    });
  }

  round(task: RoundTask, byChain: ChainTask[]): ChainReport[] {
    return this.chains.map((chain, at) => {
      const { temperature, partner } = byChain[at];
      const until = task.began + (task.seconds * (at + 1)) / this.chains.length;
      const { steps } = chain;
      chain.isReproducible = !task.racing;
      let complete = cross(chain, partner) && follow(chain, task.steering);
      chain.forgetBest();
      complete &&= this.batcher.advance(
        chain,
        task,
        temperature,
        steps + (task.steps ?? Number.POSITIVE_INFINITY),
        until,
      );
      if (task.racing && chain.cost <= task.target) cancel(this.cancellation);
      const best = chain.bestCost < task.sendBelow ? chain.best() : undefined;
      discardPhrases(best?.size ?? 0);
      const { cost, bestCost } = chain;
      return {
        cost,
        bestCost,
        best,
        steps: chain.steps - steps,
        stuck: chain.isStuck(),
        complete,
        tally: chain.takeMoveCounts(),
      };
    });
  }

  /** Does the crossovers that the next round would begin with, so that the states are all there is to keep. */
  states(partners: (Partner | undefined)[]): ChainState[] {
    return this.chains.map((chain, at) => {
      cross(chain, partners[at]);
      discardPhrases(chain.size);
      return chain.state();
    });
  }

  close(): void {
    this.chains = [];
    this.spare = undefined;
  }
}
