import { transfer } from "comlink";
import { checkSettings } from "../engine/plan/check-settings.js";
import { SETTINGS, type Settings } from "../engine/plan/settings.js";
import { fromLittleEndian } from "../io/binary.js";
import { badFormat } from "../io/json-rows.js";
import { sha256InParts } from "../scheme/digest.js";
import { MAX_SCHEME_BYTES, schemeFromJson, schemeToJson } from "../scheme/json.js";
import type { Scheme } from "../scheme/scheme.js";
import { certify } from "../scheme/validate.js";
import { BimacroError } from "../support/errors.js";
import { limitProcessMemory } from "../support/memory.js";
import { readOptions } from "../support/options.js";
import { type Text, textOf, textOfValues } from "../support/text.js";
import { LocalRunner, type PendingJob } from "../sweep/local-runner.js";
import { type Answer, answerOf, unwrap } from "./answer.js";
import { bytesFrom } from "./bytes-from.js";
import type { JobRequest } from "./protocol.js";

export interface Capacity {
  threads: number;
  memory: number | undefined;
  /** Of the whole process, which the job thread has to be told. */
  processLimit?: number;
}

/** Gets a sweep's blob of at most `limit` bytes. */
export type FetchBlob = (sweep: string, sha256: string, limit: number) => Promise<Answer<Uint8Array>>;

/** Turns requests into replies, on a local runner. All of a job that takes longer on a longer text is done here. */
export class JobHost {
  private readonly capacity: Capacity;
  private readonly fetchBlob: FetchBlob;
  private runner: LocalRunner;
  /** By ticket. */
  private readonly running = new Map<number, AbortController>();

  constructor(capacity: Capacity, fetchBlob: FetchBlob) {
    limitProcessMemory(capacity.processLimit);
    this.capacity = capacity;
    this.fetchBlob = fetchBlob;
    this.runner = this.newRunner();
  }

  async run(ticket: number, request: JobRequest): Promise<Answer<Uint8Array>> {
    const controller = new AbortController();
    this.running.set(ticket, controller);
    const answer = await answerOf(this.replyTo(request, controller.signal));
    this.running.delete(ticket);
    return "value" in answer ? transfer(answer, [answer.value.buffer]) : answer;
  }

  cancel(ticket: number): void {
    this.running.get(ticket)?.abort();
  }

  private newRunner(): LocalRunner {
    return new LocalRunner(this.capacity.threads, Number.POSITIVE_INFINITY, this.capacity.memory, {
      comparesRuns: true,
    });
  }

  /** The reply has a buffer to itself, which can be handed over without a copy. */
  private async replyTo(request: JobRequest, signal: AbortSignal): Promise<Uint8Array<ArrayBuffer>> {
    const job = await this.jobOf(request);
    if (this.runner.isBroken) {
      void this.runner.close();
      this.runner = this.newRunner();
    }
    const { summary, curve, scheme } = await this.runner.runPending(job, signal);
    if (summary.stop === "interrupted") throw new BimacroError("INTERRUPTED", "the worker is stopping");
    return bytesFrom([`${JSON.stringify({ summary, curve })}\n`, ...schemeToJson(scheme)]);
  }

  private async jobOf({ sweep, id, text: sha256, unit, length, ...request }: JobRequest): Promise<PendingJob> {
    // A scheme is checked against the text itself, so the hash that it names is not needed.
    const schemeOf = async (blob: string): Promise<Scheme> => ({
      ...schemeFromJson(await this.fetch(sweep, blob, MAX_SCHEME_BYTES)),
      sha256: undefined,
    });
    const given =
      request.start === undefined ? request.settings : { ...request.settings, start: await schemeOf(request.start) };
    const settings: Settings = readOptions(SETTINGS, given);
    const partners = await Promise.all(request.donors.map(schemeOf));
    const bytes = (unit === "byte" ? 1 : 4) * length;
    const load = async (): Promise<Text> => {
      const blob = await this.fetch(sweep, sha256, bytes);
      return unit === "byte" ? textOf(blob) : textOfValues(new Uint32Array(fromLittleEndian(blob).buffer), unit);
    };
    return {
      source: { sha256, unit, length, cost: bytes, load },
      settings,
      complete: (text) => ({
        id,
        text: { ...text, name: "text", sha256 },
        settings: checkSettings({ ...text, sha256 }, settings),
        partners: partners.map((partner) => certify(partner, text, sha256)),
      }),
    };
  }

  private async fetch(sweep: string, sha256: string, limit: number): Promise<Uint8Array> {
    const bytes = unwrap(await this.fetchBlob(sweep, sha256, limit));
    if ((await sha256InParts(textOf(bytes))) !== sha256)
      throw badFormat("the job's text or scheme does not match its hash");
    return bytes;
  }
}
