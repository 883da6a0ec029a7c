import { parseJson } from "../io/json-rows.js";
import { unlessDamaged } from "../runs/read-run.js";
import { conform } from "../runs/schemas.js";
import { VERSION } from "../support/package.js";
import type { RedisConnections } from "./connections.js";
import { CENSUS, PRESENT, presenceSchema } from "./protocol.js";

/** A worker that has missed this many polls counts as gone. Time would also pass while this thread is too busy to ask. */
const MOST_MISSED_POLLS = 5;

/** Keeps count of the live workers. It asks them over pub/sub, and so leaves no key in Redis. */
export class WorkerCensus {
  private readonly redis: RedisConnections;
  private readonly workers = new Map<string, { version: string; threads: number; missed: number }>();

  constructor(redis: RedisConnections) {
    this.redis = redis;
  }

  listen(): Promise<void> {
    return this.redis.subscribe(PRESENT, (message) => {
      const worker = unlessDamaged(() => conform(presenceSchema, parseJson(message)));
      if (worker !== undefined) this.workers.set(worker.id, { ...worker, missed: 0 });
    });
  }

  /** Forgets the workers that have gone silent, and asks all to answer again. */
  poll(): Promise<void> {
    for (const [id, worker] of this.workers) if (worker.missed++ >= MOST_MISSED_POLLS) this.workers.delete(id);
    return this.ask();
  }

  async ask(): Promise<void> {
    await this.redis.publish(CENSUS, "");
  }

  /** The threads of the workers that can take our jobs. */
  get threads(): number {
    return [...this.workers.values()].reduce(
      (sum, { version, threads }) => sum + (version === VERSION ? threads : 0),
      0,
    );
  }

  /** What stands in the way of using all workers, if anything. */
  get problem(): string | undefined {
    const others = new Set(
      [...this.workers.values()].map(({ version }) => version).filter((version) => version !== VERSION),
    );
    const { label } = this.redis.address;
    if (others.size > 0)
      return `a worker at ${label} is version ${[...others].join(", ")}, and takes no runs from this bimacro ${VERSION}`;
    return this.threads === 0
      ? `no worker is connected to ${label}; start one with bimacro worker --redis URL`
      : undefined;
  }
}
