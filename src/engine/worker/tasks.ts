import { type BranchingOutcome, branch } from "../../bound/attractor/branching.js";
import { type AttractorOutcome, type AttractorTask, smallAttractor } from "../../bound/attractor/small-attractor.js";
import { type Job, leavesGarbage, runJob } from "../../bound/hitting-set/jobs.js";
import { kernelSimpleBound } from "../../bound/on-kernel.js";
import { type LowerBound, simpleBound } from "../../bound/simple-bounds.js";
import { type GrammarProof, proveGrammar, simpleGrammarBound } from "../../bound/smallest-grammar.js";
import { coarseTextOf } from "../../coarse/coarse-text.js";
import { cutPart } from "../../coarse/cuts.js";
import type { Grammar } from "../../grammar/grammar.js";
import { repair } from "../../grammar/repair.js";
import { annealGrammar, type GrammarTask } from "../../grammar/smallest.js";
import { type ChunkGroups, groupChunks } from "../../height/chunk-groups.js";
import { findEditions } from "../../height/editions.js";
import { layeredCopies } from "../../height/layered-copies.js";
import { rampOf, treeOf } from "../../height/layers.js";
import { parseWithin } from "../../height/parse-within.js";
import { copiesWithin } from "../../height/trim.js";
import { parseAround } from "../../kernel/around-copies.js";
import { type Chunks, cutBlock } from "../../kernel/chunks.js";
import { findCopies } from "../../kernel/find-copies.js";
import { copiesOnKernel, projectCopies } from "../../kernel/first-parse.js";
import { hopsOn } from "../../kernel/hops.js";
import { buildImages, type ImageTable } from "../../kernel/images.js";
import {
  allocateKernelIndex,
  type KernelBuffers,
  KernelIndex,
  type LevelBuffers,
  openIndex,
  openKernel,
} from "../../kernel/kernel-index.js";
import { columnsOnKernel, lockstepOnKernel } from "../../kernel/lockstep.js";
import { lz77ByKernel } from "../../kernel/lz77.js";
import type { KernelShape } from "../../kernel/shape.js";
import { takeMeasure, takeMeasures } from "../../measure/measures.js";
import { isPromising } from "../../parse/columns.js";
import { literals } from "../../parse/literals.js";
import { columnsOfParse, lockstep } from "../../parse/lockstep.js";
import { lzrr } from "../../parse/lzrr.js";
import { PARSES } from "../../parse/methods.js";
import type { Copies } from "../../scheme/copies.js";
import type { Goal, Model, Scheme } from "../../scheme/scheme.js";
import { indexStages, pieceTablesFor } from "../../suffix/build.js";
import { gatherAhead } from "../../suffix/gather.js";
import type { PieceTables } from "../../suffix/prefix-free/tables.js";
import { sortSuffixes } from "../../suffix/suffix-array.js";
import { type IndexBuffers, REACH_SHIFT, TextIndex } from "../../suffix/text-index.js";
import { freeGarbage } from "../../support/memory.js";
import { Stopped, unlessStopped } from "../../support/stop.js";
import { markSymbols, type Symbols } from "../../support/symbols.js";
import type { Text } from "../../support/text.js";
import type { ParseName } from "../plan/settings.js";
import { type Cancellation, isCancelled, stopWhenCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { collectGarbage } from "../threads/garbage.js";

/** The work that leaves nothing behind on its thread. Most of it is a function of a lower folder, on memory that was posted. */
export const TASKS = {
  allocateKernelIndex,
  buildImages,
  coarseTextOf,
  copiesWithin,
  cutPart,
  findCopies,
  findEditions,
  freeGarbage,
  gatherAhead,
  groupChunks,
  markSymbols,
  pieceTablesFor,
  repair,
  sortSuffixes,
  takeMeasures,
  measure: onIndex(takeMeasure),
  simpleGrammarBound: onIndex(simpleGrammarBound),

  buildIndex(buffers: IndexBuffers, stage: number, from: number, to: number, tables?: PieceTables): void {
    indexStages(tables)[stage].run(new TextIndex(buffers), from, to, tables as PieceTables);
  },

  cutChunks(text: Symbols, chunks: Chunks, firstBlock: number, lastBlock: number): void {
    for (let block = firstBlock; block < lastBlock; block++) cutBlock(text, chunks, block);
  },

  addImageReach(index: IndexBuffers, images: ImageTable, from: number, to: number): void {
    new KernelIndex(index, images).addImageReach(from >> REACH_SHIFT, to >> REACH_SHIFT);
  },

  layeredCopies(text: Symbols, groups: ChunkGroups, editions: number[], kind: "tree" | "ramp", layers: number): Copies {
    const layout = kind === "tree" ? treeOf(editions, text.length, layers) : rampOf(text.length, layers);
    return layeredCopies(text, groups, layout);
  },

  /** Undefined if the cancellation came first. Only LZRR and lockstep heed it: the others are quick. */
  parse(buffers: IndexBuffers, method: ParseName, model: Model, cancellation: Cancellation): Scheme | undefined {
    const index = new TextIndex(buffers);
    if (method === "literals") return literals(index.text, model);
    if (method === "lz77" || method === "lex") return PARSES[method](index, model);
    return unlessStopped(() => ({ lzrr, lockstep })[method](index, model, stopWhenCancelled(cancellation)));
  },

  /** Lockstep where it may win, and else the LZ77 that it is given. */
  tryLockstep(buffers: IndexBuffers, lz77: Scheme, cancellation: Cancellation): Scheme | undefined {
    const columns = columnsOfParse(lz77);
    if (!isPromising(columns, "text")) return lz77;
    return unlessStopped(() =>
      lockstep(new TextIndex(buffers), lz77.model, stopWhenCancelled(cancellation), lz77, columns),
    );
  },

  /** Undefined where it cannot win. */
  tryLockstepOnKernel(buffers: KernelBuffers, fromLeft: Copies, model: Model): Scheme | undefined {
    const kernel = openKernel(buffers);
    const columns = columnsOnKernel(kernel, fromLeft);
    return isPromising(columns, "kernel") ? lockstepOnKernel(kernel, model, columns) : undefined;
  },

  parseAround: parseForGoal,

  /** Around the copies of the kernel's shape. If those are all of a scheme, and no hops are counted, it is that scheme. */
  parseKernel(buffers: KernelBuffers, goal: Goal, isScheme: boolean, cancellation: Cancellation): Scheme {
    const kernel = openKernel(buffers);
    if (isScheme && goal.maxHeight === undefined) return projectCopies(kernel, goal.model);
    return parseForGoal(buffers, copiesOnKernel(kernel, goal.model), goal, cancellation);
  },

  lz77ByKernel(text: Symbols, shape: KernelShape, index: IndexBuffers, model: Model): Scheme {
    return lz77ByKernel(text, shape, new TextIndex(index), model);
  },

  simpleBound(buffers: IndexBuffers, shape: KernelShape | undefined, model: Model): LowerBound {
    const index = new TextIndex(buffers);
    return shape === undefined ? simpleBound(index, model) : kernelSimpleBound(index, shape, model);
  },

  /** It cools down within the steps or the time, whichever ends first. */
  annealGrammar(buffers: IndexBuffers, text: Text, task: GrammarTask & { steps: number }, end: Cancellation): Grammar {
    const began = now();
    return annealGrammar(new TextIndex(buffers), text, task, (taken) =>
      isCancelled(end) ? 1 : Math.max(taken / task.steps, (now() - began) / (end.deadline - began)),
    );
  },

  proveGrammar(buffers: IndexBuffers, text: Text, known: number, deadline: number): Promise<GrammarProof | undefined> {
    return proveGrammar(new TextIndex(buffers), text, known, () => deadline - now());
  },

  runProofJob(job: Job, cancellation: Cancellation, collects: boolean): unknown {
    if (collects && leavesGarbage(job)) collectGarbage();
    return runJob(job, stopWhenCancelled(cancellation));
  },

  /** Undefined if the cancellation came first. */
  attract(task: AttractorTask, cancellation: Cancellation): Promise<AttractorOutcome | undefined> {
    const began = now();
    const spent = (): number => (now() - began) / Math.min(task.seconds, cancellation.deadline - began);
    return smallAttractor(task, spent, stopWhenCancelled(cancellation)).catch((error: unknown) => {
      if (error instanceof Stopped) return undefined;
      throw error;
    });
  },

  branch(buffers: IndexBuffers, deadline: number): Promise<BranchingOutcome | undefined> {
    return branch(buffers, () => deadline - now());
  },
};

/** The same function for an index that is posted as its buffers. */
function onIndex<Rest extends unknown[], Result>(work: (index: TextIndex, ...rest: Rest) => Result) {
  return (buffers: IndexBuffers, ...rest: Rest): Result => work(new TextIndex(buffers), ...rest);
}

/** The one parse of all levels. The copies are in the level's own positions. */
function parseForGoal(buffers: LevelBuffers, copies: Copies, goal: Goal, cancellation: Cancellation): Scheme {
  const { model, maxHeight } = goal;
  if (maxHeight === undefined) return parseAround(openIndex(buffers), copies, model);
  const limit = { maxHeight, hops: hopsOn(buffers, maxHeight) };
  return parseWithin(openIndex(buffers), copies, model, limit, stopWhenCancelled(cancellation));
}
