import type { Remote } from "comlink";
import { indexStages } from "../../suffix/build.js";
import { allocateRelay, endRelay } from "../../suffix/gather.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { usableCores } from "../../support/machine.js";
import type { Host } from "../worker/host.js";
import type { Thread } from "./pool.js";

/** A shorter text stays in the cache while it is sorted. */
const SHORTEST_HELPED = 1 << 21;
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

  /** The suffix array alone. A second thread helps with a long one, if it is idle in time. */
  async sort(buffers: IndexBuffers): Promise<void> {
    const relay =
      Math.min(this.threads.length, usableCores()) > 1 && buffers.text.length >= SHORTEST_HELPED
        ? allocateRelay()
        : undefined;
    const sorting = this.call((host) => host.sortSuffixes(buffers, relay));
    if (relay === undefined) return sorting;
    this.call((host) => host.gatherAhead(buffers, relay)).catch(() => undefined);
    await sorting.finally(() => endRelay(relay));
  }

  /** Runs the stages of an index, each on as many threads as it can use. */
  async buildIndex(buffers: IndexBuffers, isSorted = false): Promise<void> {
    const tables = isSorted ? undefined : await this.call((host) => host.pieceTablesFor(buffers));
    if (!isSorted && tables === undefined) await this.sort(buffers);
    for (const [stage, { divisible }] of indexStages(tables).entries()) {
      const work = (host: Remote<Host>, from: number, to: number): Promise<void> =>
        host.buildIndex(buffers, stage, from, to, tables);
      await this.inParts(buffers.text.length, work, divisible ? SHORTEST_PART : Number.POSITIVE_INFINITY);
    }
  }
}
