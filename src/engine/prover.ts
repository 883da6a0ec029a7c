import type { Evidence } from "../bound/certificate.js";
import { isWorthProving, type Proof } from "../bound/hitting-set/prove.js";
import { substringsInText } from "../bound/on-kernel.js";
import type { KernelShape } from "../kernel/shape.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import { type Cancellation, isCancelled, unlessCancelled } from "./cancellation.js";
import { now } from "./clock.js";
import type { ProofTask } from "./host.js";
import type { IndexedText } from "./indexed-text.js";
import type { Thread } from "./pool.js";
import type { Steering } from "./round-task.js";

/** With fewer rows for each, threads would mostly undo each other's work. */
const ROWS_PER_HELPER = 100_000;

const DEFAULT_BYTES = 2 ** 31;
/** How long a proof that is nearly done gets after the cancellation. */
export const PROOF_GRACE_SECONDS = 0.5;

/** What the user has allowed stands, whatever seems to be spare. */
export function proofBytes(allowed: number | undefined, spare: number): number {
  return allowed ?? Math.min(DEFAULT_BYTES, spare / 2);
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
): Promise<(Proof & Evidence) | undefined> {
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
  return (
    proof && {
      size: proof.size,
      method: "hitting-set",
      substrings: shape ? substringsInText(proof.substrings, shape) : proof.substrings,
    }
  );
}

/** Up to this length the exact solver gets past the hitting sets in a useful time. */
export const LONGEST_FOR_EXACT = 50_000;
/** Up to this length the exact solver may well end a search, and runs beside it for all of its time. */
export const LONGEST_SOLVED = 5000;
const SLICE_SECONDS = 0.05;

export interface ExactRun {
  text: IndexedText;
  model: Model;
  /** Ends the work at once. What has been reported by then stands. */
  cancellation: Cancellation;
  /** With an amount of work, it makes one go of that, and so does not depend on the clock. */
  work?: number;
  /** The best scheme that the caller knows. */
  best?(): Scheme;
  onProof(proof: Evidence): void;
  onScheme?(scheme: Scheme): void;
  onSteering?(steering: Steering): void;
}

/** Runs the exact solver on a thread, and reports each gain as it comes. Returns whether its bound has met a scheme. */
export async function solveOn(
  thread: Thread,
  { text, model, cancellation, work, best, onProof, onScheme, onSteering }: ExactRun,
): Promise<boolean> {
  let [known, size] = [0, Number.POSITIVE_INFINITY];
  const run = async (): Promise<void> => {
    await thread.call((host) => host.openExact(text.buffers, model, best?.()));
    for (let isOver = false; !isOver && !isCancelled(cancellation); ) {
      const budget = {
        until: work === undefined ? now() + SLICE_SECONDS : Number.POSITIVE_INFINITY,
        work,
        cancellation,
      };
      const offered = best?.();
      const report = await thread.call((host) =>
        host.advanceExact(budget, known, offered && offered.size < size ? offered : undefined),
      );
      known = report.proof?.size ?? known;
      size = report.scheme.size;
      onScheme?.(report.scheme);
      if (report.steering !== undefined) onSteering?.(report.steering);
      if (report.proof !== undefined) onProof(report.proof);
      isOver = report.isOver || work !== undefined;
    }
    await thread.call((host) => host.closeExact());
  };
  await unlessCancelled(run(), cancellation, 0.1);
  return known >= size;
}
