import { Chain, type ChainSettings, type ChainState, freshState, type Tally } from "../anneal/chain.js";
import { type Branched, branch } from "../measure/branching.js";
import { type MeasureName, type Measures, takeMeasure } from "../measure/measures.js";
import { type Proof, type ProofBudget, proveByRelaxation } from "../measure/prove.js";
import { type LowerBound, simpleBound } from "../measure/simple-bounds.js";
import { type Attracted, smallAttractor } from "../measure/small-attractor.js";
import { lexParse } from "../parse/lex.js";
import { literals } from "../parse/literals.js";
import { lz77 } from "../parse/lz77.js";
import { lzrr } from "../parse/lzrr.js";
import { type Model, type Scheme, tailOf } from "../scheme/scheme.js";
import { INDEX_STAGES } from "../suffix/build.js";
import { type IndexBuffers, TextIndex } from "../suffix/text-index.js";
import { unlessStopped } from "../support/stop.js";
import { discardPhrases } from "./garbage.js";
import { type Halt, isHalted, now, raise, watch } from "./halt.js";
import type { StartName } from "./settings.js";

export type ParseName = Exclude<StartName, "auto">;

/** What the chains of one thread do in a round. */
export interface RoundOrder {
  began: number;
  /** Each chain takes this many steps or, if there is no such number, an equal share of the seconds. */
  steps: number | undefined;
  seconds: number;
  /** If above 0, each chain is shaken, and takes this many of its steps with the pins in place. */
  pinnedSteps: number;
  /** Whether a chain that reaches the target halts the others. The result then depends on the threads. */
  racing: boolean;
  target: number;
  /** A chain sends its best scheme of the round along if that costs less than this. */
  sendBelow: number;
}

export interface Donor {
  scheme: Scheme;
  /** Which of its better segments to take over whole: those that save phrases, or also those that cost none. */
  segments: "none" | "gains" | "ties";
  /** Whether to graft its better runs afterwards. */
  grafts: boolean;
}

/** What one chain does in a round. Crossover comes first, inside the round, so that no thread waits for another's. */
export interface Turn {
  temperature: number;
  donor: Donor | undefined;
}

export interface ProofOrder {
  model: Model;
  /** A bound that is known already. */
  estimate: number;
  seconds: number;
  bytes: number;
  /** Whether to count work instead of watching the clock. */
  reproducible: boolean;
  halt: Halt;
}

export interface ChainReport {
  cost: number;
  bestCost: number;
  best: Scheme | undefined;
  steps: number;
  stuck: boolean;
  /** False if the halt cut the work short. */
  complete: boolean;
  tally: Tally;
}

/** Time between two looks at the clock. */
const BATCH_SECONDS = 0.001;

/** What a pool thread offers the coordinator. It holds the chains of one search at a time. */
export class Host {
  private chains: Chain[] = [];
  private halt: Halt | undefined;
  /** LZRR's scratch array, kept as the first chain's levels: fresh memory is slow to touch. */
  private spare: Int32Array | undefined;
  private batch = 1;

  buildIndex(buffers: IndexBuffers, stage: number, from: number, to: number): void {
    INDEX_STAGES[stage].run(new TextIndex(buffers), from, to);
  }

  measure(buffers: IndexBuffers, name: MeasureName): Partial<Measures> {
    return takeMeasure(new TextIndex(buffers), name);
  }

  simpleBound(buffers: IndexBuffers, model: Model): LowerBound {
    return simpleBound(new TextIndex(buffers), model);
  }

  /** Undefined if the halt came first. Only LZRR heeds it: the others are quick. */
  parse(buffers: IndexBuffers, method: ParseName, model: Model, halt: Halt): Scheme | undefined {
    const index = new TextIndex(buffers);
    if (method === "literals") return literals(index.text, model);
    if (method !== "lzrr") return (method === "lex" ? lexParse : lz77)(index, model);
    this.spare = new Int32Array(index.length + tailOf(model));
    return unlessStopped(() => lzrr(index, model, watch(halt), this.spare));
  }

  relax(buffers: IndexBuffers, order: ProofOrder): Proof | undefined {
    const budget = budgetOf(order);
    const spent = order.reproducible ? undefined : budget.spent;
    return unlessStopped(() =>
      proveByRelaxation(new TextIndex(buffers), order.model, order.estimate, { ...budget, spent }),
    );
  }

  attract(buffers: IndexBuffers, order: ProofOrder, seed: number): Attracted | undefined {
    return unlessStopped(() => smallAttractor(new TextIndex(buffers), order.estimate, seed, budgetOf(order)));
  }

  branch(buffers: IndexBuffers, model: Model, deadline: number): Promise<Branched | undefined> {
    return branch(new TextIndex(buffers), model, () => deadline - now());
  }

  open(buffers: IndexBuffers, settings: ChainSettings, states: ChainState[], halt: Halt): void {
    const index = new TextIndex(buffers);
    this.halt = halt;
    this.batch = 1;
    discardPhrases(states[0].scheme.size);
    this.chains = states.map((state) => {
      const levels = this.spare?.length === index.length + tailOf(state.scheme.model) ? this.spare : undefined;
      this.spare = undefined;
      return new Chain({ index, settings, state, shouldStop: watch(halt), levels });
    });
  }

  round(order: RoundOrder, turns: Turn[]): ChainReport[] {
    return this.chains.map((chain, at) => {
      const { temperature, donor } = turns[at];
      const until = order.began + (order.seconds * (at + 1)) / this.chains.length;
      const { steps } = chain;
      const advance = (count = Number.POSITIVE_INFINITY): boolean =>
        this.advance(chain, order, temperature, steps + count, until);
      let complete = cross(chain, donor);
      chain.forgetBest();
      if (order.pinnedSteps > 0 && chain.cost > order.target) complete &&= chain.shake() && advance(order.pinnedSteps);
      chain.unpin();
      complete &&= advance(order.steps);
      return report(chain, chain.steps - steps, complete, order.sendBelow);
    });
  }

  /** Does the crossovers that the next round would begin with, so that the states are all there is to keep. */
  states(donors: (Donor | undefined)[]): ChainState[] {
    return this.chains.map((chain, at) => {
      cross(chain, donors[at]);
      discardPhrases(chain.size);
      return chain.state();
    });
  }

  /** Crosses each donor into the scheme. Undefined if the halt came first. */
  merge(buffers: IndexBuffers, scheme: Scheme, donors: Scheme[], halt: Halt): Scheme | undefined {
    const settings = { moves: "tuned", forest: "auto", fewPhrases: false } as const;
    const chain = new Chain({
      index: new TextIndex(buffers),
      settings,
      state: freshState(scheme, 0, 0),
      shouldStop: watch(halt),
    });
    return donors.every((donor) => chain.absorb(donor)) ? chain.best() : undefined;
  }

  close(): void {
    this.chains = [];
    this.spare = undefined;
  }

  /** Runs a chain in batches of about a millisecond. How its steps are batched does not change them. */
  private advance(
    chain: Chain,
    { steps, target, racing }: RoundOrder,
    temperature: number,
    last: number,
    until: number,
  ): boolean {
    const halt = this.halt as Halt;
    for (let before = now(); chain.steps < last && chain.cost > target && !chain.isStuck(); ) {
      if (isHalted(halt) || !chain.run(Math.min(this.batch, last - chain.steps), temperature, target)) return false;
      const after = now();
      this.batch = after - before < BATCH_SECONDS ? Math.min(2 * this.batch, 4096) : Math.ceil(this.batch / 2);
      before = after;
      if (steps === undefined && after >= until) break;
    }
    if (racing && chain.cost <= target) raise(halt);
    return true;
  }
}

function cross(chain: Chain, donor: Donor | undefined): boolean {
  if (donor === undefined) return true;
  const { scheme, segments, grafts } = donor;
  return (segments === "none" || chain.absorb(scheme, segments === "ties")) && (!grafts || chain.graft(scheme));
}

function report(chain: Chain, steps: number, complete: boolean, sendBelow: number): ChainReport {
  const best = chain.bestCost < sendBelow ? chain.best() : undefined;
  discardPhrases(best?.size ?? 0);
  return {
    cost: chain.cost,
    bestCost: chain.bestCost,
    best,
    steps,
    stuck: chain.isStuck(),
    complete,
    tally: chain.takeTally(),
  };
}

function budgetOf({ seconds, bytes, halt }: ProofOrder): Required<ProofBudget> {
  const began = now();
  return { seconds, bytes, spent: () => (now() - began) / (halt.deadline - began), shouldStop: watch(halt) };
}
