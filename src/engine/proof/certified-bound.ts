import type { Certificate, Evidence } from "../../bound/certificate.js";
import { certificateOf } from "../../bound/certificate.js";
import type { LowerBound } from "../../bound/simple-bounds.js";
import { stronger } from "../../bound/simple-bounds.js";
import type { Model } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { availableMemory, requireMemory } from "../../support/memory.js";
import { INDEX_BYTES } from "../plan/memory.js";
import { Planner } from "../plan/planner.js";
import { proofBytes } from "../plan/proof-plan.js";
import type { Ground } from "../plan/proof-stages.js";
import { groundsFor } from "../plan/proof-stages.js";
import type { Settings } from "../plan/settings.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { chooseKernel } from "../text/first-parses.js";
import type { IndexedText } from "../text/indexed-text.js";
import type { Cancellation } from "../threads/cancellation.js";
import { cancel, unlessAborted, unlessCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import type { Thread } from "../threads/pool.js";
import { solveOn } from "./exact.js";
import type { HittingSetOutcome, HittingSetTask } from "./hitting-sets.js";
import { proveByHittingSets } from "./hitting-sets.js";

const EXACT_GRACE_SECONDS = 0.1;
/** About every second row goes into the certificate. */
const WRITING_SECONDS_PER_ROW = 0.1e-6;

type Proofs = Partial<HittingSetOutcome> & { exact?: Evidence };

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

/** The strongest bound that can be had in the time, with its certificate; and why, if that is only a simple one. */
export async function certifiedBound(work: BoundWork): Promise<{ certificate: Certificate; shortfall?: string }> {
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
  const outline = await unlessAborted(choosing, cancellation);
  cancellation.deadline = work.began + planner.chooseTime(outline);
  const grounds = groundsFor(text.length, outline.shape?.copies, work.kernel === "on");
  const { index, simple } = await unlessAborted(simpleBoundOn(grounds[0], work), cancellation);
  const task: HittingSetTask = {
    ...work,
    first: { ...grounds[0], index },
    grounds,
    estimate: simple.size,
    seconds: cancellation.deadline - now(),
    bytes: proofBytes(work.memory, availableMemory()),
    isCounted: false,
    closingPerRow: WRITING_SECONDS_PER_ROW,
  };
  const isShort = grounds[0].shape === undefined && text.length <= THRESHOLDS.exact.longest;
  const { proof, shortfall, exact }: Proofs = await (isShort ? withExactSolver(task, index) : proveByHittingSets(task));
  // Of equal bounds, weights are preferred to a simple one, and hitting sets to a tree.
  const best = [proof, exact, simple as Evidence].filter((each) => each !== undefined).reduce(stronger);
  const certificate = certificateOf(best, { model, length: text.length, sha256 });
  return { certificate, shortfall: best === simple ? shortfall : undefined };
}

async function simpleBoundOn(
  { shape, length }: Ground,
  { text, threads, model, memory }: BoundWork,
): Promise<{ index: IndexBuffers; simple: LowerBound }> {
  if (memory === undefined) requireMemory(`the index of this text${shape ? "'s kernel" : ""}`, INDEX_BYTES * length);
  if (shape === undefined)
    return { index: await text.whole.build(threads), simple: await text.whole.simpleBound(threads[0], model) };
  const index = await text.kernels.index(threads, shape);
  return { index, simple: await threads[0].call((host) => host.kernel.simpleBound({ index, shape }, model)) };
}

/** The hitting sets are soon done on so short a text, and the exact solver gets the rest of the time. */
async function withExactSolver(task: HittingSetTask, index: IndexBuffers): Promise<Proofs> {
  const { text, threads, model, cancellation } = task;
  const seconds = THRESHOLDS.exact.relaxingShare * task.seconds;
  const relaxing =
    text.length > 1 ? proveByHittingSets({ ...task, threads: [threads[0]], seconds, isCounted: true }) : undefined;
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
  return { ...relaxed, exact };
}
