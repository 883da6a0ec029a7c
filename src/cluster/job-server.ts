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
import { bytesFrom, keysOf, type Order, orderSchema } from "./protocol.js";

const KEPT_TEXT_BYTES = 2 ** 30;
/** Faults that another attempt, maybe on another worker, can get past. */
const PASSING = ["THREAD_FAILED", "OUT_OF_MEMORY", "INTERRUPTED", "CANNOT_READ"];

/** Does the queue's jobs on a local runner. Doing one twice is harmless: the first reply stands. */
export class JobServer {
  private readonly link: RedisConnections;
  private readonly threads: number;
  private readonly onNotice: (message: string) => void;
  private runner: LocalRunner;
  /** The least recently used first. */
  private readonly texts = new Map<string, { length: number; bytes: Promise<Uint8Array> }>();
  private readonly running = new Map<AbortController, string>();

  constructor(link: RedisConnections, threads: number, onNotice: (message: string) => void) {
    this.link = link;
    this.threads = threads;
    this.onNotice = onNotice;
    this.runner = new LocalRunner(threads);
  }

  /** Of one sweep, or of all. */
  cancel(sweep?: string): void {
    for (const [controller, owner] of this.running) if (owner === (sweep ?? owner)) controller.abort();
  }

  close(): Promise<void> {
    return this.runner.close();
  }

  async serve({ data, attemptsMade, opts }: QueuedJob): Promise<void> {
    const order = unlessDamaged(
      () => conform(orderSchema, data),
      ({ message }) => this.onNotice(`refused a job: ${message}`),
    );
    if (order === undefined) throw new UnrecoverableError("not a valid job");
    const { commands } = this.link;
    const keys = keysOf(order.sweep);
    const controller = new AbortController();
    this.running.set(controller, order.sweep);
    const isOpen = async (): Promise<boolean> => (await commands.exists(keys.open)) === 1;
    try {
      if (!(await isOpen()) || (await hasBlob(commands, keys.reply(order.id)))) return;
      const reply = await this.work(order, controller.signal).catch(async (error: unknown) => {
        if (!(await isOpen())) return undefined;
        const code = error instanceof BimacroError ? error.code : "THREAD_FAILED";
        const isLast = attemptsMade + 1 >= (opts.attempts ?? 1) && code !== "INTERRUPTED" && code !== "CANNOT_READ";
        if (PASSING.includes(code) && !isLast) throw error;
        this.onNotice(`run ${order.id} of ${order.sweep} failed: ${messageOf(error)}`);
        return bytesFrom([`${JSON.stringify({ failure: messageOf(error) })}\n`]);
      });
      if (reply === undefined) return;
      await putBlob(commands, keys.reply(order.id), reply);
      await ((await isOpen()) ? this.link.tell(keys.done, String(order.id)) : commands.del(keys.reply(order.id)));
    } finally {
      this.running.delete(controller);
    }
  }

  private async work(order: Order, signal: AbortSignal): Promise<Uint8Array> {
    const job = await this.jobOf(order);
    if (this.runner.isBroken) {
      void this.runner.close();
      this.runner = new LocalRunner(this.threads);
    }
    const { summary, curve, scheme } = await this.runner.run(job, signal);
    if (summary.stop === "interrupted") throw new BimacroError("INTERRUPTED", "the worker is stopping");
    return bytesFrom([`${JSON.stringify({ summary, curve })}\n`, ...schemeToJson(scheme)]);
  }

  private async jobOf(order: Order): Promise<Job> {
    const text: HashedText = { name: "text", sha256: order.text, bytes: await this.textOf(order) };
    const schemeOf = async (sha256: string): Promise<Scheme> =>
      certify(schemeFromJson(await this.fetch(order.sweep, sha256, MAX_SCHEME_BYTES)), text.bytes, text.sha256);
    const given =
      order.start === undefined ? order.settings : { ...order.settings, start: await schemeOf(order.start) };
    const settings: Settings = checkSettings(text, readOptions(SETTINGS, given));
    return { id: order.id, text, settings, partners: await Promise.all(order.donors.map(schemeOf)) };
  }

  private textOf({ sweep, text, length }: Order): Promise<Uint8Array> {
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
    const bytes = await getBlob(this.link.commands, keysOf(sweep).blob(sha256), limit);
    if (bytes === undefined) throw new BimacroError("CANNOT_READ", "the job's text or scheme is not in Redis");
    if (sha256Of(bytes) !== sha256) throw badFormat("the job's text or scheme does not match its hash");
    return bytes;
  }
}
