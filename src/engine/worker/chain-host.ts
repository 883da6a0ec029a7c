import { Chain } from "../../anneal/chain.js";
import { type ChainState, freshState } from "../../anneal/chain-state.js";
import { hopsOn } from "../../kernel/hops.js";
import { openIndex, openKernel } from "../../kernel/kernel-index.js";
import { projectBoundaries } from "../../kernel/lift.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { ChainReport, ChainSetup, ChainTask, Partner, RoundTask } from "../rounds/messages.js";
import { type Cancellation, cancel, stopWhenCancelled } from "../threads/cancellation.js";
import { discardPhrases } from "../threads/garbage.js";
import { cross, follow, StepBatcher } from "./steps.js";

/** The chains that a pool thread has to itself. */
export class ChainHost {
  private chains: Chain[] = [];
  private cancellation!: Cancellation;
  private batcher!: StepBatcher;

  open({ buffers, settings, forest, cancellation }: ChainSetup, states: ChainState[]): void {
    const [index, shouldStop] = [openIndex(buffers), stopWhenCancelled(cancellation)];
    this.cancellation = cancellation;
    this.batcher = new StepBatcher(cancellation);
    discardPhrases(states[0].scheme.size);
    const hops = hopsOn(buffers, settings.maxHeight);
    this.chains = states.map((state) => new Chain({ index, settings, forest, state, hops, shouldStop }));
  }

  round(task: RoundTask, byChain: ChainTask[]): ChainReport[] {
    return this.chains.map((chain, at) => {
      const { temperature, partner } = byChain[at];
      const until = task.began + (task.seconds * (at + 1)) / this.chains.length;
      const { steps } = chain;
      let complete = cross(chain, partner) && follow(chain, task.steering);
      chain.forgetBest();
      complete &&= this.batcher.advance(
        chain,
        task,
        temperature,
        steps + (task.steps ?? Number.POSITIVE_INFINITY),
        until,
      );
      if (task.steps === undefined && chain.cost <= task.target) cancel(this.cancellation);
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

  /** Crosses schemes of the text into one of the text or its kernel. Undefined if the cancellation came first. */
  merge(
    { buffers, settings, forest, cancellation }: ChainSetup,
    scheme: Scheme,
    partners: Scheme[],
  ): Scheme | undefined {
    const [index, shouldStop] = [openIndex(buffers), stopWhenCancelled(cancellation)];
    const hops = hopsOn(buffers, settings.maxHeight);
    const chain = new Chain({ index, settings, forest, state: freshState(scheme, 0, 0), hops, shouldStop });
    const kernel = "shape" in buffers ? openKernel(buffers) : undefined;
    const take = (partner: Scheme): boolean =>
      kernel === undefined ? chain.absorb(partner) : chain.graft(projectBoundaries(partner, kernel));
    return partners.every(take) ? chain.best() : undefined;
  }

  close(): void {
    this.chains = [];
  }
}
