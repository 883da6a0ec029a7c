import { setMaxListeners } from "node:events";
import { MEMORY_OPTION, type Settings, THREADS_OPTION } from "../engine/plan/settings.js";
import type { SearchSummary } from "../engine/result.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import type { Curve } from "../runs/rows.js";
import type { Scheme } from "../scheme/scheme.js";
import { BimacroError } from "../support/errors.js";
import { checked, type OptionTable } from "../support/options.js";

/** One run of a sweep or a tuning: the same on this machine and on a cluster. */
export interface Job {
  /** The same whenever this sweep asks for this run. */
  id: number;
  text: HashedText;
  settings: Settings;
  /** Schemes to cross into the start, before the search. */
  partners?: Scheme[];
}

export interface JobOutcome {
  summary: SearchSummary;
  /** Checked against the job's text. */
  scheme: Scheme;
  curve: Curve;
}

/** Does jobs, on local threads or on a cluster. */
export interface Runner {
  /** How many jobs run at a time, and how many are worth handing over at once. */
  readonly slots: number;
  readonly backlog: number;
  /** After an abort it gives the best so far, or throws INTERRUPTED. */
  run(job: Job, signal: AbortSignal): Promise<JobOutcome>;
  close(): Promise<void>;
}

/** Other machines to do the runs. */
export interface Cluster {
  /** Jobs are known by `name` and their ids, so a sweep that opens the same name again finds its finished ones. */
  open(name: string, onNotice: (message: string) => void, signal?: AbortSignal): Promise<Runner>;
}

export interface RunnerOptions {
  threads?: number;
  /** Bytes to count on, in place of the estimate of what is free. */
  memory?: number;
  cluster?: Cluster;
}

export const RUNNER_OPTIONS: OptionTable<RunnerOptions> = {
  threads: THREADS_OPTION,
  memory: MEMORY_OPTION,
  cluster: checked("what redisCluster returns", (value) => typeof (value as Cluster | null)?.open === "function"),
};

/**
 * Runs the jobs with the runner's backlog kept full. The first failure that `excuses` does not accept stops the others,
 * and is thrown once they have.
 */
export async function runJobs(
  runner: Runner,
  jobs: Iterable<Job>,
  signal: AbortSignal | undefined,
  onOutcome: (job: Job, outcome: JobOutcome) => void,
  excuses?: (job: Job, error: unknown) => boolean,
): Promise<void> {
  const failure = new AbortController();
  const stop = AbortSignal.any([failure.signal, ...(signal ? [signal] : [])]);
  setMaxListeners(0, stop);
  const queue = jobs[Symbol.iterator]();
  const work = async (): Promise<void> => {
    try {
      for (let next = queue.next(); !next.done && !stop.aborted; next = queue.next()) {
        const job = next.value;
        const outcome = await runner.run(job, stop).catch((error: unknown) => {
          if (!excuses?.(job, error)) throw error;
        });
        if (outcome) onOutcome(job, outcome);
      }
    } catch (error) {
      if (!(stop.aborted && error instanceof BimacroError && error.code === "INTERRUPTED")) failure.abort(error);
    }
  };
  await Promise.all(Array.from({ length: runner.backlog }, work));
  if (failure.signal.aborted) throw failure.signal.reason;
}
