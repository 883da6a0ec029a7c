import type { LowerBound } from "../bound/simple-bounds.js";
import { sha256Of } from "../scheme/digest.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { certify } from "../scheme/validate.js";
import { INDEX_STAGES } from "../suffix/build.js";
import { allocateIndex, type IndexBuffers, TextIndex } from "../suffix/text-index.js";
import type { Cancellation } from "./cancellation.js";
import type { ParseName } from "./host.js";
import type { Thread } from "./pool.js";

const SHORTEST_PART = 1 << 19;

/** A text with its shared index, and whatever has been worked out from it: each thing once, however many runs ask. */
export class IndexedText {
  readonly buffers: IndexBuffers;
  readonly index: TextIndex;
  /** Hitting-set bounds, by the model and the budget that they were proven with. */
  readonly provenSizes = new Map<string, number>();
  private readonly certified = new WeakMap<Scheme, Scheme>();
  private digest: string | undefined;
  private readonly results = new Map<string, Promise<unknown>>();

  /** Reserves the memory of the index, and touches none of it yet. */
  constructor(text: Uint8Array, sha256?: string) {
    this.buffers = allocateIndex(text);
    this.index = new TextIndex(this.buffers);
    this.digest = sha256;
  }

  get sha256(): string {
    this.digest ??= sha256Of(this.index.text);
    return this.digest;
  }

  certify(scheme: Scheme): Scheme {
    const certified = this.certified.get(scheme) ?? certify(scheme, this.index.text, this.sha256);
    this.certified.set(scheme, certified);
    return certified;
  }

  /** The suffix array alone: the first stage of the index. */
  sort(thread: Thread): Promise<void> {
    return this.once("suffix array", () =>
      thread.call((host) => host.buildIndex(this.buffers, 0, 0, this.index.length)),
    );
  }

  build(threads: Thread[]): Promise<void> {
    const { length } = this.index;
    return this.once("index", async () => {
      await this.sort(threads[0]);
      for (const [stage, { divisible }] of [...INDEX_STAGES.entries()].slice(1)) {
        const chainThreads = threads.slice(0, divisible ? Math.ceil(length / SHORTEST_PART) : 1);
        const cut = (part: number): number => Math.floor((length * part) / chainThreads.length);
        await Promise.all(
          chainThreads.map((thread, part) =>
            thread.call((host) => host.buildIndex(this.buffers, stage, cut(part), cut(part + 1))),
          ),
        );
      }
    });
  }

  simpleBound(thread: Thread, model: Model): Promise<LowerBound> {
    return this.once(`bound ${model}`, () => thread.call((host) => host.simpleBound(this.buffers, model)));
  }

  /** Undefined if `cancellation` came first. A parse that another run's cancellation cut short is begun again. */
  async parse(
    thread: Thread,
    method: ParseName,
    model: Model,
    cancellation: Cancellation,
  ): Promise<Scheme | undefined> {
    const key = `${method} ${model}`;
    const borrowed = this.results.has(key);
    const scheme = await this.once(key, async () => {
      const parsed = await thread.call((host) => host.parse(this.buffers, method, model, cancellation));
      if (parsed === undefined) this.results.delete(key);
      return parsed;
    });
    return scheme === undefined && borrowed ? this.parse(thread, method, model, cancellation) : scheme;
  }

  private once<T>(key: string, work: () => Promise<T>): Promise<T> {
    if (!this.results.has(key)) this.results.set(key, work());
    return this.results.get(key) as Promise<T>;
  }
}
