import type { ImageTable } from "../../kernel/images.js";
import type { KernelBuffers } from "../../kernel/kernel-index.js";
import { lift } from "../../kernel/lift.js";
import { type KernelShape, kernelLength } from "../../kernel/shape.js";
import { copiesOf } from "../../scheme/copies.js";
import type { Goal, Scheme } from "../../scheme/scheme.js";
import { type IndexBuffers, REACH_SHIFT } from "../../suffix/text-index.js";
import type { Symbols } from "../../support/symbols.js";
import { BYTES, indexBytes } from "../plan/costs.js";
import { Memo } from "../text/memo.js";
import type { Cancellation } from "../threads/cancellation.js";
import type { Crew } from "../threads/crew.js";
import { type Draft, indexSeconds, type LevelKind } from "./level-kind.js";
import { describeKernel } from "./shapes.js";

/** The text without the interiors of its long copies, which cannot change on this level. */
export class Kernel implements LevelKind {
  readonly kind = "kernel";
  readonly length: number;
  readonly bytes: number;
  readonly seconds: number;
  isAllocated = false;
  private readonly memo = new Memo();

  /** The images are known once it is built, or from a checkpoint; and so wherever there is a scheme of it. */
  constructor(
    private readonly text: Symbols,
    readonly shape: KernelShape,
    private images?: ImageTable,
  ) {
    const { perCopy, perMargin } = BYTES.image;
    this.length = kernelLength(shape);
    this.bytes = indexBytes(this.length, text) + shape.copies.starts.length * (perCopy + perMargin * shape.margin);
    this.seconds = indexSeconds(this.length);
  }

  describe(): string {
    return `a kernel of ${describeKernel(this.shape)}`;
  }

  /** The index alone, as a bound and LZ77 need it. */
  index(crew: Crew): Promise<IndexBuffers> {
    this.isAllocated = true;
    return this.memo.once("index", async () =>
      crew.buildIndex(await crew.call((host) => host.allocateKernelIndex(this.text, this.shape))),
    );
  }

  /** The images do not depend on the index, and are built beside it. */
  build(crew: Crew): Promise<KernelBuffers> {
    const { text, shape } = this;
    return this.memo.once("buffers", async () => {
      const imaging = this.images ?? crew.call((host) => host.buildImages(text, shape));
      const [index, images] = await Promise.all([this.index(crew), imaging]);
      this.images = images;
      await crew.inParts(this.length + (1 << REACH_SHIFT), (host, from, to) =>
        host.addImageReach(index, images, from, to),
      );
      return { shape, index, images };
    });
  }

  /** Its shape was made from the draft's copies. Under a limit, what its count of hops refuses is parsed anew. */
  async parseAround(crew: Crew, { scheme }: Draft, goal: Goal, cancellation: Cancellation): Promise<Scheme> {
    const buffers = await this.build(crew);
    return crew.call((host) => host.parseKernel(buffers, goal, scheme !== undefined, cancellation));
  }

  draftOf(onKernel: Scheme): Draft {
    const scheme = this.inText(onKernel);
    return { copies: copiesOf(scheme), scheme };
  }

  inText(scheme: Scheme): Scheme {
    return lift(scheme, this.text, { shape: this.shape, images: this.images as ImageTable });
  }
}
