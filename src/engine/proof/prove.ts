import type { Evidence } from "../../bound/certificate.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import { unlessOutOfMemory } from "../../support/memory.js";
import type { ExactLevel } from "../levels/level.js";
import { firstGround, type Ground, type Means } from "../plan/proof-stages.js";
import type { IndexedText } from "../text/indexed-text.js";
import { type Cancellation, isCancelled, unlessCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import type { ExactNews } from "../worker/exact-host.js";
import { type HittingSetTask, proveByHittingSets } from "./hitting-sets.js";

const SLICE_SECONDS = 0.05;
const EXACT_GRACE_SECONDS = 0.1;

export interface ProofTask extends Pick<HittingSetTask, "rival" | "closingPerRow" | "guide"> {
  text: IndexedText;
  threads: Thread[];
  model: Model;
  cancellation: Cancellation;
  /** A level whose index is built or needed anyway, and the grounds that the hitting sets may go on to. */
  level: ExactLevel;
  grounds: Ground[];
  /** A bound that is known already. */
  estimate: number;
  hittingSets: (Means & { isCounted: boolean }) | undefined;
  /** Of the exact solver, on the whole text. A finite amount is done in one go, and so does not depend on the clock. */
  exactWork: number;
  /** The best scheme that the caller knows, for the solver; and whether the bound has met it. */
  best?(): Scheme;
  isMet?(): boolean;
  /** Is told each bound as it is checked, and what the solver knows after each slice of its work. */
  onProof(proof: Evidence): void;
  onNews?(news: ExactNews): void;
}

/**
 * The one set-up of a proof, for a search, `bound` and `attractor`: hitting sets, and the exact solver beside them or,
 * on one thread, after them. If time or memory kept the former from proving anything, it returns why.
 */
export async function prove(task: ProofTask): Promise<string | undefined> {
  const { threads, exactWork, cancellation } = task;
  if (exactWork === 0) return relax(task, threads);
  const relaxing = relax(task, [threads[0]]);
  if (threads.length === 1) await relaxing;
  const solving = task.isMet?.()
    ? undefined
    : unlessCancelled(unlessOutOfMemory(solve(task, threads[threads.length - 1])), cancellation, EXACT_GRACE_SECONDS);
  return (await Promise.all([relaxing, solving]))[0];
}

async function relax({ hittingSets, level, ...task }: ProofTask, threads: Thread[]): Promise<string | undefined> {
  if (hittingSets === undefined || task.text.length < 2) return undefined;
  const built = { length: level.length, shape: level.shape, index: await level.index(new Crew(threads)) };
  const first = firstGround(built, task.grounds);
  return (await proveByHittingSets({ ...task, ...hittingSets, threads, first })).shortfall;
}

async function solve(
  { text, model, cancellation, exactWork: work, best, ...task }: ProofTask,
  thread: Thread,
): Promise<void> {
  let [known, size] = [0, Number.POSITIVE_INFINITY];
  const index = await text.whole.index(new Crew([thread]));
  await thread.call((host) => host.exact.open(index, { model, start: best?.() }));
  for (let isOver = false; !isOver && !isCancelled(cancellation); ) {
    const until = Number.isFinite(work) ? Number.POSITIVE_INFINITY : now() + SLICE_SECONDS;
    const offered = best?.();
    const news = await thread.call((host) =>
      host.exact.advance({ until, work, cancellation }, known, offered && offered.size < size ? offered : undefined),
    );
    known = news.proof?.size ?? known;
    size = news.scheme.size;
    isOver = news.isOver || Number.isFinite(work);
    if (news.proof !== undefined) task.onProof(news.proof);
    task.onNews?.(news);
  }
  await thread.call((host) => host.exact.close());
}
