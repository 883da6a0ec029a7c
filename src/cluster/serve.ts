import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "bullmq";
import { newId } from "../runs/folder.js";
import { VERSION } from "../support/package.js";
import { plural } from "../support/wording.js";
import { type Address, redisFault } from "./address.js";
import { RedisConnections } from "./connections.js";
import type { Capacity } from "./job-host.js";
import { JobServer } from "./job-server.js";
import { CENSUS, CLOSED, PREFIX, PRESENT, QUEUE } from "./protocol.js";
import { expireQueue } from "./queue-keys.js";

/** In milliseconds. A dead worker's job is back in the queue after about ten seconds. */
const INTERVALS = { stalled: 1500, keeper: 1000 };
const LOCK_MILLISECONDS = 8000;
const MOST_STALLS = 5;
const SHUTDOWN_MILLISECONDS = 2000;
/** What Redis answers to a command that this user or this server does not allow. */
const REFUSAL = /NOPERM|NOAUTH|WRONGPASS|unknown command|ACL failure|can't run this command/i;

/** Serves the queue until the signal aborts, and then hands the running jobs back. */
export async function serve(
  address: Address,
  capacity: Capacity,
  signal: AbortSignal,
  onNotice: (message: string) => void,
  intervals: typeof INTERVALS = INTERVALS,
): Promise<void> {
  const redis = await RedisConnections.open(address, onNotice);
  const { threads } = capacity;
  const server = new JobServer(redis, capacity, onNotice);
  const options = {
    connection: redis.commands,
    prefix: PREFIX,
    concurrency: threads,
    drainDelay: 1,
    runRetryDelay: 500,
    skipVersionCheck: redis.lacksInfo,
    // A worker that runs after a failed start-up spins, and lets no signal through.
    autorun: false,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: intervals.stalled,
    maxStalledCount: MOST_STALLS,
  };
  const worker = new Worker(QUEUE, (job) => server.serve(job), options);
  // `RedisConnections` reports a lost connection, and a job that loses its lock is done again. A refusal is for good.
  const refused = new Promise<never>((_, reject) =>
    worker.on("error", (error) => REFUSAL.test(error.message) && reject(error)),
  );
  const stopped = signal.aborted ? Promise.resolve() : once(signal, "abort");
  const ended = Promise.race([refused, stopped]);
  const keeper = setInterval(
    () => redis.downSince ?? Promise.allSettled([expireQueue(redis.commands, "lacking")]),
    intervals.keeper,
  );
  try {
    await Promise.race([ended, Promise.all([worker.waitUntilReady(), expireQueue(redis.commands, "lacking")])]);
    if (signal.aborted) return;
    const presence = JSON.stringify({ id: newId(), version: VERSION, threads });
    await redis.subscribe(CLOSED, (sweep) => server.cancel(sweep));
    await redis.subscribe(CENSUS, () => void Promise.allSettled([redis.publish(PRESENT, presence)]));
    onNotice(`worker ready at ${address.label}, with ${plural(threads, "thread")}`);
    await Promise.race([ended, worker.run()]);
  } catch (error) {
    throw redisFault(address, error);
  } finally {
    clearInterval(keeper);
    const closing = worker.close(redis.downSince !== undefined);
    server.cancel();
    await Promise.race([Promise.allSettled([closing]), sleep(SHUTDOWN_MILLISECONDS, undefined, { ref: false })]);
    redis.close();
    await server.close();
  }
}
