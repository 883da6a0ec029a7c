import { parseJson } from "../io/json-rows.js";
import { unlessDamaged } from "../runs/read-run.js";
import { conform } from "../runs/schemas.js";
import type { RedisConnections } from "./connections.js";
import { PRESENT, presenceSchema, ROLL_CALL, VERSION } from "./protocol.js";

/** A worker that has not answered for this long counts as gone. */
const SILENCE_MILLISECONDS = 5000;

/** Which workers there are. It is asked over pub/sub, and so leaves no key. */
export class WorkerCensus {
  private readonly link: RedisConnections;
  private readonly workers = new Map<string, { version: string; threads: number; heard: number }>();

  constructor(link: RedisConnections) {
    this.link = link;
  }

  listen(): Promise<void> {
    return this.link.listen(PRESENT, (message) => {
      const worker = unlessDamaged(() => conform(presenceSchema, parseJson(message)));
      if (worker !== undefined) this.workers.set(worker.id, { ...worker, heard: Date.now() });
    });
  }

  async call(): Promise<void> {
    for (const [id, { heard }] of this.workers) if (Date.now() - heard > SILENCE_MILLISECONDS) this.workers.delete(id);
    await this.link.tell(ROLL_CALL, "");
  }

  /** The threads of the workers that can take our jobs. */
  get threads(): number {
    return [...this.workers.values()].reduce(
      (sum, { version, threads }) => sum + (version === VERSION ? threads : 0),
      0,
    );
  }

  /** What stands in the way of using all workers, if anything. */
  get complaint(): string | undefined {
    const others = new Set(
      [...this.workers.values()].map(({ version }) => version).filter((version) => version !== VERSION),
    );
    const { label } = this.link.address;
    if (others.size > 0)
      return `a worker at ${label} is version ${[...others].join(", ")}, and takes no runs from this bimacro ${VERSION}`;
    return this.threads === 0
      ? `no worker is connected to ${label}; start one with bimacro worker --redis URL`
      : undefined;
  }
}
