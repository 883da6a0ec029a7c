import type { Certificate } from "../bound/certificate.js";
import type { Proof } from "../bound/hitting-set/prove.js";
import { WEIGHT_SCALE } from "../bound/hitting-set/prove.js";
import { proofShape } from "../bound/on-kernel.js";
import type { LowerBound } from "../bound/simple-bounds.js";
import { stronger } from "../bound/simple-bounds.js";
import type { KernelShape } from "../kernel/shape.js";
import { kernelLength, SHORTEST_FOR_KERNEL } from "../kernel/shape.js";
import { sha256InParts } from "../scheme/digest.js";
import type { Model } from "../scheme/scheme.js";
import type { Cancellation } from "./cancellation.js";
import { unlessAborted } from "./cancellation.js";
import { now } from "./clock.js";
import type { ProofTask } from "./host.js";
import type { IndexedText } from "./indexed-text.js";
import { chooseKernel, wholeTextFits } from "./kernel-choice.js";
import { availableMemory, INDEX_BYTES, requireMemory } from "./memory.js";
import { WORD_PHRASES } from "./plan.js";
import type { Thread } from "./pool.js";
import { branchOn, PROOF_GRACE_SECONDS, proofBytes, relaxOn } from "./prover.js";
import type { Settings } from "./settings.js";
import { secondsOf } from "./settings.js";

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

interface Proofs {
  simple: LowerBound;
  proof: Proof | undefined;
  branched?: LowerBound;
}

/** The strongest bound that can be had in the time, and the certificate of the strongest one that has a certificate. */
export async function proveBound(
  work: BoundWork,
): Promise<{ best: LowerBound; certificate: Certificate; relaxed: boolean }> {
  const { text, threads, model, cancellation } = work;
  const sha256 = await sha256InParts(text.bytes);
  const kernel = work.kernel !== "on" && text.length < SHORTEST_FOR_KERNEL.bound ? "off" : work.kernel;
  const chosen = await chooseKernel(text, threads, { kernel }, cancellation);
  // The bound of a word of a few phrases rests on substrings that are longer than any margin.
  const isWord = work.kernel !== "on" && chosen !== undefined && chosen.copies.starts.length < WORD_PHRASES;
  const shape = isWord && wholeTextFits({}, text.length, availableMemory()) ? undefined : chosen;
  cancellation.deadline = work.began + secondsOf({ time: work.time }, text.length, shape !== undefined);
  const { simple, proof, branched } = await (shape === undefined ? onWholeText(work) : onKernel(work, shape));
  const isWeighted = proof !== undefined && proof.size >= simple.size;
  const certificate: Certificate = {
    model,
    length: text.length,
    sha256,
    lowerBound: isWeighted ? proof.size : simple.size,
    method: isWeighted ? "hitting-set" : (simple.method as Certificate["method"]),
    scale: WEIGHT_SCALE,
    substrings: isWeighted ? proof.substrings : new Int32Array(0),
  };
  const certified: LowerBound = { size: certificate.lowerBound, method: certificate.method };
  return { best: stronger(certified, branched ?? certified), certificate, relaxed: proof !== undefined };
}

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
  requireMemory("the index of this text", INDEX_BYTES * text.length);
  await unlessAborted(text.build(threads), cancellation);
  const simple = await unlessAborted(text.simpleBound(threads[0], model), cancellation);
  const relaxing = relaxOn(threads, { index: text.buffers }, taskOf(work, simple), PROOF_GRACE_SECONDS);
  const branching = (threads.length === 1 ? relaxing : Promise.resolve()).then(() =>
    branchOn(threads[threads.length - 1], text, model, cancellation),
  );
  const [proof, branched] = await Promise.all([relaxing, branching]);
  return { simple, proof, branched };
}

async function onKernel(work: BoundWork, { copies }: KernelShape): Promise<Proofs> {
  const { text, threads, model, cancellation } = work;
  const shape = proofShape(text.length, copies, cancellation.deadline - now());
  requireMemory("the index of this text's kernel", INDEX_BYTES * kernelLength(shape));
  const index = await unlessAborted(text.kernels.index(threads, shape), cancellation);
  const simple = await unlessAborted(
    threads[0].call((host) => host.kernelSimpleBound({ index, shape }, model)),
    cancellation,
  );
  return { simple, proof: await relaxOn(threads, { index, shape }, taskOf(work, simple), PROOF_GRACE_SECONDS) };
}
