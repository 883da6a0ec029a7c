import type { LowerBound } from "../../bound/simple-bounds.js";
import { littleEndian } from "../../io/binary.js";
import type { Chunks } from "../../kernel/chunks.js";
import { allocateChunks } from "../../kernel/chunks.js";
import { copiesOf } from "../../kernel/copies.js";
import type { Side } from "../../kernel/find-copies.js";
import type { KernelBuffers } from "../../kernel/kernel-index.js";
import type { KernelShape } from "../../kernel/shape.js";
import { kernelLength } from "../../kernel/shape.js";
import { sha256Of } from "../../scheme/digest.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { searchShape } from "../plan/shapes.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import type { SideThread } from "../threads/side-thread.js";
import type { KernelIndexBuffers } from "../worker/kernel-host.js";
import { Memo } from "./memo.js";

/** A kernel with a scheme on it. */
export interface KernelStart {
  kernel: KernelBuffers;
  scheme: Scheme;
}

/** What kind of scheme is wanted. */
export interface Goal {
  model: Model;
  maxHeight?: number;
}

export function digestOfCopies({ starts, sources }: Scheme): string {
  return [starts, sources].map((column) => sha256Of(littleEndian(column))).join();
}

/** No search ends without the left index. Both go before the rest, so that the two first parses run side by side. */
const URGENCY = { left: 2, right: 1 };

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

  /** They take much memory and little time, and are not kept. */
  async chunks(threads: Thread[]): Promise<Chunks> {
    const { text } = this;
    const chunks = allocateChunks(text.length);
    await new Crew(threads).inParts(
      chunks.counts.length,
      (host, from, to) => host.kernel.cutChunks(text, chunks, from, to),
      1,
    );
    return chunks;
  }

  /** The text's copies from either side, in the shape that a search begins on. */
  shapes(threads: Thread[]): Promise<Record<Side, KernelShape>> {
    const { text } = this;
    return this.memo.once("shapes", async () => {
      const chunks = await this.chunks(threads);
      const crew = new Crew(threads);
      const shapeFrom = async (side: Side): Promise<KernelShape> =>
        searchShape(text.length, await crew.call((host) => host.kernel.findCopies(text, chunks, side)));
      const [left, right] = await Promise.all([shapeFrom("left"), shapeFrom("right")]);
      return { left, right };
    });
  }

  /** The shape from the left, if copies have been looked for. */
  get knownShape(): KernelShape | undefined {
    return this.memo.known<Record<Side, KernelShape>>("shapes")?.left;
  }

  /** The index of the kernel from one side. */
  indexFrom(threads: Thread[], side: Side): Promise<KernelIndexBuffers> {
    return this.memo.once(`index ${side}`, async () => {
      const shape = (await this.shapes(threads))[side];
      this.indexedLength += kernelLength(shape);
      return { shape, index: await this.index(threads, shape, URGENCY[side]) };
    });
  }

  private from(threads: Thread[], side: Side): Promise<KernelBuffers> {
    return this.memo.once(side, async () => {
      const shape = (await this.shapes(threads))[side];
      return this.withImages(
        threads,
        shape,
        this.indexFrom(threads, side).then(({ index }) => index),
      );
    });
  }

  /** The kernel from one side, with its first parse. */
  parsed(threads: Thread[], side: Side, model: Model): Promise<KernelStart> {
    return this.memo.once(`parse ${side} ${model}`, async () => {
      const kernel = await this.from(threads, side);
      return { kernel, scheme: await new Crew(threads).call((host) => host.kernel.parse(kernel, model)) };
    });
  }

  simpleBound(threads: Thread[], model: Model): Promise<LowerBound> {
    return this.memo.once(`bound ${model}`, async () => {
      const kernel = await this.indexFrom(threads, "left");
      return new Crew(threads, URGENCY.left).call((host) => host.kernel.simpleBound(kernel, model));
    });
  }

  /** The text's exact LZ77 parse. The side thread also builds the index for it, unless that is under way. */
  lz77(side: SideThread, model: Model): Promise<Scheme> {
    return this.memo.once(`lz77 ${model}`, () =>
      side.run(async (thread) => {
        const kernel = await this.indexFrom([thread], "left");
        return thread.call((host) => host.kernel.lz77(this.text, kernel, model));
      }),
    );
  }

  knownLz77(model: Model): Scheme | undefined {
    return this.memo.known(`lz77 ${model}`);
  }

  /** The kernel of a scheme's own copies, with that scheme on it. Only the latest one is kept. */
  ofScheme(threads: Thread[], scheme: Scheme): Promise<KernelStart> {
    const key = `${scheme.model} ${digestOfCopies(scheme)}`;
    if (this.lastScheme !== undefined && this.lastScheme !== key) this.memo.forget(this.lastScheme);
    this.lastScheme = key;
    return this.memo.once(key, () =>
      this.projected(threads, searchShape(scheme.length, copiesOf(scheme)), { model: scheme.model }),
    );
  }

  /** A new kernel, with the scheme that its copies come from. Under a limit, what its count of hops refuses is parsed anew. */
  async projected(threads: Thread[], shape: KernelShape, goal: Goal): Promise<KernelStart> {
    if (goal.maxHeight !== undefined) return this.parsedAnew(threads, shape, goal);
    const kernel = await this.build(threads, shape);
    return { kernel, scheme: await threads[0].call((host) => host.kernel.projectCopies(kernel, goal.model)) };
  }

  /** A new kernel, with its first parse. */
  async parsedAnew(threads: Thread[], shape: KernelShape, { model, maxHeight }: Goal): Promise<KernelStart> {
    const kernel = await this.build(threads, shape);
    const scheme = await new Crew(threads).call((host) =>
      maxHeight === undefined ? host.kernel.parse(kernel, model) : host.height.parseKernel(kernel, model, maxHeight),
    );
    return { kernel, scheme };
  }

  build(threads: Thread[], shape: KernelShape): Promise<KernelBuffers> {
    return this.withImages(threads, shape, this.index(threads, shape));
  }

  /** The index of a kernel alone, as a bound needs it. */
  async index(threads: Thread[], shape: KernelShape, urgency = URGENCY.left): Promise<IndexBuffers> {
    const crew = new Crew(threads, urgency);
    const index = await crew.call((host) => host.kernel.allocateIndex(this.text, shape));
    await crew.buildIndex(index);
    return index;
  }

  /** A kernel's images do not depend on its index, and are built beside it. */
  private async withImages(
    threads: Thread[],
    shape: KernelShape,
    indexing: Promise<IndexBuffers>,
  ): Promise<KernelBuffers> {
    const crew = new Crew(threads);
    const [index, images] = await Promise.all([
      indexing,
      crew.call((host) => host.kernel.buildImages(this.text, shape)),
    ]);
    const kernel = { shape, index, images };
    await crew.call((host) => host.kernel.addImageReach(kernel));
    return kernel;
  }
}
