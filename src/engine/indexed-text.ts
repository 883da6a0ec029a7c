import type { Evidence } from "../bound/certificate.js";
import type { LowerBound } from "../bound/simple-bounds.js";
import type { KernelTables } from "../kernel/kernel-index.js";
import { lift } from "../kernel/lift.js";
import { sha256InParts, sha256Of } from "../scheme/digest.js";
import { explicitPositions, isPeeled } from "../scheme/follow-copies.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { shareScheme } from "../scheme/scheme.js";
import { certify, checkRanges } from "../scheme/validate.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import { allocateIndex, TextIndex } from "../suffix/text-index.js";
import { shareText } from "../support/shared-memory.js";
import type { Cancellation } from "./cancellation.js";
import { Crew } from "./crew.js";
import type { ParseName } from "./host.js";
import { Kernels } from "./kernels.js";
import { Memo } from "./memo.js";
import type { Thread } from "./pool.js";

const SHORTEST_SPREAD = 1 << 22;

/** A text in shared memory, and whatever has been worked out from it: each thing once, however many runs ask. */
export class IndexedText {
  readonly bytes: Uint8Array;
  readonly length: number;
  readonly kernels: Kernels;
  /** The bounds of searches, by the model and the budget that they were proven with. */
  readonly proofs = new Map<string, Evidence>();
  private readonly certified = new WeakMap<Scheme, Scheme>();
  private readonly memo = new Memo();
  private digest: string | undefined;
  private whole: IndexBuffers | undefined;

  constructor(text: Uint8Array, sha256?: string) {
    this.bytes = shareText(text);
    this.length = text.length;
    this.kernels = new Kernels(this.bytes);
    this.digest = sha256;
  }

  get sha256(): string {
    this.digest ??= sha256Of(this.bytes);
    return this.digest;
  }

  /** Like `sha256`, without holding up other events. */
  async hash(): Promise<string> {
    this.digest ??= await sha256InParts(this.bytes);
    return this.digest;
  }

  /** The memory of the whole text's index, which `build` fills. A search on a kernel never asks for it. */
  get buffers(): IndexBuffers {
    this.whole ??= allocateIndex(this.bytes);
    return this.whole;
  }

  get index(): TextIndex {
    return new TextIndex(this.buffers);
  }

  /** The positions of all the indexes that it holds. */
  get indexedLength(): number {
    return (this.whole === undefined ? 0 : this.length) + this.kernels.indexedLength;
  }

  /** The scheme, lifted to the text if it is one of a kernel, and validated against the whole text. */
  certify(scheme: Scheme, kernel?: KernelTables): Scheme {
    const { bytes, sha256 } = this;
    const certified =
      this.certified.get(scheme) ?? certify(kernel === undefined ? scheme : lift(scheme, bytes, kernel), bytes, sha256);
    this.certified.set(scheme, certified);
    return certified;
  }

  /** Like `certify`, with the work on a long text spread over idle threads. */
  async certifyOn(threads: Thread[], scheme: Scheme, kernel?: KernelTables): Promise<Scheme> {
    const { bytes, sha256 } = this;
    const isWorthSpreading = threads.length > 1 && this.length >= SHORTEST_SPREAD && !this.certified.has(scheme);
    if (!isWorthSpreading) return this.certify(scheme, kernel);
    const lifted = kernel === undefined ? scheme : lift(scheme, bytes, kernel);
    if (isPeeled(lifted)) return this.certify(lifted);
    checkRanges(lifted);
    const [shared, done] = [shareScheme(lifted), explicitPositions(lifted)];
    await new Crew(threads).inParts(
      lifted.size,
      (host, first, last) => host.verifyPart(shared, bytes, done, first, last),
      1,
    );
    return { ...lifted, sha256 };
  }

  /** The suffix array alone: the first stage of the index. */
  sort(thread: Thread): Promise<void> {
    return this.memo.once("suffix array", () => new Crew([thread]).buildIndex(this.buffers, 0, 1));
  }

  build(threads: Thread[]): Promise<IndexBuffers> {
    return this.memo.once("index", async () => {
      await this.sort(threads[0]);
      await new Crew(threads).buildIndex(this.buffers, 1);
      return this.buffers;
    });
  }

  simpleBound(thread: Thread, model: Model): Promise<LowerBound> {
    return this.memo.once(`bound ${model}`, () => thread.call((host) => host.simpleBound(this.buffers, model)));
  }

  /** Undefined if `cancellation` came first. */
  parse(thread: Thread, method: ParseName, model: Model, cancellation: Cancellation): Promise<Scheme | undefined> {
    return this.memo.onceWhole(`${method} ${model}`, () =>
      thread.call((host) => host.parse(this.buffers, method, model, cancellation)),
    );
  }

  /** It needs no index of the text. Undefined if `cancellation` came first. */
  parseMirrored(thread: Thread, model: Model, cancellation: Cancellation): Promise<Scheme | undefined> {
    return this.memo.onceWhole(`mirrored ${model}`, () =>
      thread.call((host) => host.parseMirrored(this.bytes, model, cancellation)),
    );
  }
}
