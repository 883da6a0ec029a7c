import { type Job as QueuedJob, UnrecoverableError } from "bullmq";
import { checkSettings } from "../engine/check-settings.js";
import type { HashedText } from "../engine/hashed-text.js";
import { SETTINGS, type Settings } from "../engine/settings.js";
import { badFormat } from "../io/json-rows.js";
import { unlessDamaged } from "../runs/read-run.js";
import { conform } from "../runs/schemas.js";
import { sha256Of } from "../scheme/digest.js";
import { MAX_SCHEME_BYTES, schemeFromJson, schemeToJson } from "../scheme/json.js";
import type { Scheme } from "../scheme/scheme.js";
import { certify } from "../scheme/validate.js";
import { BimacroError, messageOf } from "../support/errors.js";
import { readOptions } from "../support/options.js";
import { LocalRunner } from "../sweep/local-runner.js";
import type { Job } from "../sweep/runner.js";
import { getBlob, hasBlob, putBlob } from "./blobs.js";
import type { RedisConnections } from "./connections.js";
import { bytesFrom, type JobRequest, keysOf, requestSchema } from "./protocol.js";

const KEPT_TEXT_BYTES = 2 ** 30;
/** Faults that another attempt, maybe on another worker, can get past. */
const TRANSIENT_FAULTS = ["THREAD_FAILED", "OUT_OF_MEMORY", "INTERRUPTED", "CANNOT_READ"];

export interface Capacity {
  threads: number;
  memory: number | undefined;
}

/** Does the queue's jobs on a local runner. Doing one twice is harmless: the first reply stands. */
export class JobServer {
  private readonly redis: RedisConnections;
  private readonly capacity: Capacity;
  private readonly onNotice: (message: string) => void;
  private runner: LocalRunner;
  /** The least recently used first. */
  private readonly texts = new Map<string, { length: number; bytes: Promise<Uint8Array> }>();
  /** The sweep that each running job belongs to. */
  private readonly running = new Map<AbortController, string>();

  constructor(redis: RedisConnections, capacity: Capacity, onNotice: (message: string) => void) {
    this.redis = redis;
    this.capacity = capacity;
    this.onNotice = onNotice;
    this.runner = this.newRunner();
  }

  /** Aborts the running jobs of one sweep, or of all. */
  cancel(sweep?: string): void {
    for (const [controller, owner] of this.running) if (owner === (sweep ?? owner)) controller.abort();
  }

  close(): Promise<void> {
    return this.runner.close();
  }

  async serve({ data, attemptsMade, opts }: QueuedJob): Promise<void> {
    const request = unlessDamaged(
      () => conform(requestSchema, data),
      ({ message }) => this.onNotice(`refused a job: ${message}`),
    );
    if (request === undefined) throw new UnrecoverableError("not a valid job");
    const { commands } = this.redis;
    const keys = keysOf(request.sweep);
    const controller = new AbortController();
    this.running.set(controller, request.sweep);
    const isOpen = async (): Promise<boolean> => (await commands.exists(keys.open)) === 1;
    try {
      if (!(await isOpen()) || (await hasBlob(commands, keys.reply(request.id)))) return;
      const reply = await this.runJob(request, controller.signal).catch(async (error: unknown) => {
        if (!(await isOpen())) return undefined;
        const code = error instanceof BimacroError ? error.code : "THREAD_FAILED";
        const isLast = attemptsMade + 1 >= (opts.attempts ?? 1) && code !== "INTERRUPTED" && code !== "CANNOT_READ";
        if (TRANSIENT_FAULTS.includes(code) && !isLast) throw error;
        this.onNotice(`run ${request.id} of ${request.sweep} failed: ${messageOf(error)}`);
        return bytesFrom([`${JSON.stringify({ failure: messageOf(error) })}\n`]);
      });
      if (reply === undefined) return;
      await putBlob(commands, keys.reply(request.id), reply);
      await ((await isOpen())
        ? this.redis.publish(keys.done, String(request.id))
        : commands.del(keys.reply(request.id)));
    } finally {
      this.running.delete(controller);
    }
  }

  private newRunner(): LocalRunner {
    return new LocalRunner(this.capacity.threads, Number.POSITIVE_INFINITY, this.capacity.memory);
  }

  private async runJob(request: JobRequest, signal: AbortSignal): Promise<Uint8Array> {
    const job = await this.jobOf(request);
    if (this.runner.isBroken) {
      void this.runner.close();
      this.runner = this.newRunner();
    }
    const { summary, curve, scheme } = await this.runner.run(job, signal);
    if (summary.stop === "interrupted") throw new BimacroError("INTERRUPTED", "the worker is stopping");
    return bytesFrom([`${JSON.stringify({ summary, curve })}\n`, ...schemeToJson(scheme)]);
  }

  private async jobOf(request: JobRequest): Promise<Job> {
    const text: HashedText = { name: "text", sha256: request.text, bytes: await this.textOf(request) };
    const schemeOf = async (sha256: string): Promise<Scheme> =>
      certify(schemeFromJson(await this.fetch(request.sweep, sha256, MAX_SCHEME_BYTES)), text.bytes, text.sha256);
    const given =
      request.start === undefined ? request.settings : { ...request.settings, start: await schemeOf(request.start) };
    const settings: Settings = checkSettings(text, readOptions(SETTINGS, given));
    return { id: request.id, text, settings, partners: await Promise.all(request.donors.map(schemeOf)) };
  }

  private textOf({ sweep, text, length }: JobRequest): Promise<Uint8Array> {
    const entry = this.texts.get(text) ?? { length, bytes: this.fetch(sweep, text, length) };
    this.texts.delete(text);
    let kept = [...this.texts.values()].reduce((sum, other) => sum + other.length, length);
    for (const [key, other] of this.texts) if (kept > KEPT_TEXT_BYTES && this.texts.delete(key)) kept -= other.length;
    this.texts.set(text, entry);
    return entry.bytes.catch((error: unknown) => {
      this.texts.delete(text);
      throw error;
    });
  }

  private async fetch(sweep: string, sha256: string, limit: number): Promise<Uint8Array> {
    const bytes = await getBlob(this.redis.commands, keysOf(sweep).blob(sha256), limit);
    if (bytes === undefined) throw new BimacroError("CANNOT_READ", "the job's text or scheme is not in Redis");
    if (sha256Of(bytes) !== sha256) throw badFormat("the job's text or scheme does not match its hash");
    return bytes;
  }
}
