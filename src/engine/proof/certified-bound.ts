import { type Certificate, certificateOf, type Evidence } from "../../bound/certificate.js";
import { stronger } from "../../bound/simple-bounds.js";
import type { Model } from "../../scheme/scheme.js";
import { availableMemory, requireMemory } from "../../support/memory.js";
import { Kernel } from "../levels/kernel.js";
import { SECONDS } from "../plan/costs.js";
import { Planner } from "../plan/planner.js";
import { proofBytes } from "../plan/proof-plan.js";
import { groundsFor } from "../plan/proof-stages.js";
import type { Settings } from "../plan/settings.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { chooseKernel } from "../start/first-parses.js";
import type { IndexedText } from "../text/indexed-text.js";
import { type Cancellation, cancel, unlessAborted } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import { prove } from "./prove.js";

interface BoundWork extends Pick<Settings, "time" | "kernel"> {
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
  const { text, threads, model, cancellation, kernel, time, memory } = work;
  const [sha256, crew] = [await text.hash(), new Crew(threads)];
  const planner = new Planner({ settings: { kernel, time }, textLength: text.length, threads: 1, memory: 0 });
  const choosing = chooseKernel({ ...work, crew, planner, enter: () => undefined }, THRESHOLDS.length.cached);
  const outline = await unlessAborted(choosing, cancellation);
  cancellation.deadline = work.began + planner.chooseTime(outline);
  const grounds = groundsFor(text.length, outline.shape?.copies, kernel === "on");
  const level = grounds[0].shape ? new Kernel(text.symbols, grounds[0].shape) : text.whole;
  if (memory === undefined) requireMemory(`the index of this text${level.shape ? "'s kernel" : ""}`, level.bytes);
  const simple = (await unlessAborted(text.simpleBound(crew, level, model), cancellation)) as Evidence;

  // The hitting sets are soon done on a short text, and the exact solver gets the rest of the time.
  const isShort = level.kind === "whole" && text.length <= THRESHOLDS.exact.longest.solve;
  const seconds = (isShort ? THRESHOLDS.proof.share : 1) * (cancellation.deadline - now());
  const proofs: Evidence[] = [];
  const shortfall = await prove({
    ...work,
    crew,
    level,
    grounds,
    estimate: simple.size,
    hittingSets: { seconds, bytes: proofBytes(memory, availableMemory()), isCounted: isShort },
    exactWork: isShort ? Number.POSITIVE_INFINITY : 0,
    closingPerRow: SECONDS.writing.perRow,
    onProof: (proof) => {
      proofs[Number(proof.method !== "hitting-set")] = proof;
    },
    onNews: ({ scheme }) => proofs[1]?.size >= scheme.size && cancel(cancellation),
  });
  // Of equal bounds, weights are preferred to a simple one, and hitting sets to a tree.
  const best = [...proofs, simple].filter((each) => each !== undefined).reduce(stronger);
  const certificate = certificateOf(best, { model, unit: text.content.unit, length: text.length, sha256 });
  return { certificate, shortfall: best === simple ? shortfall : undefined };
}
