import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "bullmq";
import { newId } from "../runs/folder.js";
import { plural } from "../support/wording.js";
import { type Address, redisFault } from "./address.js";
import { RedisConnections } from "./connections.js";
import { JobServer } from "./job-server.js";
import { CENSUS, CLOSED, PREFIX, PRESENT, QUEUE, VERSION } from "./protocol.js";

/** A dead worker's job is back in the queue after about ten seconds. Checking a long text must not take as long. */
const STALLING = { lockDuration: 8000, stalledInterval: 1500, maxStalledCount: 5 };
const SHUTDOWN_MILLISECONDS = 2000;

/** Serves the queue until the signal aborts, and then hands the running jobs back. */
export async function serve(
  address: Address,
  threads: number,
  signal: AbortSignal,
  onNotice: (message: string) => void,
): Promise<void> {
  const redis = await RedisConnections.open(address, onNotice);
  const server = new JobServer(redis, threads, onNotice);
  const options = {
    connection: redis.commands,
    prefix: PREFIX,
    concurrency: threads,
    drainDelay: 1,
    runRetryDelay: 500,
    ...STALLING,
  };
  const worker = new Worker(QUEUE, (job) => server.serve(job), options);
  // `RedisConnections` reports a lost connection, and a job that loses its lock is done again.
  worker.on("error", () => undefined);
  try {
    const presence = JSON.stringify({ id: newId(), version: VERSION, threads });
    await redis.subscribe(CLOSED, (sweep) => server.cancel(sweep));
    await redis.subscribe(CENSUS, () => void Promise.allSettled([redis.publish(PRESENT, presence)]));
    onNotice(`worker ready at ${address.label}, with ${plural(threads, "thread")}`);
    if (!signal.aborted) await once(signal, "abort");
  } catch (error) {
    throw redisFault(address, error);
  } finally {
    const closing = worker.close(redis.downSince !== undefined);
    server.cancel();
    await Promise.race([Promise.allSettled([closing]), sleep(SHUTDOWN_MILLISECONDS, undefined, { ref: false })]);
    redis.close();
    await server.close();
  }
}
