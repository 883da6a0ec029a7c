import { MessageChannel, Worker } from "node:worker_threads";
import { type Endpoint, expose, type Remote, wrap } from "comlink";
import { interruptedEarly } from "../engine/threads/cancellation.js";
import { BimacroError, messageOf } from "../support/errors.js";
import { packageFile } from "../support/package.js";
import { type Answer, unwrap } from "./answer.js";
import type { Capacity, FetchBlob, JobHost } from "./job-host.js";
import type { JobRequest } from "./protocol.js";

/** A `JobHost` on a thread of its own, so that the main thread is always free to renew locks and answer roll calls. */
export class JobThread {
  isDead = false;
  private readonly worker: Worker;
  private readonly host: Remote<JobHost>;
  /** A comlink call never settles if its thread dies, so each is failed from here. */
  private readonly waiting = new Set<(error: BimacroError) => void>();
  private tickets = 0;

  constructor(capacity: Capacity, fetchBlob: FetchBlob) {
    const { port1: calls, port2: hostCalls } = new MessageChannel();
    const { port1: blobs, port2: hostBlobs } = new MessageChannel();
    expose(fetchBlob, blobs as unknown as Endpoint);
    this.host = wrap<JobHost>(calls as unknown as Endpoint);
    this.worker = new Worker(packageFile("dist/workers/jobs.js"), {
      workerData: { capacity, calls: hostCalls, blobs: hostBlobs },
      transferList: [hostCalls, hostBlobs],
      // The caller's flags, such as --input-type, may not suit a worker.
      execArgv: [],
    });
    const die = (cause: unknown): void => {
      this.isDead = true;
      for (const fail of this.waiting) fail(new BimacroError("THREAD_FAILED", `a thread failed: ${messageOf(cause)}`));
    };
    this.worker.on("error", die).on("exit", () => die("it ended"));
  }

  /** The reply to a request. An abort is an error at once, however busy the thread is. */
  async run(request: JobRequest, signal: AbortSignal): Promise<Uint8Array> {
    if (signal.aborted) throw interruptedEarly();
    const ticket = this.tickets++;
    const answer = await new Promise<Answer<Uint8Array>>((resolve, reject) => {
      const onAbort = (): void => {
        void this.host.cancel(ticket);
        reject(interruptedEarly());
      };
      signal.addEventListener("abort", onAbort);
      this.waiting.add(reject);
      this.host
        .run(ticket, request)
        .then(resolve, reject)
        .finally(() => {
          signal.removeEventListener("abort", onAbort);
          this.waiting.delete(reject);
        });
    });
    return unwrap(answer);
  }

  /** Ends the thread at once, and its pool with it. */
  async close(): Promise<void> {
    await this.worker.terminate();
  }
}
