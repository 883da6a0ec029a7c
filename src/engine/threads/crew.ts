import type { Remote } from "comlink";
import { indexStages } from "../../suffix/build.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import type { Host } from "../worker/host.js";
import type { Thread } from "./pool.js";

const SHORTEST_PART = 1 << 19;
/** Cores differ in speed and parts in work, so a thread that is done early should find another part. */
const PARTS_PER_THREAD = 4;

/** Threads among which each task goes to the first that is idle. Of the tasks that wait, the most urgent goes first. */
export class Crew {
  readonly threads: Thread[];
  private readonly urgency: number;

  constructor(threads: Thread[], urgency = 0) {
    this.threads = threads;
    this.urgency = urgency;
  }

  call<T>(work: (host: Remote<Host>) => Promise<T>): Promise<T> {
    return new Promise((resolve) => {
      let isTaken = false;
      for (const thread of this.threads) {
        thread.whenIdle(this.urgency, () => {
          if (!isTaken) resolve(thread.call(work));
          isTaken = true;
        });
      }
    });
  }

  /** Cuts [0, length) into parts, and waits for the work on all of them. */
  async inParts(
    length: number,
    work: (host: Remote<Host>, from: number, to: number) => Promise<unknown>,
    shortest = SHORTEST_PART,
  ): Promise<void> {
    const most = this.threads.length > 1 ? PARTS_PER_THREAD * this.threads.length : 1;
    const parts = Math.min(most, Math.max(1, Math.ceil(length / shortest)));
    const cut = (part: number): number => Math.floor((length * part) / parts);
    await Promise.all(
      Array.from({ length: parts }, (_, part) => this.call((host) => work(host, cut(part), cut(part + 1)))),
    );
  }

  /** Runs the stages of an index, each on as many threads as it can use. With `first` or `last`, those of induced sorting. */
  async buildIndex(buffers: IndexBuffers, first?: number, last?: number): Promise<void> {
    const tables = (first ?? last) === undefined ? await this.call((host) => host.pieceTablesFor(buffers)) : undefined;
    for (const [stage, { divisible }] of [...indexStages(tables).entries()].slice(first, last)) {
      const work = (host: Remote<Host>, from: number, to: number): Promise<void> =>
        host.buildIndex(buffers, stage, from, to, tables);
      await this.inParts(buffers.text.length, work, divisible ? SHORTEST_PART : Number.POSITIVE_INFINITY);
    }
  }
}
