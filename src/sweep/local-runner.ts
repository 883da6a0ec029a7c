import { unlessAborted, withCancellation } from "../engine/cancellation.js";
import { now } from "../engine/clock.js";
import { collectGarbage } from "../engine/garbage.js";
import type { IndexedText } from "../engine/indexed-text.js";
import { chooseKernel, mayUseKernel } from "../engine/kernel-choice.js";
import { availableMemory, INDEX_BYTES, searchBytes } from "../engine/memory.js";
import { chainsThatFit, demandOf } from "../engine/plan.js";
import { Pool, type Thread } from "../engine/pool.js";
import { prepare } from "../engine/prepare.js";
import { summaryOf } from "../engine/result.js";
import { runSearch } from "../engine/run-search.js";
import type { Settings } from "../engine/settings.js";
import type { SearchState } from "../engine/state.js";
import type { Curve } from "../runs/rows.js";
import { fillsSharedBuffer } from "../support/shared-memory.js";
import { type OpenText, OpenTexts, type TextSource } from "./open-texts.js";
import type { Job, JobOutcome, Runner } from "./runner.js";

/** A curve gets a point when the time has grown by this factor and the best size has fallen. */
const CURVE_SPACING = 1.15;

const GUESSED_KERNEL = 2 ** 25;
/** V8 does not feel the weight of shared memory, so threads are told to collect after this much text or dropped data. */
const MOST_GARBAGE_BYTES = 2 ** 24;

/** A job whose text may still have to be loaded. */
export interface PendingJob {
  source: TextSource;
  settings: Settings;
  /** The job on its loaded text. It may throw, if they do not go together. */
  complete(bytes: Uint8Array): Job;
}

/** What a running job has been given. */
interface Lease {
  sha256: string;
  text: OpenText;
  threads: Thread[];
  /** What all jobs together may take, and what this one's search may. */
  memory: number;
  searchMemory: number;
  /** What its chains take. */
  chainBytes: number;
}

/** Runs jobs side by side on one pool. A text's index and first parses are made once, and are not part of a job's time. */
export class LocalRunner implements Runner {
  readonly slots: number;
  readonly backlog: number;
  private readonly pool: Pool;
  private readonly idle: Thread[][];
  private readonly allowedMemory: number | undefined;
  private readonly texts = new OpenTexts();
  private readonly leases = new Set<Lease>();
  /** Since all threads last collected their garbage. */
  private droppedBytes = 0;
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

  run(job: Job, signal: AbortSignal): Promise<JobOutcome> {
    const { bytes, sha256 } = job.text;
    const source = {
      sha256,
      length: bytes.length,
      cost: fillsSharedBuffer(bytes) ? 0 : bytes.length,
      load: async () => bytes,
    };
    return this.runPending({ source, settings: job.settings, complete: () => job }, signal);
  }

  async runPending(job: PendingJob, signal: AbortSignal): Promise<JobOutcome> {
    const lease = await this.admit(job);
    try {
      const text = await lease.text.loaded;
      return await this.search(lease, text, job.complete(text.bytes), signal);
    } finally {
      this.texts.release(lease.sha256);
      this.leases.delete(lease);
      this.idle.push(lease.threads);
      if (job.source.length >= MOST_GARBAGE_BYTES) collectOn(lease.threads);
      for (const wake of this.waiting.splice(0)) wake();
    }
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  /** Waits for threads and memory. A job that does not fit beside others waits until it is alone. */
  private async admit({ source, settings }: PendingJob): Promise<Lease> {
    const { sha256, cost } = source;
    const length = this.workedLength(source, settings);
    const memory = this.memory();
    // As in a single search, the memory that the user allows is counted without the job's own text.
    const searchMemory = this.allowedMemory ?? Math.max(0, memory - cost);
    const chainBytes = this.chainBytes(settings, length, searchMemory);
    const fits = (): boolean => {
      const needed = chainBytes + (this.texts.get(sha256) === undefined ? cost + INDEX_BYTES * length : 0);
      this.makeRoom(sha256, needed, memory);
      return this.heldBytes() + needed <= memory || this.leases.size === 0;
    };
    while (this.idle.length === 0 || !fits()) await new Promise<void>((wake) => this.waiting.push(wake));
    const threads = this.idle.pop() as Thread[];
    const lease = { sha256, text: this.texts.use(source, length), threads, memory, searchMemory, chainBytes };
    this.leases.add(lease);
    return lease;
  }

  /** What the job's chains will work on. The length of a kernel is known only once a job has built it. */
  private workedLength({ sha256, length }: TextSource, settings: Settings): number {
    if (!mayUseKernel(settings, length)) return length;
    return this.texts.get(sha256)?.workedLength ?? Math.min(length, GUESSED_KERNEL);
  }

  /** Throws if the chains cannot fit the memory. */
  private chainBytes(settings: Settings, length: number, memory: number): number {
    const chains = chainsThatFit(settings, this.pool.threads.length / this.slots, length, 0, memory);
    return searchBytes(demandOf(settings, length, 0), chains) - INDEX_BYTES * length;
  }

  /** The open texts, and the chains of the running jobs. */
  private heldBytes(): number {
    return [...this.leases].reduce((sum, { chainBytes }) => sum + chainBytes, this.texts.bytes);
  }

  /** What all jobs together may take. It is read anew for each, since other programs come and go during a sweep. */
  private memory(): number {
    return this.allowedMemory ?? availableMemory() + Math.min(this.heldBytes(), process.memoryUsage.rss());
  }

  /** Drops unused texts until half of the memory stays free beside `needed` more bytes. */
  private makeRoom(sha256: string, needed: number, memory: number): void {
    const excess = this.heldBytes() + needed - memory / 2;
    this.droppedBytes += this.texts.trim(this.texts.bytes - excess, sha256);
    if (this.droppedBytes < MOST_GARBAGE_BYTES) return;
    this.droppedBytes = 0;
    collectOn(this.pool.threads);
  }

  private async search(lease: Lease, text: IndexedText, job: Job, signal: AbortSignal): Promise<JobOutcome> {
    const { threads, searchMemory: memory } = lease;
    // An index may turn out longer than was guessed. It is allocated as its phase begins, and filled only later.
    const onPhase = (): void => queueMicrotask(() => this.makeRoom(lease.sha256, 0, lease.memory));
    const settings = await withCancellation(Number.POSITIVE_INFINITY, signal, async (cancellation) => {
      const preparation = { text, threads, settings: job.settings, memory, cancellation, onPhase };
      const { start, kernel } = await prepare(
        preparation,
        await chooseKernel(text, threads, job.settings, cancellation),
      );
      lease.text.workedLength = start.length;
      lease.chainBytes = this.chainBytes(job.settings, start.length, memory);
      this.makeRoom(lease.sha256, 0, lease.memory);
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

/** Collects the garbage of this thread, and of the others as they get to it. */
function collectOn(threads: Thread[]): void {
  collectGarbage();
  void Promise.allSettled(threads.map((thread) => thread.call((host) => host.collectGarbage())));
}
