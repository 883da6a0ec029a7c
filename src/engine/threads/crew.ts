import type { Remote } from "comlink";
import { indexStages } from "../../suffix/build.js";
import { allocateRelay, endRelay } from "../../suffix/gather.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { usableCores } from "../../support/machine.js";
import { isLong } from "../plan/thresholds.js";
import type { Host } from "../worker/host.js";
import { collectGarbage } from "./garbage.js";
import type { Thread } from "./pool.js";

const SHORTEST_PART = 1 << 19;
/** Cores differ in speed and parts in work, so a thread that is done early should find another part. */
const PARTS_PER_THREAD = 4;

type Part = (host: Remote<Host>, from: number, to: number) => Promise<unknown>;

/** Threads among which each task goes to the first that is idle. Of the tasks that wait, the most urgent goes first. */
export class Crew {
  constructor(
    readonly threads: Thread[],
    private readonly urgency = 0,
  ) {}

  /** The same threads, for tasks that go before those of a lower urgency. */
  withUrgency(urgency: number): Crew {
    return new Crew(this.threads, urgency);
  }

  /** Frees the garbage of this thread, and of the crew's before their next task. */
  collect(): void {
    collectGarbage();
    void Promise.allSettled(this.threads.map((thread) => thread.call((host) => host.freeGarbage())));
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
  async inParts(length: number, work: Part, shortest = SHORTEST_PART): Promise<void> {
    const most = this.threads.length > 1 ? PARTS_PER_THREAD * this.threads.length : 1;
    const parts = Math.min(most, Math.max(1, Math.ceil(length / shortest)));
    const cut = (part: number): number => Math.floor((length * part) / parts);
    const workOn = (part: number): Promise<unknown> => this.call((host) => work(host, cut(part), cut(part + 1)));
    await Promise.all(Array.from({ length: parts }, (_, part) => workOn(part)));
  }

  /** The suffix array alone. A second thread helps with a long one, if it is idle in time. */
  async sort({ text, sa, alphabet }: IndexBuffers): Promise<void> {
    const isHelped = Math.min(this.threads.length, usableCores()) > 1 && isLong(text);
    const relay = isHelped ? allocateRelay() : undefined;
    const sorting = this.call((host) => host.sortSuffixes(text, new Int32Array(sa), alphabet, relay));
    if (relay === undefined) return sorting;
    this.call((host) => host.gatherAhead(text, new Int32Array(sa), relay)).catch(() => undefined);
    await sorting.finally(() => endRelay(relay));
  }

  /** Runs the stages of an index, each on as many threads as it can use. */
  async buildIndex(buffers: IndexBuffers): Promise<IndexBuffers> {
    const tables = await this.call((host) => host.pieceTablesFor(buffers));
    if (tables === undefined) await this.sort(buffers);
    for (const [stage, { divisible }] of indexStages(tables).entries()) {
      const work: Part = (host, from, to) => host.buildIndex(buffers, stage, from, to, tables);
      await this.inParts(buffers.text.length, work, divisible ? SHORTEST_PART : Number.POSITIVE_INFINITY);
    }
    return buffers;
  }
}
