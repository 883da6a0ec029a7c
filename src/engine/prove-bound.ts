import type { Certificate, Evidence } from "../bound/certificate.js";
import { certificateOf } from "../bound/certificate.js";
import { proofShape } from "../bound/on-kernel.js";
import type { LowerBound } from "../bound/simple-bounds.js";
import { stronger } from "../bound/simple-bounds.js";
import type { KernelShape } from "../kernel/shape.js";
import { kernelLength, SHORTEST_FOR_KERNEL } from "../kernel/shape.js";
import type { Model } from "../scheme/scheme.js";
import type { Cancellation } from "./cancellation.js";
import { cancel, unlessAborted } from "./cancellation.js";
import { now } from "./clock.js";
import type { ProofTask } from "./host.js";
import type { IndexedText } from "./indexed-text.js";
import { chooseKernel, wholeTextFits } from "./kernel-choice.js";
import { availableMemory, INDEX_BYTES, requireMemory } from "./memory.js";
import { WORD_PHRASES } from "./plan.js";
import type { Thread } from "./pool.js";
import { LONGEST_FOR_EXACT, PROOF_GRACE_SECONDS, proofBytes, relaxOn, solveOn } from "./prover.js";
import type { Settings } from "./settings.js";
import { secondsOf } from "./settings.js";

const SHORT_RELAXING_SHARE = 0.2;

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
export async function proveBound(work: BoundWork): Promise<{ certificate: Certificate; relaxed: boolean }> {
  const { text, threads, model, cancellation } = work;
  const sha256 = await text.hash();
  const kernel = work.kernel !== "on" && text.length < SHORTEST_FOR_KERNEL.bound ? "off" : work.kernel;
  const chosen = await chooseKernel(text, threads, { kernel }, cancellation);
  // The bound of a word of a few phrases rests on substrings that are longer than any margin.
  const isWord = work.kernel !== "on" && chosen !== undefined && chosen.copies.starts.length < WORD_PHRASES;
  const shape = isWord && wholeTextFits({}, text.length, availableMemory()) ? undefined : chosen;
  cancellation.deadline = work.began + secondsOf({ time: work.time }, text.length, shape !== undefined);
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
    reproducible: false,
    cancellation,
  };
}

async function onWholeText(work: BoundWork): Promise<Proofs> {
  const { text, threads, model, cancellation } = work;
  if (work.memory === undefined) requireMemory("the index of this text", INDEX_BYTES * text.length);
  await unlessAborted(text.build(threads), cancellation);
  const simple = await unlessAborted(text.simpleBound(threads[0], model), cancellation);
  const task = taskOf(work, simple);
  if (text.length > LONGEST_FOR_EXACT)
    return [simple, await relaxOn(threads, { index: text.buffers }, task, PROOF_GRACE_SECONDS)];
  // The hitting sets are soon done on so short a text, and the exact solver gets the rest of the time.
  const counted = { ...task, seconds: SHORT_RELAXING_SHARE * task.seconds, reproducible: true };
  const relaxing = relaxOn([threads[0]], { index: text.buffers }, counted, PROOF_GRACE_SECONDS);
  if (threads.length === 1) await relaxing;
  let exact: Evidence | undefined;
  const onProof = (proof: Evidence): void => {
    exact = proof;
  };
  if (await solveOn(threads[threads.length - 1], { text, model, cancellation, onProof })) cancel(cancellation);
  return [simple, await relaxing, exact];
}

async function onKernel(work: BoundWork, { copies }: KernelShape): Promise<Proofs> {
  const { text, threads, model, cancellation } = work;
  const shape = proofShape(text.length, copies, cancellation.deadline - now());
  if (work.memory === undefined) requireMemory("the index of this text's kernel", INDEX_BYTES * kernelLength(shape));
  const index = await unlessAborted(text.kernels.index(threads, shape), cancellation);
  const simple = await unlessAborted(
    threads[0].call((host) => host.kernelSimpleBound({ index, shape }, model)),
    cancellation,
  );
  return [simple, await relaxOn(threads, { index, shape }, taskOf(work, simple), PROOF_GRACE_SECONDS)];
}
