import { LONGEST_FOR_BRANCHING } from "../bound/hitting-set/branching.js";
import { isWorthProving, type Proof } from "../bound/hitting-set/prove.js";
import { proofShape, substringsInText } from "../bound/on-kernel.js";
import { type LowerBound, stronger } from "../bound/simple-bounds.js";
import type { Copies } from "../kernel/copies.js";
import type { KernelShape } from "../kernel/shape.js";
import { kernelLength } from "../kernel/shape.js";
import type { Model } from "../scheme/scheme.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import { type Cancellation, cancellationAt, isCancelled, unlessCancelled } from "./cancellation.js";
import { now } from "./clock.js";
import type { ProofTask } from "./host.js";
import type { IndexedText } from "./indexed-text.js";
import { INDEX_BYTES } from "./memory.js";
import { Pool, type Thread } from "./pool.js";
import { modelOf, type Settings } from "./settings.js";
import type { SearchState } from "./state.js";

/** HiGHS overshoots its time limit, so it is given this share of what is left. */
const BRANCHING_SHARE = 0.85;
/** Loading HiGHS takes a part of this. */
const SHORTEST_BRANCHING_SECONDS = 0.3;

/** A proof on a kernel has to index it first, which makes its setup this many times as long. */
const KERNEL_SETUP = 5;

/** With fewer rows for each, threads would mostly undo each other's work. */
const ROWS_PER_HELPER = 100_000;

const DEFAULT_BYTES = 2 ** 31;
/** How long a proof that is nearly done gets after the cancellation. */
export const PROOF_GRACE_SECONDS = 0.5;

export function proofBytes(memory: number | undefined, spare: number): number {
  return Math.min(memory ?? DEFAULT_BYTES, spare / 2);
}

/** The index of a whole text, or of a kernel with its shape. */
export interface ProofIndex {
  index: IndexBuffers;
  shape?: KernelShape;
}

/** The hitting-set bound, if it can be had in time. Its substrings are placed in the text. */
export async function relaxOn(
  [first, ...others]: Thread[],
  { index, shape }: ProofIndex,
  task: ProofTask,
  grace: number,
): Promise<Proof | undefined> {
  if (!isWorthProving(index.text.byteLength, task.seconds)) return undefined;
  const relax = async (): Promise<Proof | undefined> => {
    const memory = await first.call((host) => host.prepareProof(index, task, shape && shape.margin / 2));
    if (memory === undefined) return undefined;
    const helpers = others.slice(0, Math.floor(memory.cover.rows / ROWS_PER_HELPER));
    const helping = helpers.map((helper) => helper.call((host) => host.helpWithProof(memory, task.cancellation)));
    const [proof] = await Promise.all([first.call((host) => host.finishProof()), ...helping]);
    return proof;
  };
  const proof = await unlessCancelled(relax(), task.cancellation, grace);
  return proof && shape ? { ...proof, substrings: substringsInText(proof.substrings, shape) } : proof;
}

/** The integer bound of HiGHS, if the text is small enough and it answers by the cancellation. */
export async function branchOn(
  thread: Thread,
  text: IndexedText,
  model: Model,
  cancellation: Cancellation,
): Promise<(LowerBound & { positions?: Int32Array }) | undefined> {
  const seconds = cancellation.deadline - now();
  if (text.length > LONGEST_FOR_BRANCHING || seconds < SHORTEST_BRANCHING_SECONDS) return undefined;
  const deadline = now() + BRANCHING_SHARE * seconds;
  const branched = await unlessCancelled(
    thread.call((host) => host.branch(text.buffers, model, deadline)),
    cancellation,
    0,
  );
  return branched && { ...branched, method: "branching" };
}

const SEARCH_SHARE = 0.1;
const SECONDS_PER_STEP = 2e-6;
/** A shorter budget would be used up by starting a thread. */
const SHORTEST_OWN_THREAD = 0.2;
/** On a long text the proof must add little to the peak memory, and gets a byte for each symbol. */
const SEARCH_BYTES = { forShort: 64 * 2 ** 20, longFrom: 8e6 };

/** Spends a tenth of a search's budget on its lower bound. */
export class SearchProver {
  best: LowerBound;
  /** Whether the search must wait for `prove`: for a reproducible result, or because the budget is too short to do otherwise. */
  readonly blocks: boolean;
  private readonly text: IndexedText;
  private readonly settings: Settings;
  private readonly seconds: number;
  /** Those of the search's kernel, if it has one. */
  private readonly copies: Copies | undefined;
  private readonly memory: number;
  private pool: Pool | undefined;

  /** `threads` is the number that the search runs on, or 0 if no further thread may be started. */
  constructor(text: IndexedText, settings: Settings, threads: number, state: SearchState, memory: number) {
    const { steps = Number.POSITIVE_INFINITY } = settings;
    const share = SEARCH_SHARE * Math.min(settings.time ?? Number.POSITIVE_INFINITY, steps * SECONDS_PER_STEP);
    this.text = text;
    this.settings = settings;
    this.best = state.bound;
    this.copies = state.kernel?.shape.copies;
    this.memory = memory;
    this.blocks = settings.steps !== undefined || share < SHORTEST_OWN_THREAD || threads === 0;
    // Beside two busy threads it gets about half a core, so twice the time on the clock is the same share of the work.
    this.seconds = this.blocks ? share : share * Math.min(2, threads);
  }

  /** On one of the search's threads. */
  async prove(thread: Thread, cancellation: Cancellation): Promise<void> {
    const { text, settings, seconds, copies } = this;
    const reproducible = settings.steps !== undefined;
    const own = reproducible
      ? cancellation
      : { ...cancellation, deadline: Math.min(cancellation.deadline, now() + seconds) };
    const key = `${modelOf(settings)} ${seconds} ${reproducible} ${copies?.starts.length}`;
    const size = text.provenSizes.get(key) ?? (await this.relax(thread, this.task(own, reproducible)))?.size;
    // A proof that the cancellation has cut short must not stand in for a whole one.
    if (!isCancelled(cancellation)) text.provenSizes.set(key, Math.max(size ?? 0, text.provenSizes.get(key) ?? 0));
    if (size === undefined) return;
    this.best = stronger(this.best, { size, method: "hitting-set" });
  }

  /** On a thread of its own, which ends with the tenth. The search does not depend on it, so a failure only costs the bound. */
  proveAside(cancellation: Cancellation): void {
    if (this.pool !== undefined || (this.copies === undefined && !isWorthProving(this.text.length, this.seconds)))
      return;
    const own = { ...cancellationAt(Math.min(cancellation.deadline, now() + this.seconds)), flag: cancellation.flag };
    const pool = new Pool(1);
    this.pool = pool;
    const work = async ([thread]: Thread[]): Promise<void> => {
      await this.prove(thread, own);
      if (this.copies !== undefined) return;
      const branched = await branchOn(thread, this.text, modelOf(this.settings), own);
      if (branched !== undefined) this.best = stronger(this.best, { size: branched.size, method: branched.method });
    };
    void Promise.allSettled([work(pool.threads)]).then(() => pool.close());
  }

  async close(): Promise<void> {
    await this.pool?.close();
  }

  /** A kernel for a bound differs from the search's, and is built here. */
  private async relax(thread: Thread, task: ProofTask): Promise<Proof | undefined> {
    const { text, copies } = this;
    if (copies === undefined) return relaxOn([thread], { index: text.buffers }, task, 0);
    const shape = proofShape(text.length, copies, task.seconds);
    const length = kernelLength(shape);
    if (!isWorthProving(KERNEL_SETUP * length, task.seconds) || INDEX_BYTES * length > task.bytes) return undefined;
    const index = await unlessCancelled(text.kernels.index([thread], shape), task.cancellation, 0);
    return index && relaxOn([thread], { index, shape }, task, 0);
  }

  private task(cancellation: Cancellation, reproducible: boolean): ProofTask {
    const { length } = this.text;
    const onWholeText = length < SEARCH_BYTES.longFrom ? SEARCH_BYTES.forShort : length;
    const bytes = this.copies === undefined ? onWholeText : proofBytes(undefined, this.memory / 2);
    return {
      model: modelOf(this.settings),
      estimate: this.best.size,
      seconds: this.seconds,
      bytes,
      reproducible,
      cancellation,
    };
  }
}
