import { BestAttractor } from "../../bound/attractor/best-attractor.js";
import { lexSize } from "../../parse/lex.js";
import type { Scheme } from "../../scheme/scheme.js";
import { TextIndex } from "../../suffix/text-index.js";
import { requireMemory, unlessOutOfMemory } from "../../support/memory.js";
import { BYTES, SECONDS } from "../plan/costs.js";
import { memoryBesideThreads } from "../plan/memory.js";
import { Planner } from "../plan/planner.js";
import { proofBytes } from "../plan/proof-plan.js";
import { DEFAULT_SECONDS, DEFAULT_SEED, type Settings } from "../plan/settings.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { runSearch } from "../run-search.js";
import type { IndexedText } from "../text/indexed-text.js";
import { type Cancellation, unlessAborted, unlessCancelled, withCancellation } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import { type Thread, threadsOrCores, withPool } from "../threads/pool.js";
import { branchOn } from "./branch-on.js";
import { PROOF_GRACE_SECONDS } from "./hitting-sets.js";
import { prove } from "./prove.js";

/** From this length on, annealing a scheme is a better use of the second thread than HiGHS is. */
const SHORTEST_ANNEALED = 50_000;

export interface AttractorWork extends Pick<Settings, "time" | "seed" | "threads"> {
  scheme?: Scheme;
  memory?: number;
  signal?: AbortSignal;
  /** When the time began to run, on the clock of `now`. */
  began: number;
}

/** Builds the index on up to two threads, and improves on the attractor of the given scheme, or of LZ77. */
export function findAttractor(text: IndexedText, work: AttractorWork): Promise<BestAttractor> {
  if (work.memory === undefined) requireMemory("the index of this text", text.whole.bytes);
  const deadline = work.began + (work.time ?? DEFAULT_SECONDS) - SECONDS.attractor.perSymbol * text.length;
  return withPool(Math.min(2, threadsOrCores(work.threads)), async (threads) => {
    const best = await withCancellation(deadline, work.signal, async (cancellation) => {
      const crew = new Crew(threads);
      const bound = await unlessAborted(text.whole.simpleBound(crew, "terminated"), cancellation);
      const index = new TextIndex(text.whole.buffers);
      if (work.memory === undefined) requireMemory("an attractor of this text", BYTES.perPhrase * lexSize(index));
      const first = new BestAttractor(index, bound);
      first.offerScheme(
        work.scheme ?? (await unlessAborted(text.whole.parse(crew, "lz77", "terminated", cancellation), cancellation)),
      );
      return first;
    });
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
  const spare = Math.max(memory ?? 0, memoryBesideThreads(0));
  const { longestSolved, relaxingSeconds } = THRESHOLDS.exact;
  const left = cancellation.deadline - now();
  // HiGHS soon settles a short text, and should not wait for a local search that cannot meet its bound.
  const seconds = one !== other ? left : Math.min(left / 2, text.length <= longestSolved ? relaxingSeconds : left);
  const first = { ...cancellation, deadline: now() + seconds };
  const task = { estimate: best.bound.size, seconds, bytes: proofBytes(memory, spare) };
  const onProof = (proof?: { size: number }): void =>
    best.offerBound(proof && { size: proof.size, method: "hitting-set" });

  const relaxAndRound = async (): Promise<void> => {
    if (signal?.aborted || text.length < 2) return;
    if (scheme !== undefined) {
      const ground = { text, threads: [one], level: text.whole, grounds: [], model: "terminated" as const };
      await prove({
        ...task,
        ...ground,
        hittingSets: { ...task, isCounted: false },
        exactWork: 0,
        cancellation: first,
        onProof,
      });
      return;
    }
    const attracting = one.call((host) => host.attract({ ...task, index: text.whole.buffers, seed }, first));
    const found = await unlessCancelled(attracting, first, PROOF_GRACE_SECONDS);
    onProof(found?.proof);
    best.offerHittingSet(found?.positions, "local-search");
  };
  const branchOrAnneal = async (): Promise<void> => {
    if (signal?.aborted || cancellation.deadline <= now()) return;
    if (text.length < SHORTEST_ANNEALED) {
      const branched = await branchOn(other, cancellation, (host, until) => host.branch(text.whole.buffers, until));
      best.offerBound(branched && { size: branched.size, method: "branching" });
      if (scheme === undefined) best.offerHittingSet(branched?.positions, "branching");
    } else if (scheme === undefined) {
      const settings = {
        model: "terminated",
        time: cancellation.deadline - now(),
        seed,
        bound: false,
        kernel: "off",
      } as const;
      const planner = new Planner({
        settings,
        textLength: text.length,
        threads: 1,
        memory: text.whole.bytes + Math.max(memory ?? 0, spare - task.bytes),
      });
      best.offerScheme((await runSearch({ text, threads: [other], planner, began: now(), signal })).scheme);
    }
  };
  const relaxing = unlessOutOfMemory(relaxAndRound());
  if (one === other) await relaxing;
  await Promise.all([relaxing, unlessOutOfMemory(branchOrAnneal())]);
}
