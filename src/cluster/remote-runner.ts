import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "bullmq";
import { interruptedEarly } from "../engine/threads/cancellation.js";
import { storable } from "../runs/manifest.js";
import { hashedParts, sha256Of } from "../scheme/digest.js";
import { MAX_SCHEME_BYTES, schemeToJson } from "../scheme/json.js";
import type { Scheme } from "../scheme/scheme.js";
import { about } from "../support/errors.js";
import { badOption } from "../support/options.js";
import type { Job, JobOutcome, Runner } from "../sweep/runner.js";
import { type Address, clusterFault, redisFault } from "./address.js";
import { getBlob, putBlob } from "./blobs.js";
import { bytesFrom } from "./bytes-from.js";
import { RedisConnections } from "./connections.js";
import { CLOSED, type JobRequest, KEEP_SECONDS, keysOf, PREFIX, PRESENT, QUEUE } from "./protocol.js";
import { expireQueue, removeQueueIfIdle } from "./queue-keys.js";
import { outcomeOf } from "./reply.js";
import { WorkerCensus } from "./worker-census.js";

/** In milliseconds. Replies are announced, so to poll for one is only for a lost message or a restart of Redis. */
const INTERVALS = { tick: 1000, poll: 2000 };
const OUTAGE_MILLISECONDS = 300_000;
const CLEANING_MILLISECONDS = 3000;
/** How often a job is put in the queue, if it keeps vanishing without a reply. */
const MOST_SUBMISSIONS = 10;
const JOB_OPTIONS = { attempts: 4, backoff: { type: "fixed", delay: 300 }, removeOnComplete: true, removeOnFail: true };

/** Hands jobs to BullMQ, which deals them out, retries them and takes them back from dead workers. */
export class RemoteRunner implements Runner {
  /** Enough for any cluster; only a few more jobs than there are threads are in the queue, so that sweeps take turns. */
  readonly backlog = 4096;
  private readonly redis: RedisConnections;
  private readonly sweep: string;
  private readonly keys: ReturnType<typeof keysOf>;
  private readonly queue: Queue<JobRequest>;
  private readonly census: WorkerCensus;
  private readonly onNotice: (message: string) => void;
  private readonly intervals: typeof INTERVALS;
  private readonly uploads = new Map<string, Promise<void>>();
  private readonly schemeBlobs = new WeakMap<Scheme, [string, Uint8Array]>();
  /** The jobs whose replies are awaited, each with a function that wakes the wait. */
  private readonly pending = new Map<number, () => void>();
  /** For each job that is held back from the queue, a function that lets it go on. */
  private readonly waiting: (() => void)[] = [];
  private admitted = 0;
  private readonly broken = new AbortController();
  private ticker: NodeJS.Timeout | undefined;
  private problem: string | undefined;

  private constructor(
    redis: RedisConnections,
    sweep: string,
    onNotice: (message: string) => void,
    intervals: typeof INTERVALS,
  ) {
    this.intervals = intervals;
    this.redis = redis;
    this.sweep = sweep;
    this.keys = keysOf(sweep);
    this.onNotice = onNotice;
    this.census = new WorkerCensus(redis);
    this.queue = new Queue(QUEUE, {
      connection: redis.commands,
      prefix: PREFIX,
      skipMetasUpdate: true,
      skipVersionCheck: redis.lacksInfo,
    });
    // `RedisConnections` reports a lost connection, and each command its own failure.
    this.queue.on("error", () => undefined);
  }

  static async open(
    address: Address,
    sweep: string,
    waitSeconds: number,
    onNotice: (message: string) => void,
    signal?: AbortSignal,
    intervals: typeof INTERVALS = INTERVALS,
  ): Promise<RemoteRunner> {
    const runner = new RemoteRunner(await RedisConnections.open(address, onNotice), sweep, onNotice, intervals);
    try {
      await runner.awaitWorkers(waitSeconds, signal);
      return runner;
    } catch (error) {
      await runner.disconnect();
      throw redisFault(address, error);
    }
  }

  get slots(): number {
    return Math.max(1, this.census.threads);
  }

  async run(job: Job, signal: AbortSignal): Promise<JobOutcome> {
    if (typeof job.settings.schedule === "function")
      throw badOption("a schedule that is a function cannot be sent to workers; give its points");
    const stop = AbortSignal.any([signal, this.broken.signal]);
    // A signal with a listener is never collected, and would keep the outcome.
    const ended = new AbortController();
    const stopped = new Promise<never>((_, reject) => {
      const onAbort = (): void => reject(signal.aborted ? interruptedEarly() : stop.reason);
      if (stop.aborted) onAbort();
      stop.addEventListener("abort", onAbort, { signal: ended.signal });
    });
    try {
      return await Promise.race([stopped, this.runWhenAdmitted(job, stop)]);
    } catch (error) {
      throw redisFault(this.redis.address, error);
    } finally {
      ended.abort();
    }
  }

  /** Cancels the pending jobs, and removes the sweep's keys. If Redis is down, the keys are left to expire. */
  async close(): Promise<void> {
    const timeUp = new AbortController();
    if (this.redis.downSince === undefined) {
      await Promise.race([Promise.allSettled([this.clean()]), sleep(CLEANING_MILLISECONDS, undefined, timeUp)]);
      timeUp.abort();
    }
    await this.disconnect();
  }

  private async awaitWorkers(waitSeconds: number, signal: AbortSignal | undefined): Promise<void> {
    await this.census.listen();
    await this.redis.subscribe(this.keys.done, (id) => this.pending.get(Number(id))?.());
    for (const began = Date.now(); this.census.threads === 0; ) {
      if (signal?.aborted) throw interruptedEarly();
      if (Date.now() - began > 1000 * waitSeconds)
        throw clusterFault(`gave up after ${waitSeconds} s: ${this.census.problem}`);
      if (Date.now() - began > this.intervals.tick) this.reportProblem();
      void Promise.allSettled([this.census.ask()]);
      await sleep(50);
    }
    this.reportProblem();
    this.ticker = setInterval(() => this.tick(), this.intervals.tick);
  }

  private tick(): void {
    const { downSince, address } = this.redis;
    if (downSince === undefined) {
      this.reportProblem();
      void Promise.allSettled([this.census.poll(), this.keepQueue()]);
      this.admit();
    } else if (Date.now() - downSince > OUTAGE_MILLISECONDS)
      this.broken.abort(clusterFault(`Redis at ${address.label} has not come back`));
  }

  /** No run pauses the queue, but another program may have, and then no job would ever be done. */
  private async keepQueue(): Promise<void> {
    await expireQueue(this.redis.commands, "renew");
    if (!(await this.queue.isPaused())) return;
    this.onNotice("the queue was paused, and is resumed");
    await this.queue.resume();
  }

  private reportProblem(): void {
    const { problem } = this.census;
    if (problem !== undefined && problem !== this.problem) this.onNotice(problem);
    this.problem = problem;
  }

  /** Lets waiting jobs into the queue, up to one and a half for each thread of the workers. */
  private admit(): void {
    for (; this.waiting.length > 0 && this.admitted < Math.ceil(1.5 * this.slots); this.admitted++)
      this.waiting.shift()?.();
  }

  private async runWhenAdmitted(job: Job, stop: AbortSignal): Promise<JobOutcome> {
    await new Promise<void>((begin) => {
      this.waiting.push(begin);
      this.admit();
    });
    try {
      const reply = await this.awaitReply(job, stop);
      return about(`the result of run ${job.id} from a worker`, () => outcomeOf(reply, job));
    } finally {
      this.admitted--;
      this.admit();
    }
  }

  /** A job that is neither answered nor in the queue has never been submitted, or was lost with Redis's memory. */
  private async awaitReply(job: Job, stop: AbortSignal): Promise<Uint8Array> {
    const { commands } = this.redis;
    const key = this.keys.reply(job.id);
    for (let submissions = 0; ; ) {
      stop.throwIfAborted();
      const woken = new Promise<void>((wake) => {
        this.pending.set(job.id, wake);
        setTimeout(wake, this.intervals.poll).unref();
      });
      const isQueued = (await this.queue.getJob(this.idOf(job.id))) !== undefined;
      const reply = await getBlob(commands, key, MAX_SCHEME_BYTES);
      if (reply !== undefined) {
        this.pending.delete(job.id);
        await commands.del(key);
        return reply;
      }
      if (!isQueued && ++submissions > MOST_SUBMISSIONS)
        throw clusterFault(`run ${job.id} keeps vanishing from the queue; its workers may be dying of it`);
      if (!isQueued) await this.enqueue(job, stop);
      await woken;
    }
  }

  private async enqueue({ id, text, settings, partners = [] }: Job, stop: AbortSignal): Promise<void> {
    const start = typeof settings.start === "object" ? this.blobOf(settings.start) : undefined;
    const others = partners.map((partner) => this.blobOf(partner));
    await this.upload(text.sha256, () =>
      text.unit === "byte" ? (text.symbols as Uint8Array) : bytesFrom(hashedParts(text)),
    );
    for (const [sha256, bytes] of [...(start ? [start] : []), ...others]) await this.upload(sha256, () => bytes);
    stop.throwIfAborted();
    const request: JobRequest = {
      sweep: this.sweep,
      id,
      text: text.sha256,
      unit: text.unit,
      length: text.symbols.length,
      settings: storable(settings),
      start: start?.[0],
      donors: others.map(([sha256]) => sha256),
    };
    await this.redis.commands.set(this.keys.open, 1, "EX", KEEP_SECONDS);
    await this.queue.add("run", request, { ...JOB_OPTIONS, jobId: this.idOf(id) });
    await expireQueue(this.redis.commands, "lacking");
  }

  private blobOf(scheme: Scheme): [string, Uint8Array] {
    const known = this.schemeBlobs.get(scheme);
    if (known !== undefined) return known;
    const bytes = bytesFrom(schemeToJson(scheme));
    const blob: [string, Uint8Array] = [sha256Of(bytes), bytes];
    this.schemeBlobs.set(scheme, blob);
    return blob;
  }

  /** Each blob travels once, unless Redis has lost it. */
  private upload(sha256: string, bytes: () => Uint8Array): Promise<void> {
    const key = this.keys.blob(sha256);
    const send = async (): Promise<void> => {
      if ((await this.redis.commands.expire(key, KEEP_SECONDS)) === 0) await putBlob(this.redis.commands, key, bytes());
    };
    if (!this.uploads.has(key))
      this.uploads.set(
        key,
        send().finally(() => this.uploads.delete(key)),
      );
    return this.uploads.get(key) as Promise<void>;
  }

  private idOf(job: number): string {
    return `${this.sweep}-${job}`;
  }

  private async clean(): Promise<void> {
    const { redis, queue, keys } = this;
    clearInterval(this.ticker);
    await Promise.allSettled(this.uploads.values());
    await redis.commands.del(keys.open);
    await redis.publish(CLOSED, this.sweep);
    await Promise.all([...this.pending.keys()].map((job) => queue.remove(this.idOf(job))));
    const isIdle = async (): Promise<boolean> => (await queue.getJobCountByTypes("active", "waiting", "delayed")) === 0;
    // Our own last jobs take a moment to leave the queue.
    const isAlone = (await redis.publish(PRESENT, "")) <= 1;
    for (let tries = 0; isAlone && tries < 50 && !(await isIdle()); tries++) await sleep(20);
    for await (const found of redis.commands.scanStream({ match: keys.all, count: 1000 })) {
      if (found.length > 0) await redis.commands.del(...found);
    }
    // The last to leave takes the queue's own keys along. A sweep that starts just then submits its jobs again.
    if (isAlone) await removeQueueIfIdle(redis.commands);
  }

  private async disconnect(): Promise<void> {
    clearInterval(this.ticker);
    this.redis.close();
    await Promise.allSettled([this.queue.close()]);
  }
}
