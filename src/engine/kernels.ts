import type { LowerBound } from "../bound/simple-bounds.js";
import { littleEndian } from "../io/binary.js";
import { copiesOf } from "../kernel/copies.js";
import type { Side } from "../kernel/find-copies.js";
import type { KernelBuffers } from "../kernel/kernel-index.js";
import type { KernelShape } from "../kernel/shape.js";
import { kernelLength, searchShape } from "../kernel/shape.js";
import { allocateTokens } from "../kernel/tokens.js";
import { sha256Of } from "../scheme/digest.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import { buildIndexOn, inParts } from "./build-index.js";
import type { Cancellation } from "./cancellation.js";
import { isCancelled } from "./cancellation.js";
import { Memo } from "./memo.js";
import type { Thread } from "./pool.js";

/** A kernel with a scheme on it. */
export interface KernelStart {
  kernel: KernelBuffers;
  scheme: Scheme;
}

/** The kernels of one text, which the pool's threads build: each once, however many runs ask. */
export class Kernels {
  /** The positions of the kernels that are kept. */
  indexedLength = 0;
  private readonly text: Uint8Array;
  private readonly memo = new Memo();
  private lastScheme: string | undefined;

  constructor(text: Uint8Array) {
    this.text = text;
  }

  /** The text's copies from either side, in the shape that a search begins on. */
  shapes(threads: Thread[]): Promise<Record<Side, KernelShape>> {
    const { text } = this;
    return this.memo.once("shapes", async () => {
      const tokens = allocateTokens(text.length);
      await inParts(threads, tokens.counts.length, (host, from, to) => host.cutTokens(text, tokens, from, to), 1);
      const shapeOn = async (thread: Thread, side: Side): Promise<KernelShape> =>
        searchShape(text.length, await thread.call((host) => host.findCopies(text, tokens, side)));
      const [left, right] = await Promise.all([
        shapeOn(threads[0], "left"),
        shapeOn(threads[threads.length - 1], "right"),
      ]);
      return { left, right };
    });
  }

  from(threads: Thread[], side: Side, forImages?: Thread): Promise<KernelBuffers> {
    return this.memo.once(side, async () => {
      const shape = (await this.shapes(threads))[side];
      this.indexedLength += kernelLength(shape);
      return this.build(threads, shape, forImages);
    });
  }

  /** The kernel from one side, with its first parse. */
  parsed(threads: Thread[], side: Side, model: Model): Promise<KernelStart> {
    return this.memo.once(`parse ${side} ${model}`, async () => {
      const kernel = await this.from(threads, side);
      return { kernel, scheme: await threads[0].call((host) => host.parseKernel(kernel, model)) };
    });
  }

  simpleBound(threads: Thread[], model: Model): Promise<LowerBound> {
    return this.memo.once(`bound ${model}`, async () => {
      const kernel = await this.from(threads, "left");
      return threads[0].call((host) => host.kernelSimpleBound(kernel, model));
    });
  }

  /** The text's exact LZ77 parse; "too much work" if it has visited `mostWork` occurrences; undefined if cancelled. */
  lz77(
    threads: Thread[],
    model: Model,
    mostWork: number,
    cancellation: Cancellation,
  ): Promise<Scheme | "too much work" | undefined> {
    return this.memo.onceWhole(`lz77 ${model} ${mostWork}`, async () => {
      const kernel = await this.from(threads, "left");
      const scheme = await threads[0].call((host) =>
        host.lz77ByKernel(this.text, kernel, model, mostWork, cancellation),
      );
      return scheme ?? (isCancelled(cancellation) ? undefined : "too much work");
    });
  }

  /** The kernel of a scheme's own copies, with that scheme on it. Only the latest one is kept. */
  ofScheme(threads: Thread[], scheme: Scheme): Promise<KernelStart> {
    const digests = [scheme.starts, scheme.sources].map((column) => sha256Of(littleEndian(column)));
    const key = `${scheme.model} ${digests}`;
    if (this.lastScheme !== undefined && this.lastScheme !== key) this.memo.forget(this.lastScheme);
    this.lastScheme = key;
    return this.memo.once(key, () =>
      this.projected(threads, searchShape(scheme.length, copiesOf(scheme)), scheme.model),
    );
  }

  /** A new kernel, with the scheme that its copies come from. */
  async projected(threads: Thread[], shape: KernelShape, model: Model): Promise<KernelStart> {
    const kernel = await this.build(threads, shape);
    return { kernel, scheme: await threads[0].call((host) => host.projectCopies(kernel, model)) };
  }

  /** A new kernel. Its images do not depend on its index, and are built beside it. */
  async build(threads: Thread[], shape: KernelShape, forImages = threads[threads.length - 1]): Promise<KernelBuffers> {
    const { text } = this;
    const [index, images] = await Promise.all([
      this.index(threads, shape),
      forImages.call((host) => host.buildImages(text, shape)),
    ]);
    const kernel = { shape, index, images };
    await threads[0].call((host) => host.addImageReach(kernel));
    return kernel;
  }

  /** The index of a kernel alone, as a bound needs it. */
  async index(threads: Thread[], shape: KernelShape): Promise<IndexBuffers> {
    const index = await threads[0].call((host) => host.allocateKernelIndex(this.text, shape));
    await buildIndexOn(threads, index);
    return index;
  }
}
