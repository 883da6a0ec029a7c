import { type Job as QueuedJob, UnrecoverableError } from "bullmq";
import { collectGarbage } from "../engine/threads/garbage.js";
import { unlessDamaged } from "../runs/read-run.js";
import { conform } from "../runs/schemas.js";
import { BimacroError, messageOf } from "../support/errors.js";
import { answerOf, faultCode } from "./answer.js";
import { getBlob, hasBlob, putBlob } from "./blobs.js";
import { bytesFrom } from "./bytes-from.js";
import type { RedisConnections } from "./connections.js";
import type { Capacity } from "./job-host.js";
import { JobThread } from "./job-thread.js";
import { type JobRequest, keysOf, requestSchema } from "./protocol.js";

/** This thread lets go of a blob this long as soon as it has passed it on. */
const LONG_BLOB_BYTES = 2 ** 23;
/** Faults that another attempt, maybe on another worker, can get past. */
const TRANSIENT_FAULTS = ["THREAD_FAILED", "OUT_OF_MEMORY", "INTERRUPTED", "CANNOT_READ"];

/** Does the queue's jobs on a job thread. Doing one twice is harmless: the first reply stands. */
export class JobServer {
  private readonly redis: RedisConnections;
  private readonly capacity: Capacity;
  private readonly onNotice: (message: string) => void;
  private thread: JobThread;
  /** The sweep that each running job belongs to. */
  private readonly running = new Map<AbortController, string>();

  constructor(redis: RedisConnections, capacity: Capacity, onNotice: (message: string) => void) {
    this.redis = redis;
    this.capacity = capacity;
    this.onNotice = onNotice;
    this.thread = this.newThread();
  }

  /** Aborts the running jobs of one sweep, or of all. */
  cancel(sweep?: string): void {
    for (const [controller, owner] of this.running) if (owner === (sweep ?? owner)) controller.abort();
  }

  close(): Promise<void> {
    return this.thread.close();
  }

  async serve({ data, attemptsMade, opts }: QueuedJob): Promise<void> {
    const request = unlessDamaged(
      () => conform(requestSchema, data),
      ({ message }) => this.onNotice(`refused a job: ${message}`),
    );
    if (request === undefined) throw new UnrecoverableError("not a valid job");
    const { commands } = this.redis;
    const keys = keysOf(request.sweep);
    const controller = new AbortController();
    this.running.set(controller, request.sweep);
    const isOpen = async (): Promise<boolean> => (await commands.exists(keys.open)) === 1;
    try {
      if (!(await isOpen()) || (await hasBlob(commands, keys.reply(request.id)))) return;
      const reply = await this.runJob(request, controller.signal).catch(async (error: unknown) => {
        if (!(await isOpen())) return undefined;
        const code = faultCode(error);
        const isLast = attemptsMade + 1 >= (opts.attempts ?? 1) && code !== "INTERRUPTED" && code !== "CANNOT_READ";
        if (TRANSIENT_FAULTS.includes(code) && !isLast) throw error;
        this.onNotice(`run ${request.id} of ${request.sweep} failed: ${messageOf(error)}`);
        return bytesFrom([`${JSON.stringify({ failure: messageOf(error) })}\n`]);
      });
      if (reply === undefined) return;
      await putBlob(commands, keys.reply(request.id), reply);
      await ((await isOpen())
        ? this.redis.publish(keys.done, String(request.id))
        : commands.del(keys.reply(request.id)));
    } finally {
      this.running.delete(controller);
    }
  }

  private newThread(): JobThread {
    return new JobThread(this.capacity, (sweep, sha256, limit) => answerOf(this.fetch(sweep, sha256, limit)));
  }

  private runJob(request: JobRequest, signal: AbortSignal): Promise<Uint8Array> {
    if (this.thread.isDead && !signal.aborted) this.thread = this.newThread();
    return this.thread.run(request, signal);
  }

  private async fetch(sweep: string, sha256: string, limit: number): Promise<Uint8Array> {
    const bytes = await getBlob(this.redis.commands, keysOf(sweep).blob(sha256), limit);
    if (bytes === undefined) throw new BimacroError("CANNOT_READ", "the job's text or scheme is not in Redis");
    if (bytes.length >= LONG_BLOB_BYTES) collectGarbage();
    return bytes;
  }
}
