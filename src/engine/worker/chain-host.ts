import { Chain, type ChainOptions } from "../../anneal/chain.js";
import { type ChainState, freshState } from "../../anneal/chain-state.js";
import { hopsOn } from "../../kernel/hops.js";
import { openIndex, openKernel } from "../../kernel/kernel-index.js";
import { projectBoundaries } from "../../kernel/lift.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { ChainReport, ChainSetup, Partner, RoundTask } from "../rounds/messages.js";
import { cancel, stopWhenCancelled } from "../threads/cancellation.js";
import { discardPhrases } from "../threads/garbage.js";
import { cross, follow, StepBatcher } from "./steps.js";

/** The chains that a pool thread has to itself, by their numbers. */
export class ChainHost {
  private readonly chains = new Map<number, Chain>();
  /** What they all have in common. */
  private level: Omit<ChainOptions, "state"> | undefined;
  private batcher!: StepBatcher;

  open(number: number, setup: ChainSetup, state: ChainState): void {
    this.level ??= openLevel(setup);
    this.batcher = new StepBatcher(setup.cancellation);
    discardPhrases(state.scheme.size);
    this.chains.set(number, new Chain({ ...this.level, state }));
  }

  round(number: number, task: RoundTask): ChainReport {
    const chain = this.chains.get(number) as Chain;
    const before = chain.steps;
    const hasCrossed = cross(chain, task.partner) && follow(chain, task.steering);
    chain.forgetBest();
    const complete = hasCrossed && this.batcher.advance(chain, task, before);
    const { cost, bestCost, steps } = chain;
    if (task.steps === undefined && cost <= task.target) cancel(this.batcher.cancellation);
    const [best, tally] = [bestCost < task.sendBelow ? chain.best() : undefined, chain.takeMoveCounts()];
    discardPhrases(best?.size ?? 0);
    return { cost, bestCost, best, steps: steps - before, stuck: chain.isStuck(), complete, tally };
  }

  /** Does the crossover that the next round would begin with, so that the state is all there is to keep. */
  state(number: number, partner: Partner | undefined): ChainState {
    const chain = this.chains.get(number) as Chain;
    cross(chain, partner);
    discardPhrases(chain.size);
    return chain.state();
  }

  /** Crosses schemes of the text into one of the text or its kernel. Undefined if the cancellation came first. */
  merge(setup: ChainSetup, scheme: Scheme, partners: Scheme[]): Scheme | undefined {
    const chain = new Chain({ ...openLevel(setup), state: freshState(scheme, 0, 0) });
    const kernel = "shape" in setup.buffers ? openKernel(setup.buffers) : undefined;
    const take = (partner: Scheme): boolean =>
      kernel === undefined ? chain.absorb(partner) : chain.graft(projectBoundaries(partner, kernel));
    return partners.every(take) ? chain.best() : undefined;
  }

  close(): void {
    this.chains.clear();
    this.level = undefined;
  }
}

function openLevel({ buffers, settings, forest, cancellation }: ChainSetup): Omit<ChainOptions, "state"> {
  const hops = hopsOn(buffers, settings.maxHeight);
  return { index: openIndex(buffers), settings, forest, hops, shouldStop: stopWhenCancelled(cancellation) };
}
