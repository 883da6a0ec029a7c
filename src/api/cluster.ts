import { parseAddress } from "../cluster/address.js";
import { WAIT_OPTION, WAIT_SECONDS } from "../cluster/options.js";
import { MEMORY_OPTION, THREADS_OPTION } from "../engine/plan/settings.js";
import { threadsOrCores } from "../engine/threads/pool.js";
import { processMemoryLimit } from "../support/memory.js";
import { callback, type OptionTable, readOptions, SIGNAL_OPTION } from "../support/options.js";
import type { Cluster } from "../sweep/runner.js";

/** The way in. BullMQ and ioredis are loaded only once a connection is wanted. */

export interface WorkerOptions {
  threads?: number;
  /** Bytes to count on, in place of the estimate of what is free. */
  memory?: number;
  /** Stops the worker. Its running jobs go back to the queue. */
  signal?: AbortSignal;
  onNotice?: (message: string) => void;
}

const WORKER_OPTIONS: OptionTable<WorkerOptions> = {
  threads: THREADS_OPTION,
  memory: MEMORY_OPTION,
  signal: SIGNAL_OPTION,
  onNotice: callback(),
};

/** The workers at a Redis URL, for the `cluster` option of `sweep`, `tune` and `resume`. `wait` is in seconds. */
export function redisCluster(url: string, options: { wait?: number } = {}): Cluster {
  const address = parseAddress(url);
  const { wait = WAIT_SECONDS } = readOptions<typeof options>({ wait: WAIT_OPTION }, options);
  return {
    open: async (name, onNotice, signal) =>
      (await import("../cluster/remote-runner.js")).RemoteRunner.open(address, name, wait, onNotice, signal),
  };
}

/** Does the runs of any sweep or tuning at a Redis URL, until the signal aborts. */
export async function worker(url: string, options: WorkerOptions = {}): Promise<void> {
  const address = parseAddress(url);
  const {
    threads,
    memory,
    signal = new AbortController().signal,
    onNotice = () => undefined,
  } = readOptions(WORKER_OPTIONS, options);
  await (await import("../cluster/serve.js")).serve(
    address,
    { threads: threadsOrCores(threads), memory, processLimit: processMemoryLimit() },
    signal,
    onNotice,
  );
}
