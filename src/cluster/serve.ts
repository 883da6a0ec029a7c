import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "bullmq";
import { newId } from "../runs/folder.js";
import { plural } from "../support/wording.js";
import { type Address, redisFault } from "./address.js";
import { RedisConnections } from "./connections.js";
import { JobServer } from "./job-server.js";
import { CLOSED, PREFIX, PRESENT, QUEUE, ROLL_CALL, VERSION } from "./protocol.js";

/** A dead worker's job is back in the queue after about ten seconds. Checking a long text must not take as long. */
const STALLING = { lockDuration: 8000, stalledInterval: 1500, maxStalledCount: 5 };
const LEAVING_MILLISECONDS = 2000;

/** Serves the queue until the signal aborts, and then hands the running jobs back. */
export async function serve(
  address: Address,
  threads: number,
  signal: AbortSignal,
  onNotice: (message: string) => void,
): Promise<void> {
  const link = await RedisConnections.open(address, onNotice);
  const server = new JobServer(link, threads, onNotice);
  const options = {
    connection: link.commands,
    prefix: PREFIX,
    concurrency: threads,
    drainDelay: 1,
    runRetryDelay: 500,
    ...STALLING,
  };
  const worker = new Worker(QUEUE, (job) => server.serve(job), options);
  // A lost connection is told by the link, and a job that loses its lock is done again.
  worker.on("error", () => undefined);
  try {
    const presence = JSON.stringify({ id: newId(), version: VERSION, threads });
    await link.listen(CLOSED, (sweep) => server.cancel(sweep));
    await link.listen(ROLL_CALL, () => void Promise.allSettled([link.tell(PRESENT, presence)]));
    onNotice(`worker ready at ${address.label}, with ${plural(threads, "thread")}`);
    if (!signal.aborted) await once(signal, "abort");
  } catch (error) {
    throw redisFault(address, error);
  } finally {
    const closing = worker.close(link.downSince !== undefined);
    server.cancel();
    await Promise.race([Promise.allSettled([closing]), sleep(LEAVING_MILLISECONDS, undefined, { ref: false })]);
    link.close();
    await server.close();
  }
}
