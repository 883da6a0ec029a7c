import { chooseForest, mostChainBytes } from "../engine/plan/chains.js";
import { INDEX_BYTES } from "../engine/plan/costs.js";
import { memoryBesideThreads } from "../engine/plan/memory.js";
import { AS_SET } from "../engine/plan/plan.js";
import { Planner } from "../engine/plan/planner.js";
import type { Settings } from "../engine/plan/settings.js";
import { summaryOf } from "../engine/result.js";
import type { SearchState } from "../engine/rounds/state.js";
import { runSearch } from "../engine/run-search.js";
import { chooseKernel, parseFirst, parseFor } from "../engine/start/first-parses.js";
import type { IndexedText } from "../engine/text/indexed-text.js";
import { validate } from "../engine/text/validation.js";
import type { Cancellation } from "../engine/threads/cancellation.js";
import { unlessAborted, withCancellation } from "../engine/threads/cancellation.js";
import { now } from "../engine/threads/clock.js";
import { Crew } from "../engine/threads/crew.js";
import type { Thread } from "../engine/threads/pool.js";
import { startThreads } from "../engine/threads/pool.js";
import { SideThread } from "../engine/threads/side-thread.js";
import type { Curve } from "../runs/rows.js";
import { availableMemory, processMemoryLimit } from "../support/memory.js";
import { fillsSharedBuffer } from "../support/shared-memory.js";
import type { Text } from "../support/text.js";
import { keyOf, type OpenText, OpenTexts, type TextSource } from "./open-texts.js";
import { Paces } from "./paces.js";
import type { Job, JobOutcome, Runner } from "./runner.js";
import { WarmUp } from "./warm-up.js";

/** A curve gets a point when the time has grown by this factor and the best size has fallen. */
const CURVE_SPACING = 1.15;

/** A run of this many seconds loses little to cold threads. */
const LONG_RUN_SECONDS = 10;

const GUESSED_KERNEL = 2 ** 25;
/** V8 does not feel the weight of shared memory, so threads are told to collect after this much text or dropped data. */
const MOST_GARBAGE_BYTES = 2 ** 24;

/** A job whose text may still have to be loaded. */
export interface PendingJob {
  source: TextSource;
  settings: Settings;
  /** The job on its loaded text. It may throw, if they do not go together. */
  complete(text: Text): Job;
}

/** The threads that do one job at a time. */
interface Slot {
  threads: Thread[];
  side: SideThread;
  warmUp: WarmUp;
}

/** What a running job has been given. */
interface Lease extends Slot {
  key: string;
  text: OpenText;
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
  private readonly threads: Thread[];
  private readonly sides: SideThread[];
  private readonly idle: Slot[];
  /** Only where runs are compared. */
  private readonly paces: Paces | undefined;
  private readonly warmUps = new Set<Promise<unknown>>();
  private readonly allowedMemory: number | undefined;
  /** What a limit on the process leaves beside all threads. */
  private readonly limit: number | undefined;
  private readonly texts = new OpenTexts();
  private readonly leases = new Set<Lease>();
  /** Since all threads last collected their garbage. */
  private droppedBytes = 0;
  private readonly waiting: (() => void)[] = [];

  /** With fewer `jobs` than threads, each gets several. With `comparesRuns`, it spends further time to give timed runs like numbers of steps. */
  constructor(threads: number, jobs = Number.POSITIVE_INFINITY, memory?: number, { comparesRuns = false } = {}) {
    this.paces = comparesRuns ? new Paces() : undefined;
    this.allowedMemory = memory;
    this.slots = Math.max(1, Math.min(threads, jobs));
    this.limit = processMemoryLimit() && memoryBesideThreads(threads + this.slots - 1);
    this.backlog = this.slots;
    const each = Math.floor(threads / this.slots);
    this.threads = startThreads(each * this.slots);
    this.sides = Array.from({ length: this.slots }, () => new SideThread());
    this.idle = this.sides.map((side, slot) => ({
      side,
      threads: this.threads.slice(slot * each, (slot + 1) * each),
      warmUp: new WarmUp(() => side.run(async () => undefined)),
    }));
  }

  get isBroken(): boolean {
    return this.threads.some((thread) => thread.isDead);
  }

  run(job: Job, signal: AbortSignal): Promise<JobOutcome> {
    const { symbols, sha256, unit } = job.text;
    const source = {
      sha256,
      unit,
      length: symbols.length,
      cost: fillsSharedBuffer(symbols) ? 0 : symbols.byteLength,
      load: async () => job.text,
    };
    return this.runPending({ source, settings: job.settings, complete: () => job }, signal);
  }

  async runPending(job: PendingJob, signal: AbortSignal): Promise<JobOutcome> {
    const lease = await this.admit(job);
    try {
      const text = await lease.text.loaded;
      return await this.search(lease, text, job.complete(text.content), signal);
    } finally {
      this.texts.release(lease.key);
      this.leases.delete(lease);
      this.idle.push({ threads: lease.threads, side: lease.side, warmUp: lease.warmUp });
      if (job.source.length >= MOST_GARBAGE_BYTES)
        new Crew([...lease.threads, ...startedThreads([lease.side])]).collect();
      for (const wake of this.waiting.splice(0)) wake();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.threads, ...this.sides].map((thread) => thread.close()));
  }

  /** Waits for threads and memory. A job that does not fit beside others waits until it is alone. */
  private async admit({ source, settings }: PendingJob): Promise<Lease> {
    const [key, { cost }] = [keyOf(source), source];
    const length = this.workedLength(source, settings);
    const memory = this.memory();
    // As in a single search, the memory that the user allows is counted without the job's own text.
    const searchMemory = this.allowedMemory ?? memory - cost;
    const level = { kind: "whole", length, bytes: INDEX_BYTES * length };
    // A job is refused for the length of its kernel, and not for a guess at that.
    const planner = this.plannerFor(
      settings,
      source.length,
      length < source.length ? Number.POSITIVE_INFINITY : searchMemory,
    );
    const chainBytes = mostChainBytes(planner, level);
    const fits = (): boolean => {
      const needed = chainBytes + (this.texts.get(key) === undefined ? cost + INDEX_BYTES * length : 0);
      this.makeRoom(key, needed, memory);
      return this.heldBytes() + needed <= memory || this.leases.size === 0;
    };
    while (this.idle.length === 0 || !fits()) await new Promise<void>((wake) => this.waiting.push(wake));
    const slot = this.idle.pop() as Slot;
    const lease = { key, text: this.texts.use(source, length), ...slot, memory, searchMemory, chainBytes };
    this.leases.add(lease);
    return lease;
  }

  /** What the job's chains will work on. The length of a kernel is known only once a job has built it. */
  private workedLength(source: TextSource, settings: Settings): number {
    const { length } = source;
    if (!this.plannerFor(settings, length, 0).looksForCopies()) return length;
    return this.texts.get(keyOf(source))?.workedLength ?? Math.min(length, GUESSED_KERNEL);
  }

  private plannerFor(settings: Settings, textLength: number, memory: number): Planner {
    return new Planner({
      settings,
      textLength,
      threads: this.threads.length / this.slots,
      memory,
      role: "batch",
      sharers: this.slots,
    });
  }

  /** The open texts, and the chains of the running jobs. */
  private heldBytes(): number {
    return [...this.leases].reduce((sum, { chainBytes }) => sum + chainBytes, this.texts.bytes);
  }

  /** What all jobs together may take. It is read anew for each, since other programs come and go during a sweep. */
  private memory(): number {
    return (
      this.allowedMemory ?? this.limit ?? availableMemory() + Math.min(this.heldBytes(), process.memoryUsage.rss())
    );
  }

  /** Drops unused texts until half of the memory stays free beside `needed` more bytes. */
  private makeRoom(key: string, needed: number, memory: number): void {
    const excess = this.heldBytes() + needed - memory / 2;
    this.droppedBytes += this.texts.trim(this.texts.bytes - excess, key);
    if (this.droppedBytes < MOST_GARBAGE_BYTES) return;
    this.droppedBytes = 0;
    new Crew([...this.threads, ...startedThreads(this.sides)]).collect();
  }

  /** Does what is not part of the job's time. Returns its settings, with its partners crossed into the start. */
  private async prepare(
    lease: Lease,
    text: IndexedText,
    job: Job,
    cancellation: Cancellation,
  ): Promise<Settings | undefined> {
    const { threads, side } = lease;
    const planner = this.plannerFor(job.settings, text.length, lease.searchMemory);
    // An index may turn out longer than was guessed. It is allocated as its phase begins, and filled only later.
    const enter = (): void => queueMicrotask(() => this.makeRoom(lease.key, 0, lease.memory));
    const crew = new Crew(threads);
    const preparation = { text, crew, side, planner, cancellation, enter };
    const outline = await chooseKernel(preparation);
    // Partners are crossed in under the limit on the height, however wide it is.
    const { start: given, maxHeight } = job.settings;
    const isCrossedWithin = job.partners !== undefined && maxHeight !== undefined && typeof given === "object";
    const parses = await (isCrossedWithin
      ? parseFor(preparation, planner.goal, outline.onKernel, { name: "scheme", about: AS_SET, scheme: given })
      : parseFirst(preparation, outline));
    const { level, best: start } = parses.start;
    if (level.kind === "kernel") await text.lz77(side, start.model);
    lease.text.workedLength = start.length;
    lease.chainBytes = mostChainBytes(planner, level, start.size);
    this.makeRoom(lease.key, 0, lease.memory);
    const partners = job.partners?.filter(({ model }) => model === start.model) ?? [];
    if (partners.length === 0) return job.settings;
    const setup = {
      buffers: await level.build(crew),
      settings: { moves: "tuned", fewPhrases: false, maxHeight },
      forest: chooseForest(planner, planner.occupying(level, start.size, 1), false),
      cancellation,
    } as const;
    const merged = await threads[0].call((host) => host.chains.merge(setup, start, partners));
    return merged && { ...job.settings, start: validate(text, { level, best: merged }, maxHeight).scheme };
  }

  private async search(lease: Lease, text: IndexedText, job: Job, signal: AbortSignal): Promise<JobOutcome> {
    const settings = await withCancellation(Number.POSITIVE_INFINITY, signal, (cancellation) =>
      unlessAborted(this.prepare(lease, text, job, cancellation), cancellation),
    );
    const { time = LONG_RUN_SECONDS } = settings;
    const attempt = (): Promise<JobOutcome> => this.attempt(lease, text, settings, signal);
    if (this.paces === undefined || time >= LONG_RUN_SECONDS) return attempt();
    // A trial that met the target would end before the threads are warm.
    const endless = { ...settings, time, target: undefined };
    const warming = lease.warmUp.before(text, endless, async (seconds) => {
      const { summary } = await this.attempt(lease, text, endless, signal, time - seconds);
      return summary;
    });
    this.warmUps.add(warming);
    const rate = await warming.finally(() => this.warmUps.delete(warming));
    // The compiler works on threads of its own, so another slot's warm-up would take more than its share of the cores.
    await Promise.allSettled(this.warmUps);
    const pace = this.paces.of(text, settings);
    if (rate !== undefined) pace.note(rate * time);
    return pace.keep(time, attempt);
  }

  /** One search, of whose time `spent` seconds count as gone. */
  private async attempt(
    lease: Lease,
    text: IndexedText,
    settings: Settings,
    signal: AbortSignal,
    spent = 0,
  ): Promise<JobOutcome> {
    const { threads, side } = lease;
    const curve: Curve = [];
    const onRound = ({ seconds, best }: SearchState): void => {
      const [before, size] = curve.at(-1) ?? [0, Number.POSITIVE_INFINITY];
      if (best.size < size && seconds >= CURVE_SPACING * before) curve.push([Number(seconds.toFixed(4)), best.size]);
    };
    const planner = this.plannerFor(settings, text.length, lease.searchMemory);
    const began = now() - spent;
    const result = await runSearch({ text, threads, side, planner, began, signal, observer: { onRound } });
    curve.push([result.seconds, result.size]);
    return { summary: summaryOf(result), scheme: result.scheme, curve };
  }
}

function startedThreads(sides: SideThread[]): Thread[] {
  return sides.flatMap(({ thread }) => thread ?? []);
}
