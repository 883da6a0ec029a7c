import { unlessAborted, withCancellation } from "../engine/cancellation.js";
import { now } from "../engine/clock.js";
import { IndexedText } from "../engine/indexed-text.js";
import { chooseKernel, mayUseKernel } from "../engine/kernel-choice.js";
import { availableMemory, INDEX_BYTES, searchBytes } from "../engine/memory.js";
import { chainsThatFit, demandOf } from "../engine/plan.js";
import { Pool, type Thread } from "../engine/pool.js";
import { prepare } from "../engine/prepare.js";
import { summaryOf } from "../engine/result.js";
import { runSearch } from "../engine/run-search.js";
import type { SearchState } from "../engine/state.js";
import type { Curve } from "../runs/rows.js";
import type { Job, JobOutcome, Runner } from "./runner.js";

/** A curve gets a point when the time has grown by this factor and the best size has fallen. */
const CURVE_SPACING = 1.15;

const GUESSED_KERNEL = 2 ** 25;
const MOST_OPEN_TEXTS = 64;

interface OpenText {
  indexed: IndexedText;
  /** The jobs that are running on it. */
  users: number;
  /** Of the text or the kernel that its latest job began on. */
  workedLength?: number;
}

/** Runs jobs side by side on one pool. A text's index and first parses are made once, and are not part of a job's time. */
export class LocalRunner implements Runner {
  readonly slots: number;
  readonly backlog: number;
  private readonly pool: Pool;
  private readonly idle: Thread[][];
  private readonly allowedMemory: number | undefined;
  /** The least recently used first. */
  private readonly texts = new Map<string, OpenText>();
  /** Bytes that the chains of the running jobs take. */
  private reserved = 0;
  private readonly waiting: (() => void)[] = [];

  /** With fewer `jobs` than threads, each gets several. */
  constructor(threads: number, jobs = Number.POSITIVE_INFINITY, memory?: number) {
    this.allowedMemory = memory;
    this.slots = Math.max(1, Math.min(threads, jobs));
    this.backlog = this.slots;
    const each = Math.floor(threads / this.slots);
    this.pool = new Pool(each * this.slots);
    this.idle = Array.from({ length: this.slots }, (_, slot) =>
      this.pool.threads.slice(slot * each, (slot + 1) * each),
    );
  }

  get isBroken(): boolean {
    return this.pool.threads.some((thread) => thread.isDead);
  }

  async run(job: Job, signal: AbortSignal): Promise<JobOutcome> {
    const length = this.workedLength(job);
    const memory = this.memory();
    const chains = chainsThatFit(job.settings, this.pool.threads.length / this.slots, length, 0, memory);
    const bytes = searchBytes(demandOf(job.settings, length, 0), chains) - INDEX_BYTES * length;
    while (this.idle.length === 0 || !this.makeRoom(job.text.sha256, length, bytes, memory))
      await new Promise<void>((wake) => this.waiting.push(wake));
    const threads = this.idle.pop() as Thread[];
    const entry: OpenText = this.texts.get(job.text.sha256) ?? {
      indexed: new IndexedText(job.text.bytes, job.text.sha256),
      users: 0,
    };
    this.texts.delete(job.text.sha256);
    this.texts.set(job.text.sha256, entry);
    entry.users++;
    this.reserved += bytes;
    try {
      return await this.search(entry, threads, job, memory, signal);
    } finally {
      entry.users--;
      this.reserved -= bytes;
      this.idle.push(threads);
      for (const wake of this.waiting.splice(0)) wake();
    }
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  /** What the job's chains will work on. The length of a kernel is known only once a job has built it. */
  private workedLength({ text, settings }: Job): number {
    if (!mayUseKernel(settings, text.bytes.length)) return text.bytes.length;
    return this.texts.get(text.sha256)?.workedLength ?? Math.min(text.bytes.length, GUESSED_KERNEL);
  }

  /** The indexes, and the chains of the running jobs. */
  private heldBytes(): number {
    return [...this.texts.values()].reduce(
      (sum, { indexed }) => sum + INDEX_BYTES * indexed.indexedLength,
      this.reserved,
    );
  }

  /** What all jobs together may take. It is read anew for each, since other programs come and go during a sweep. */
  private memory(): number {
    return this.allowedMemory ?? availableMemory() + Math.min(this.heldBytes(), process.memoryUsage.rss());
  }

  /** Drops unused indexes until the job fits. A job that does not fit beside others waits until it is alone. */
  private makeRoom(sha256: string, length: number, bytes: number, memory: number): boolean {
    const needed = (): number => this.heldBytes() + bytes + (this.texts.has(sha256) ? 0 : INDEX_BYTES * length);
    for (const [key, { users }] of this.texts) {
      if (this.texts.size <= MOST_OPEN_TEXTS && needed() <= memory / 2) break;
      if (users === 0 && key !== sha256) this.texts.delete(key);
    }
    return needed() <= memory || this.idle.length === this.slots;
  }

  private async search(
    entry: OpenText,
    threads: Thread[],
    job: Job,
    memory: number,
    signal: AbortSignal,
  ): Promise<JobOutcome> {
    const text = entry.indexed;
    const settings = await withCancellation(Number.POSITIVE_INFINITY, signal, async (cancellation) => {
      const preparation = { text, threads, settings: job.settings, memory, cancellation };
      const { start, kernel } = await prepare(
        preparation,
        await chooseKernel(text, threads, job.settings, cancellation),
      );
      entry.workedLength = start.length;
      const partners = job.partners?.filter(({ model }) => model === start.model) ?? [];
      if (partners.length === 0) return job.settings;
      const merging = threads[0].call((host) => host.merge(kernel ?? text.buffers, start, partners, cancellation));
      return { ...job.settings, start: text.certify(await unlessAborted(merging, cancellation), kernel) };
    });
    const curve: Curve = [];
    const onRound = ({ seconds, best }: SearchState): void => {
      const [before, size] = curve.at(-1) ?? [0, Number.POSITIVE_INFINITY];
      if (best.size < size && seconds >= CURVE_SPACING * before) curve.push([Number(seconds.toFixed(4)), best.size]);
    };
    const result = await runSearch({
      text,
      threads,
      settings,
      began: now(),
      memory,
      signal,
      observer: { onRound },
      crowded: true,
    });
    curve.push([result.seconds, result.size]);
    return { summary: summaryOf(result), scheme: result.scheme, curve };
  }
}
