import { Chain, type ChainSettings, type ChainState, freshState, type MoveCounts } from "../anneal/chain.js";
import { levelCount } from "../anneal/forests/levels.js";
import { type AttractorOutcome, smallAttractor } from "../bound/attractor/small-attractor.js";
import { type BranchingOutcome, branch } from "../bound/hitting-set/branching.js";
import { type Proof, type ProofBudget, proveByRelaxation } from "../bound/hitting-set/prove.js";
import { kernelSimpleBound } from "../bound/on-kernel.js";
import { type LowerBound, simpleBound } from "../bound/simple-bounds.js";
import type { Copies } from "../kernel/copies.js";
import type { Side } from "../kernel/find-copies.js";
import { findCopies } from "../kernel/find-copies.js";
import { parseKernel, projectCopies } from "../kernel/first-parse.js";
import type { ImageTable } from "../kernel/images.js";
import { buildImages } from "../kernel/images.js";
import type { KernelBuffers } from "../kernel/kernel-index.js";
import { allocateKernelIndex, KernelIndex, openIndex, openKernel } from "../kernel/kernel-index.js";
import { projectBoundaries } from "../kernel/lift.js";
import { lz77ByKernel } from "../kernel/lz77.js";
import type { KernelShape } from "../kernel/shape.js";
import type { Tokens } from "../kernel/tokens.js";
import { cutBlock } from "../kernel/tokens.js";
import { type MeasureName, type Measures, takeMeasure } from "../measure/measures.js";
import { lexParse } from "../parse/lex.js";
import { literals } from "../parse/literals.js";
import { lz77 } from "../parse/lz77.js";
import { lzrr } from "../parse/lzrr.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { INDEX_STAGES } from "../suffix/build.js";
import { type IndexBuffers, TextIndex } from "../suffix/text-index.js";
import { unlessStopped } from "../support/stop.js";
import { type Cancellation, cancel, isCancelled, stopWhenCancelled } from "./cancellation.js";
import { now } from "./clock.js";
import { discardPhrases } from "./garbage.js";
import type { StartName } from "./settings.js";

export type ParseName = Exclude<StartName, "auto">;

/** What the chains of one thread do in a round. */
export interface RoundTask {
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

export interface Partner {
  scheme: Scheme;
  /** Which of its better segments to take over whole: those that save phrases, or also those that cost none. */
  segments: "none" | "gains" | "ties";
  /** Whether to graft its better runs afterwards. */
  grafts: boolean;
}

/** What one chain does in a round. Crossover comes first, inside the round, so that no thread waits for another's. */
export interface ChainTask {
  temperature: number;
  partner: Partner | undefined;
}

export interface ProofTask {
  model: Model;
  /** A bound that is known already. */
  estimate: number;
  seconds: number;
  bytes: number;
  /** Whether to count work instead of watching the clock. */
  reproducible: boolean;
  cancellation: Cancellation;
}

export interface ChainReport {
  cost: number;
  bestCost: number;
  best: Scheme | undefined;
  steps: number;
  stuck: boolean;
  /** False if the cancellation cut the work short. */
  complete: boolean;
  tally: MoveCounts;
}

/** Time between two looks at the clock. */
const BATCH_SECONDS = 0.001;

/** What a pool thread offers the coordinator. It holds the chains of one search at a time. */
export class Host {
  private chains: Chain[] = [];
  private cancellation: Cancellation | undefined;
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

  /** Undefined if the cancellation came first. Only LZRR heeds it: the others are quick. */
  parse(buffers: IndexBuffers, method: ParseName, model: Model, cancellation: Cancellation): Scheme | undefined {
    const index = new TextIndex(buffers);
    if (method === "literals") return literals(index.text, model);
    if (method !== "lzrr") return (method === "lex" ? lexParse : lz77)(index, model);
    this.spare = new Int32Array(levelCount(index.length));
    return unlessStopped(() => lzrr(index, model, stopWhenCancelled(cancellation), this.spare));
  }

  cutTokens(text: Uint8Array, tokens: Tokens, firstBlock: number, lastBlock: number): void {
    for (let block = firstBlock; block < lastBlock; block++) cutBlock(text, tokens, block);
  }

  findCopies(text: Uint8Array, tokens: Tokens, side: Side): Copies {
    return findCopies(text, tokens, side);
  }

  allocateKernelIndex(text: Uint8Array, shape: KernelShape): IndexBuffers {
    return allocateKernelIndex(text, shape);
  }

  buildImages(text: Uint8Array, shape: KernelShape): ImageTable {
    return buildImages(text, shape);
  }

  addImageReach({ index, images }: KernelBuffers): void {
    new KernelIndex(index, images).addImageReach();
  }

  parseKernel(kernel: KernelBuffers, model: Model): Scheme {
    return parseKernel(openKernel(kernel), model);
  }

  projectCopies(kernel: KernelBuffers, model: Model): Scheme {
    return projectCopies(openKernel(kernel), model);
  }

  kernelSimpleBound({ index, shape }: Omit<KernelBuffers, "images">, model: Model): LowerBound {
    return kernelSimpleBound(new TextIndex(index), shape, model);
  }

  lz77ByKernel(
    text: Uint8Array,
    { shape, index }: KernelBuffers,
    model: Model,
    mostWork: number,
    cancellation: Cancellation,
  ): Scheme | undefined {
    const limits = { mostWork, shouldStop: stopWhenCancelled(cancellation) };
    return unlessStopped(() => lz77ByKernel(text, shape, new TextIndex(index), model, limits));
  }

  /** With `longest`, only substrings up to that length are weighted. */
  relax(buffers: IndexBuffers, task: ProofTask, longest?: number): Proof | undefined {
    const budget = budgetOf(task);
    const spent = task.reproducible ? undefined : budget.spent;
    return unlessStopped(() =>
      proveByRelaxation(new TextIndex(buffers), task.model, task.estimate, { ...budget, spent }, longest),
    );
  }

  attract(buffers: IndexBuffers, task: ProofTask, seed: number): AttractorOutcome | undefined {
    return unlessStopped(() => smallAttractor(new TextIndex(buffers), task.estimate, seed, budgetOf(task)));
  }

  branch(buffers: IndexBuffers, model: Model, deadline: number): Promise<BranchingOutcome | undefined> {
    return branch(new TextIndex(buffers), model, () => deadline - now());
  }

  open(
    buffers: IndexBuffers | KernelBuffers,
    settings: ChainSettings,
    states: ChainState[],
    cancellation: Cancellation,
  ): void {
    const index = openIndex(buffers);
    this.cancellation = cancellation;
    this.batch = 1;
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
      const advance = (count = Number.POSITIVE_INFINITY): boolean =>
        this.advance(chain, task, temperature, steps + count, until);
      let complete = cross(chain, partner);
      chain.forgetBest();
      if (task.pinnedSteps > 0 && chain.cost > task.target) complete &&= chain.shake() && advance(task.pinnedSteps);
      chain.unpin();
      complete &&= advance(task.steps);
      return report(chain, chain.steps - steps, complete, task.sendBelow);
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
    buffers: IndexBuffers | KernelBuffers,
    scheme: Scheme,
    partners: Scheme[],
    cancellation: Cancellation,
  ): Scheme | undefined {
    const settings = { moves: "tuned", forest: "auto", fewPhrases: false } as const;
    const chain = new Chain({
      index: openIndex(buffers),
      settings,
      state: freshState(scheme, 0, 0),
      shouldStop: stopWhenCancelled(cancellation),
    });
    const kernel = "shape" in buffers ? openKernel(buffers) : undefined;
    const take = (partner: Scheme): boolean =>
      kernel === undefined ? chain.absorb(partner) : chain.graft(projectBoundaries(partner, kernel));
    return partners.every(take) ? chain.best() : undefined;
  }

  close(): void {
    this.chains = [];
    this.spare = undefined;
  }

  /** Runs a chain in batches of about a millisecond. How its steps are batched does not change them. */
  private advance(
    chain: Chain,
    { steps, target, racing }: RoundTask,
    temperature: number,
    last: number,
    until: number,
  ): boolean {
    const cancellation = this.cancellation as Cancellation;
    for (let before = now(); chain.steps < last && chain.cost > target && !chain.isStuck(); ) {
      if (isCancelled(cancellation) || !chain.run(Math.min(this.batch, last - chain.steps), temperature, target))
        return false;
      const after = now();
      this.batch = after - before < BATCH_SECONDS ? Math.min(2 * this.batch, 4096) : Math.ceil(this.batch / 2);
      before = after;
      if (steps === undefined && after >= until) break;
    }
    if (racing && chain.cost <= target) cancel(cancellation);
    return true;
  }
}

function cross(chain: Chain, partner: Partner | undefined): boolean {
  if (partner === undefined) return true;
  const { scheme, segments, grafts } = partner;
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
    tally: chain.takeMoveCounts(),
  };
}

function budgetOf({ seconds, bytes, cancellation }: ProofTask): Required<ProofBudget> {
  const began = now();
  return {
    seconds,
    bytes,
    spent: () => (now() - began) / (cancellation.deadline - began),
    shouldStop: stopWhenCancelled(cancellation),
  };
}
