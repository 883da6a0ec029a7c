import { now } from "../engine/threads/clock.js";

/** Work on many texts, of which each worker takes one at a time. */
export interface SharedWork<Worker, Result> {
  count: number;
  workers: Worker[];
  /** For all texts together, on the clock of `now`. Without one, each text gets its own default time. */
  deadline: number | undefined;
  signal: AbortSignal | undefined;
  /** Resolves to undefined if it was aborted before it had a result. `earlier` is that of the last attempt. */
  attempt(
    text: number,
    worker: Worker,
    seconds: number | undefined,
    earlier: Result | undefined,
  ): Promise<Result | undefined>;
  /** Whether more time could improve on a result. */
  isOpen(result: Result): boolean;
  onProgress?(done: number): void;
}

/** Enough to solve most words. Many texts in little time would otherwise each get a share that is good for nothing. */
const LEAST_SECONDS = 0.25;

/**
 * Gives each text an equal share of the time that is left. Most texts of a list end early, so those that are still
 * open are tried again, as long as that gives them at least twice the time. After the deadline no text is begun, but
 * for each worker's first. The first failure ends the work.
 */
export async function shareTime<Worker, Result>(work: SharedWork<Worker, Result>): Promise<(Result | undefined)[]> {
  const { count, workers, deadline, signal } = work;
  const results = new Array<Result | undefined>(count).fill(undefined);
  const given = new Float64Array(count);
  const shareOf = (texts: number): number | undefined =>
    deadline === undefined
      ? undefined
      : Math.max(LEAST_SECONDS, (deadline - now()) / Math.ceil(texts / workers.length));
  const isLate = (): boolean => deadline !== undefined && now() >= deadline;
  let [begun, done, hasFailed] = [0, 0, false];
  for (let queue = [...results.keys()]; queue.length > 0 && !signal?.aborted; ) {
    const entries = queue.entries();
    const serve = async (worker: Worker): Promise<void> => {
      for (const [place, text] of entries) {
        if (hasFailed || signal?.aborted || (begun++ >= workers.length && isLate())) return;
        const [seconds, earlier] = [shareOf(queue.length - place), results[text]];
        given[text] = seconds ?? 0;
        results[text] = (await work.attempt(text, worker, seconds, earlier)) ?? earlier;
        if (earlier === undefined) work.onProgress?.(++done);
      }
    };
    await Promise.all(workers.map(serve)).catch((error: unknown) => {
      hasFailed = true;
      throw error;
    });
    const open = queue.filter((text) => results[text] !== undefined && work.isOpen(results[text]));
    const share = shareOf(Math.max(1, open.length)) ?? -1;
    queue = open.filter((text) => share >= 2 * given[text]);
  }
  return results;
}
