import { BestAttractor } from "../../bound/attractor/best-attractor.js";
import { lexSize } from "../../parse/lex.js";
import type { Scheme } from "../../scheme/scheme.js";
import { type IndexBuffers, TextIndex } from "../../suffix/text-index.js";
import { requireMemory, unlessOutOfMemory } from "../../support/memory.js";
import { BYTES, SECONDS } from "../plan/costs.js";
import { memoryBesideThreads } from "../plan/memory.js";
import { Planner } from "../plan/planner.js";
import { proofBytes } from "../plan/proof-plan.js";
import { DEFAULT_SECONDS, DEFAULT_SEED, type TimedWork } from "../plan/settings.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { runSearch } from "../run-search.js";
import type { IndexedText } from "../text/indexed-text.js";
import {
  type Cancellation,
  GRACE_SECONDS,
  unlessAborted,
  unlessCancelled,
  withCancellation,
} from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import { type Thread, threadsOrCores, withPool } from "../threads/pool.js";
import { branchOn } from "./branch-on.js";

type AttractorWork = TimedWork & { scheme?: Scheme; memory?: number };

/** Builds the index on up to two threads, and improves on the attractor of the given scheme, or of LZ77. */
export function findAttractor(text: IndexedText, work: AttractorWork): Promise<BestAttractor> {
  if (work.memory === undefined) requireMemory("the index of this text", text.whole.bytes);
  const deadline = work.began + (work.time ?? DEFAULT_SECONDS) - SECONDS.attractor.perSymbol * text.length;
  return withPool(Math.min(2, threadsOrCores(work.threads)), async (threads) => {
    const crew = new Crew(threads);
    const first = async (end: Cancellation): Promise<BestAttractor> => {
      const index = new TextIndex(await text.whole.build(crew));
      if (work.memory === undefined) requireMemory("an attractor of this text", BYTES.perPhrase * lexSize(index));
      const best = new BestAttractor(index, await text.simpleBound(crew, text.whole, "terminated"));
      best.offerScheme(work.scheme ?? ((await text.whole.parse(crew, "lz77", "terminated", end)) as Scheme));
      return best;
    };
    const best = await withCancellation(deadline, work.signal, (end) => unlessAborted(first(end), end));
    const signal = AbortSignal.any([best.closed.signal, ...(work.signal ? [work.signal] : [])]);
    await withCancellation(deadline, signal, (own) => improve(text, threads, best, { ...work, signal }, own));
    return best;
  });
}

/** One thread relaxes and rounds the problem, while the other branches on it or anneals a scheme. One thread does both in turn. */
async function improve(
  text: IndexedText,
  [one, other = one]: Thread[],
  best: BestAttractor,
  { scheme, seed = DEFAULT_SEED, signal, memory }: AttractorWork,
  cancellation: Cancellation,
): Promise<void> {
  const index = text.whole.built as IndexBuffers;
  const spare = Math.max(memory ?? 0, memoryBesideThreads(0));
  const { longest, seconds: relaxingSeconds } = THRESHOLDS.exact;
  const left = cancellation.deadline - now();
  // HiGHS soon settles a short text, and should not wait for a local search that cannot meet its bound.
  const seconds = one !== other ? left : Math.min(left / 2, text.length <= longest.search ? relaxingSeconds : left);
  const first = { ...cancellation, deadline: now() + seconds };
  const task = { estimate: best.bound.size, seconds, bytes: proofBytes(memory, spare) };

  const relaxAndRound = async (): Promise<void> => {
    if (signal?.aborted || text.length < 2) return;
    const attracting = one.call((host) => host.attract({ ...task, index, seed }, first));
    const found = await unlessCancelled(attracting, first, GRACE_SECONDS);
    best.offerBound(found && { size: found.proof.size, method: "hitting-set" });
    if (scheme === undefined) best.offerHittingSet(found?.positions, "local-search");
  };
  const branchOrAnneal = async (): Promise<void> => {
    if (signal?.aborted || cancellation.deadline <= now()) return;
    if (text.length < longest.solve) {
      const branched = await branchOn(other, cancellation, (host, until) => host.branch(index, until));
      best.offerBound(branched && { size: branched.size, method: "branching" });
      if (scheme === undefined) best.offerHittingSet(branched?.positions, "branching");
    } else if (scheme === undefined) {
      const time = cancellation.deadline - now();
      const settings = { model: "terminated", time, seed, bound: false, kernel: "off" } as const;
      const allowed = text.whole.bytes + Math.max(memory ?? 0, spare - task.bytes);
      const planner = new Planner({ settings, textLength: text.length, threads: 1, memory: allowed });
      best.offerScheme((await runSearch({ text, threads: [other], planner, began: now(), signal })).scheme);
    }
  };
  const relaxing = unlessOutOfMemory(relaxAndRound());
  if (one === other) await relaxing;
  await Promise.all([relaxing, unlessOutOfMemory(branchOrAnneal())]);
}
