import type { Scheme } from "../../scheme/scheme.js";
import { unlessOutOfMemory } from "../../support/memory.js";
import type { ExactLevel } from "../levels/level.js";
import { SECONDS } from "../plan/costs.js";
import { leastMeans, type Means } from "../plan/proof-stages.js";
import { GRACE_SECONDS, isCancelled, unlessCancelled } from "../threads/cancellation.js";
import { now } from "../threads/clock.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import type { ExactNews } from "../worker/exact-host.js";
import { type HittingSetTask, proveByHittingSets, SLICE_SECONDS } from "./hitting-sets.js";

interface ProofTask extends Omit<HittingSetTask, keyof Means | "isCounted" | "first"> {
  /** A level whose index is built or needed anyway. */
  level: ExactLevel;
  hittingSets: (Means & { isCounted: boolean }) | undefined;
  /** Of the exact solver, on the whole text. A finite amount is done in one go, and so does not depend on the clock. */
  exactWork: number;
  /** The best scheme that the caller knows, for the solver; and what the solver knows after each slice of its work. */
  best?(): Scheme;
  onNews?(news: ExactNews): void;
}

/**
 * The one set-up of a proof, for a search, `bound` and `attractor`: hitting sets, and the exact solver beside them or,
 * on one thread, after them. If time or memory kept the former from proving anything, it returns why.
 */
export async function prove(task: ProofTask): Promise<string | undefined> {
  const { threads } = task.crew;
  if (task.exactWork === 0) return relax(task);
  const relaxing = relax({ ...task, crew: new Crew([threads[0]]) });
  if (threads.length === 1) await relaxing;
  if (task.isMet?.()) return relaxing;
  const solving = unlessOutOfMemory(solve(task, threads[threads.length - 1]));
  return (await Promise.all([relaxing, unlessCancelled(solving, task.cancellation, GRACE_SECONDS)]))[0];
}

async function relax({ hittingSets, level, ...task }: ProofTask): Promise<string | undefined> {
  if (hittingSets === undefined || task.text.length < 2) return undefined;
  const built = { length: level.length, shape: level.shape, index: await level.index(task.crew) };
  // The smallest kernel needs an index of its own, and can be cheaper all the same.
  const [smallest = built] = task.grounds;
  const isCheaper = leastMeans(smallest).seconds + SECONDS.indexed * smallest.length < leastMeans(built).seconds;
  return proveByHittingSets({ ...task, ...hittingSets, first: isCheaper ? smallest : built });
}

async function solve(task: ProofTask, thread: Thread): Promise<void> {
  const { text, model, cancellation, exactWork: work, best } = task;
  let [known, size] = [0, Number.POSITIVE_INFINITY];
  const index = await text.whole.index(new Crew([thread]));
  await thread.call((host) => host.exact.open(index, { model, start: best?.() }));
  for (let isOver = false; !isOver && !isCancelled(cancellation); ) {
    const until = Number.isFinite(work) ? Number.POSITIVE_INFINITY : now() + SLICE_SECONDS;
    const offered = best && best().size < size ? best() : undefined;
    const news = await thread.call((host) => host.exact.advance({ until, work, cancellation }, known, offered));
    [known, size, isOver] = [news.proof?.size ?? known, news.scheme.size, news.isOver || Number.isFinite(work)];
    if (news.proof !== undefined) task.onProof(news.proof);
    task.onNews?.(news);
  }
  await thread.call((host) => host.exact.close());
}
