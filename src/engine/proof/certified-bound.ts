import type { Certificate, Evidence } from "../../bound/certificate.js";
import { certificateOf } from "../../bound/certificate.js";
import { proofShape } from "../../bound/on-kernel.js";
import type { LowerBound } from "../../bound/simple-bounds.js";
import { stronger } from "../../bound/simple-bounds.js";
import type { KernelShape } from "../../kernel/shape.js";
import { kernelLength } from "../../kernel/shape.js";
import type { Model } from "../../scheme/scheme.js";
import { availableMemory, INDEX_BYTES, requireMemory } from "../plan/memory.js";
import { Planner } from "../plan/planner.js";
import { proofBytes } from "../plan/proof-plan.js";
import type { Settings } from "../plan/settings.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { chooseKernel } from "../text/first-parses.js";
import type { IndexedText } from "../text/indexed-text.js";
import type { Cancellation } from "../threads/cancellation.js";
import { cancel, unlessAborted, unlessCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import type { Thread } from "../threads/pool.js";
import type { ProofTask } from "../worker/hitting-set-host.js";
import { solveOn } from "./exact.js";
import { relaxInTime } from "./hitting-sets.js";

const EXACT_GRACE_SECONDS = 0.1;

export interface BoundWork extends Pick<Settings, "time" | "kernel"> {
  text: IndexedText;
  threads: Thread[];
  model: Model;
  memory?: number;
  /** When the time began to run, on the clock of `now`. */
  began: number;
  /** Its deadline is set here, since the default time depends on the text. */
  cancellation: Cancellation;
}

/** The strongest bound that can be had in the time, with its certificate. */
export async function certifiedBound(work: BoundWork): Promise<{ certificate: Certificate; relaxed: boolean }> {
  const { text, threads, model, cancellation } = work;
  const sha256 = await text.hash();
  const settings = { kernel: work.kernel, time: work.time };
  const planner = new Planner({
    settings,
    textLength: text.length,
    threads: threads.length,
    memory: availableMemory(),
  });
  const choosing = chooseKernel({ text, threads, planner }, THRESHOLDS.kernel.shortestForBound);
  const { shape: found, onKernel: isTaken } = await unlessAborted(choosing, cancellation);
  // The bound of a word rests on substrings that are longer than any margin.
  const seconds = work.time ?? Number.POSITIVE_INFINITY;
  const shape =
    isTaken && found && !planner.leavesKernel(found, found.copies.starts.length, seconds, text.bytes, 1)
      ? found
      : undefined;
  cancellation.deadline = work.began + planner.chooseTime({ shape: found, onKernel: shape !== undefined });
  const [simple, ...others] = await (shape === undefined ? onWholeText(work) : onKernel(work, shape));
  const proofs = others.filter((proof) => proof !== undefined);
  // Of equal bounds, weights are preferred to a simple one, and hitting sets to a tree.
  const best = [...proofs, simple as Evidence].reduce(stronger);
  return { certificate: certificateOf(best, { model, length: text.length, sha256 }), relaxed: proofs.length > 0 };
}

type Proofs = [simple: LowerBound, ...others: (Evidence | undefined)[]];

function taskOf({ model, memory, cancellation }: BoundWork, simple: LowerBound): ProofTask {
  const seconds = cancellation.deadline - now();
  return {
    model,
    estimate: simple.size,
    seconds,
    bytes: proofBytes(memory, availableMemory()),
    isCounted: false,
    cancellation,
  };
}

async function onWholeText(work: BoundWork): Promise<Proofs> {
  const { text, threads, model, cancellation } = work;
  if (work.memory === undefined) requireMemory("the index of this text", INDEX_BYTES * text.length);
  await unlessAborted(text.whole.build(threads), cancellation);
  const simple = await unlessAborted(text.whole.simpleBound(threads[0], model), cancellation);
  const task = taskOf(work, simple);
  const index = text.whole.buffers;
  if (text.length > THRESHOLDS.exact.longest) return [simple, await relaxInTime(threads, { index }, task)];
  // The hitting sets are soon done on so short a text, and the exact solver gets the rest of the time.
  const counted = { ...task, seconds: THRESHOLDS.exact.relaxingShare * task.seconds, isCounted: true };
  const relaxing = relaxInTime([threads[0]], { index }, counted);
  if (threads.length === 1) await relaxing;
  let exact: Evidence | undefined;
  const solve = async (): Promise<void> => {
    const run = { index, model, cancellation, work: Number.POSITIVE_INFINITY };
    for await (const { proof, scheme } of solveOn(threads[threads.length - 1], run)) {
      exact = proof ?? exact;
      if (exact !== undefined && exact.size >= scheme.size) cancel(cancellation);
    }
  };
  const [relaxed] = await Promise.all([relaxing, unlessCancelled(solve(), cancellation, EXACT_GRACE_SECONDS)]);
  return [simple, relaxed, exact];
}

async function onKernel(work: BoundWork, { copies }: KernelShape): Promise<Proofs> {
  const { text, threads, model, cancellation } = work;
  const shape = proofShape(text.length, copies, cancellation.deadline - now());
  if (work.memory === undefined) requireMemory("the index of this text's kernel", INDEX_BYTES * kernelLength(shape));
  const index = await unlessAborted(text.kernels.index(threads, shape), cancellation);
  const simple = await unlessAborted(
    threads[0].call((host) => host.kernel.simpleBound({ index, shape }, model)),
    cancellation,
  );
  return [simple, await relaxInTime(threads, { index, shape }, taskOf(work, simple))];
}
