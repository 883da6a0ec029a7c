import { setTimeout as sleep } from "node:timers/promises";
import { MessageChannel, type MessagePort } from "node:worker_threads";
import { type Remote, wrap } from "comlink";
import { Piscina } from "piscina";
import { BimacroError, messageOf } from "../../support/errors.js";
import { usableCores } from "../../support/machine.js";
import { packageFile } from "../../support/package.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import type { Host } from "../worker/host.js";
import { endpointOf } from "./endpoint.js";
import { watch } from "./watchdog.js";

export function threadsOrCores(threads: number | undefined): number {
  return threads ?? usableCores();
}

/** How long a thread that is told to stop gets to finish its calls, before it is ended by force. */
const CLOSING_MILLISECONDS = 20;

let piscina: Piscina | undefined;

/** Idle threads do not keep the process alive. */
function sharedPiscina(): Piscina {
  piscina ??= new Piscina({
    filename: packageFile("dist/workers/host.cjs"),
    minThreads: 0,
    maxThreads: Number.MAX_SAFE_INTEGER,
    idleTimeout: 1000 * THRESHOLDS.time.threadsKept,
    atomics: "disabled",
    recordTiming: false,
    // The caller's flags, such as --input-type, may not suit a worker.
    execArgv: [],
    // Chains allocate next to nothing, and a large nursery would only be memory touched for no gain.
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
    // A thread's death reaches its callers through its task; without a listener it would end the process as well.
  }).on("error", () => undefined);
  return piscina;
}

/** One thread of the pool. It runs a single long task that serves a host, so chains stay where they were made. */
export class Thread {
  private readonly port: MessagePort;
  private readonly killer = new AbortController();
  private readonly ended: Promise<void>;
  private readonly host: Remote<Host>;
  /** A comlink call never settles if its thread dies, so each is failed from here. */
  private readonly waiting = new Set<(error: BimacroError) => void>();
  /** By falling urgency. */
  private readonly offers: { urgency: number; begin: () => void }[] = [];
  /** Until then it may still be starting, which is not worth waiting for. */
  private hasAnswered = false;
  private death: BimacroError | undefined;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.host = wrap<Host>(endpointOf(port1));
    const die = (cause: unknown): void => {
      this.death ??= threadFault(cause ?? "it ended");
      for (const fail of this.waiting) fail(this.death);
      this.waiting.clear();
      this.takeOffers();
    };
    this.ended = sharedPiscina()
      .run(port2, { transferList: [port2], signal: this.killer.signal })
      .then(die, die);
    watch(this, this.ended);
  }

  get isDead(): boolean {
    return this.death !== undefined;
  }

  get isBusy(): boolean {
    return this.waiting.size > 0;
  }

  /** Ends the thread, and fails its calls with this reason. */
  kill(reason: BimacroError): Promise<void> {
    this.death ??= reason;
    this.killer.abort();
    return this.ended;
  }

  call<T>(work: (host: Remote<Host>) => Promise<T>): Promise<T> {
    if (this.death !== undefined) return Promise.reject(this.death);
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      work(this.host)
        .then(resolve, (error) => reject(threadFault(error)))
        .finally(() => {
          this.hasAnswered = true;
          this.waiting.delete(reject);
          this.takeOffers();
        });
    });
  }

  /** Gives the thread back if it is idle, and otherwise ends it, whatever it is doing. */
  async close(): Promise<void> {
    this.death ??= threadFault("it ended");
    if (this.waiting.size > 0) await sleep(CLOSING_MILLISECONDS);
    if (this.waiting.size > 0 || !this.hasAnswered) this.killer.abort();
    this.port.close();
    await this.ended;
  }

  /** Runs `begin` once the thread has no call to answer and no offer as urgent. */
  whenIdle(urgency: number, begin: () => void): void {
    this.offers.splice(this.offers.findLastIndex((offer) => offer.urgency >= urgency) + 1, 0, { urgency, begin });
    this.takeOffers();
  }

  /** Not at once, since something more urgent may be about to be offered, such as what follows from the last result. */
  private takeOffers(): void {
    if (this.offers.length === 0 || this.waiting.size > 0) return;
    setImmediate(() => {
      while (this.waiting.size === 0 && this.offers.length > 0) this.offers.shift()?.begin();
    });
  }
}

function threadFault(cause: unknown): BimacroError {
  const message = messageOf(cause);
  return /allocation failed|memory/i.test(message)
    ? new BimacroError("OUT_OF_MEMORY", "a thread ran out of memory; try fewer chains", { cause })
    : new BimacroError("THREAD_FAILED", `a thread failed: ${message}`, { cause });
}

export function startThreads(count: number): Thread[] {
  return Array.from({ length: count }, () => new Thread());
}

export async function withPool<T>(size: number, work: (threads: Thread[]) => Promise<T>): Promise<T> {
  const threads = startThreads(size);
  try {
    return await work(threads);
  } finally {
    await Promise.all(threads.map((thread) => thread.close()));
  }
}
