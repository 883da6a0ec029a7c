import { type ProxyMarked, proxy } from "comlink";
import { Chain, freshState } from "../anneal/chain.js";
import { levelCount } from "../anneal/forests/levels.js";
import { type BranchingOutcome, branch } from "../bound/attractor/branching.js";
import { type AttractorOutcome, smallAttractor } from "../bound/attractor/small-attractor.js";
import { type Evidence, slackUnder } from "../bound/certificate.js";
import { loadHighs } from "../bound/highs.js";
import type { PreparedProof } from "../bound/hitting-set/prove.js";
import { type Proof, type ProofBudget, prepareProof } from "../bound/hitting-set/prove.js";
import type { RelaxationMemory } from "../bound/hitting-set/relaxation.js";
import { Relaxation } from "../bound/hitting-set/relaxation.js";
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
import { type MeasureName, type Measures, takeMeasure, takeMeasures } from "../measure/measures.js";
import { lexParse } from "../parse/lex.js";
import { literals } from "../parse/literals.js";
import { lz77 } from "../parse/lz77.js";
import { lzrr } from "../parse/lzrr.js";
import { mirroredLzrr } from "../parse/mirrored.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { verifyPart } from "../scheme/validate.js";
import { buildIndex, INDEX_STAGES } from "../suffix/build.js";
import { type IndexBuffers, TextIndex } from "../suffix/text-index.js";
import { unlessStopped } from "../support/stop.js";
import { type Cancellation, stopWhenCancelled } from "./cancellation.js";
import { ChainHost } from "./chain-host.js";
import { now } from "./clock.js";
import type { ExactBudget, ExactReport } from "./exact-search.js";
import { ExactSearch } from "./exact-search.js";
import { collectGarbage } from "./garbage.js";
import type { StartName } from "./settings.js";
import { SharedChainHost } from "./shared-chain-host.js";
import type { Solution } from "./solve-alone.js";
import { solveAlone } from "./solve-alone.js";

export type ParseName = Exclude<StartName, "auto">;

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

/** What a pool thread offers the coordinator. It holds the chains or the proof of one search at a time. */
export class Host {
  // Marked, so that comlink's types treat their methods as remote.
  readonly chains: ChainHost & ProxyMarked = proxy(new ChainHost());
  readonly sharedChain: SharedChainHost & ProxyMarked = proxy(new SharedChainHost());
  private exact: ExactSearch | undefined;
  private proof: PreparedProof | undefined;

  collectGarbage(): void {
    collectGarbage();
  }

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
    this.chains.spare = new Int32Array(levelCount(index.length));
    return unlessStopped(() => lzrr(index, model, stopWhenCancelled(cancellation), this.chains.spare));
  }

  parseMirrored(text: Uint8Array, model: Model, cancellation: Cancellation): Scheme | undefined {
    return unlessStopped(() => mirroredLzrr(text, model, stopWhenCancelled(cancellation)));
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
    { shape, index }: Omit<KernelBuffers, "images">,
    model: Model,
    mostWork: number,
    cancellation: Cancellation,
  ): Scheme | undefined {
    const limits = { mostWork, shouldStop: stopWhenCancelled(cancellation) };
    return unlessStopped(() => lz77ByKernel(text, shape, new TextIndex(index), model, limits));
  }

  verifyPart(scheme: Scheme, text: Uint8Array, done: Int32Array, first: number, last: number): void {
    verifyPart(scheme, text, done, first, last);
  }

  /** Returns what other threads need to help with it. With `longest`, only substrings up to that length are weighted. */
  prepareProof(buffers: IndexBuffers, task: ProofTask, longest?: number): RelaxationMemory | undefined {
    const budget = budgetOf(task);
    const spent = task.reproducible ? undefined : budget.spent;
    this.proof = unlessStopped(() =>
      prepareProof(new TextIndex(buffers), task.model, task.estimate, { ...budget, spent }, longest),
    );
    return this.proof?.memory;
  }

  finishProof(): Proof | undefined {
    const { proof } = this;
    this.proof = undefined;
    return proof?.finish();
  }

  helpWithProof(memory: RelaxationMemory, cancellation: Cancellation): void {
    new Relaxation(memory).help(stopWhenCancelled(cancellation));
  }

  slackUnder(buffers: IndexBuffers, model: Model, substrings: Int32Array): Uint8Array {
    return slackUnder(new TextIndex(buffers), model, substrings);
  }

  /** For a short text, with an index of its own. The thread loads the solver once, at no text's expense. */
  async solveAlone(text: Uint8Array, model: Model, seconds: number, { flag }: Cancellation): Promise<Solution> {
    await loadHighs();
    return solveAlone(text, model, { flag, deadline: now() + seconds });
  }

  measureAlone(text: Uint8Array, names: MeasureName[]): Partial<Measures> {
    return takeMeasures(buildIndex(text), names);
  }

  openExact(buffers: IndexBuffers, model: Model, start?: Scheme): void {
    this.closeExact();
    this.exact = new ExactSearch(new TextIndex(buffers), model, start);
  }

  /** A proof that is no stronger than `known` is not sent again. */
  async advanceExact(
    budget: ExactBudget,
    known: number,
    offered?: Scheme,
  ): Promise<Omit<ExactReport, "proof"> & { proof?: Evidence }> {
    const { proof, ...report } = await (this.exact as ExactSearch).advance(budget, offered);
    return proof.size > known ? { ...report, proof } : report;
  }

  closeExact(): void {
    this.exact?.dispose();
    this.exact = undefined;
  }

  attract(buffers: IndexBuffers, task: ProofTask, seed: number): AttractorOutcome | undefined {
    return unlessStopped(() => smallAttractor(new TextIndex(buffers), task.estimate, seed, budgetOf(task)));
  }

  branch(buffers: IndexBuffers, deadline: number): Promise<BranchingOutcome | undefined> {
    return branch(new TextIndex(buffers), () => deadline - now());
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
}

function budgetOf({ seconds, bytes, cancellation }: ProofTask): Required<ProofBudget> {
  const began = now();
  return {
    seconds,
    bytes,
    spent: () => (now() - began) / Math.min(seconds, cancellation.deadline - began),
    shouldStop: stopWhenCancelled(cancellation),
  };
}
