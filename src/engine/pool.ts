import { MessageChannel, type MessagePort } from "node:worker_threads";
import { type Remote, wrap } from "comlink";
import { Piscina } from "piscina";
import { BimacroError, messageOf } from "../support/errors.js";
import { usableCores } from "../support/machine.js";
import { packageFile } from "../support/package.js";
import { endpointOf } from "./endpoint.js";
import type { Host } from "./host.js";

export function threadsOrCores(threads: number | undefined): number {
  return threads ?? usableCores();
}

/** One thread of the pool. It runs a single long task that serves a host, so chains stay where they were made. */
export class Thread {
  /** @internal Kept out of the declarations, so that users need no types for Node. */
  readonly port: MessagePort;
  private readonly host: Remote<Host>;
  /** A comlink call never settles if its thread dies, so each is failed from here. */
  private readonly waiting = new Set<(error: BimacroError) => void>();
  /** By falling urgency. */
  private readonly offers: { urgency: number; begin: () => void }[] = [];
  private death: BimacroError | undefined;

  /** @internal */
  constructor(piscina: Piscina) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.host = wrap<Host>(endpointOf(port1));
    const die = (cause: unknown): void => {
      this.death = threadFault(cause ?? "it ended");
      for (const fail of this.waiting) fail(this.death);
      this.waiting.clear();
      this.takeOffers();
    };
    piscina.run(port2, { transferList: [port2] }).then(die, die);
  }

  get isDead(): boolean {
    return this.death !== undefined;
  }

  call<T>(work: (host: Remote<Host>) => Promise<T>): Promise<T> {
    if (this.death !== undefined) return Promise.reject(this.death);
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      work(this.host)
        .then(resolve, (error) => reject(threadFault(error)))
        .finally(() => {
          this.waiting.delete(reject);
          this.takeOffers();
        });
    });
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

export class Pool {
  readonly threads: Thread[];
  private readonly piscina: Piscina;
  private closed: Promise<void> | undefined;

  constructor(size: number) {
    this.piscina = new Piscina({
      filename: packageFile("dist/workers/host.cjs"),
      minThreads: size,
      maxThreads: size,
      atomics: "disabled",
      // The caller's flags, such as --input-type, may not suit a worker.
      execArgv: [],
      // Chains allocate next to nothing, and a large nursery would only be memory touched for no gain.
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
    });
    // A thread's death reaches its callers through its task; without a listener it would end the process as well.
    this.piscina.on("error", () => undefined);
    this.threads = Array.from({ length: size }, () => new Thread(this.piscina));
  }

  /** Ends the threads at once, whatever they are doing. */
  close(): Promise<void> {
    for (const thread of this.threads) thread.port.close();
    this.closed ??= this.piscina.destroy();
    return this.closed;
  }
}

export async function withPool<T>(size: number, work: (threads: Thread[]) => Promise<T>): Promise<T> {
  const pool = new Pool(size);
  try {
    return await work(pool.threads);
  } finally {
    await pool.close();
  }
}
