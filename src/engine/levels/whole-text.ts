import type { LowerBound } from "../../bound/simple-bounds.js";
import { copiesApart, copiesOf } from "../../scheme/copies.js";
import { type Goal, type Model, type Scheme, tailOf } from "../../scheme/scheme.js";
import { allocateIndex, type IndexBuffers } from "../../suffix/text-index.js";
import type { Text } from "../../support/text.js";
import { indexBytes } from "../plan/costs.js";
import type { ParseName } from "../plan/settings.js";
import type { Speed } from "../plan/speed.js";
import { Memo } from "../text/memo.js";
import type { Cancellation } from "../threads/cancellation.js";
import type { Crew } from "../threads/crew.js";
import { type Draft, indexSeconds, type LevelKind } from "./level-kind.js";

/** The level on which everything can change. */
export class WholeText implements LevelKind {
  readonly kind = "whole";
  readonly length: number;
  readonly bytes: number;
  /** It leaves nothing out. */
  readonly shape = undefined;
  private readonly text: Text;
  private readonly memo = new Memo();
  private allocated: IndexBuffers | undefined;

  constructor(text: Text) {
    this.text = text;
    this.length = text.symbols.length;
    this.bytes = indexBytes(this.length, text.symbols);
  }

  /** The memory that `build` fills. A search on a kernel never asks for it. */
  get buffers(): IndexBuffers {
    this.allocated ??= allocateIndex(this.text.symbols, this.text.alphabet);
    return this.allocated;
  }

  get isAllocated(): boolean {
    return this.allocated !== undefined;
  }

  get isBuilt(): boolean {
    return this.memo.known("index") !== undefined;
  }

  describe(): string {
    return "the whole text";
  }

  seconds(speed: Speed): number {
    return indexSeconds(this.length, speed);
  }

  /** The suffix array alone: the first stage of the index. */
  sort(crew: Crew): Promise<void> {
    return this.memo.once("suffix array", () => crew.sort(this.buffers));
  }

  build(crew: Crew): Promise<IndexBuffers> {
    return this.memo.once("index", async () => {
      const isSorted = this.memo.has("suffix array");
      if (isSorted) await this.sort(crew);
      await crew.buildIndex(this.buffers, isSorted);
      return this.buffers;
    });
  }

  index(crew: Crew): Promise<IndexBuffers> {
    return this.build(crew);
  }

  async parseAround(crew: Crew, { copies, scheme }: Draft, goal: Goal, cancellation: Cancellation): Promise<Scheme> {
    const index = await this.build(crew);
    return (
      scheme ??
      crew.call((host) => host.parseAround(index, copiesApart(copies, tailOf(goal.model)), goal, cancellation))
    );
  }

  draftOf(scheme: Scheme): Draft {
    return { copies: copiesOf(scheme), scheme };
  }

  inText(scheme: Scheme): Scheme {
    return scheme;
  }

  simpleBound(crew: Crew, model: Model): Promise<LowerBound> {
    return this.memo.once(`bound ${model}`, async () => {
      const index = await this.build(crew);
      return crew.call((host) => host.simpleBound(index, undefined, model));
    });
  }

  /** Undefined if the cancellation came first, which only LZRR and lockstep heed. */
  parse(crew: Crew, method: ParseName, model: Model, cancellation: Cancellation): Promise<Scheme | undefined> {
    return this.memo.onceUncancelled(`${method} ${model}`, async () => {
      const index = await this.build(crew);
      return crew.call((host) => host.parse(index, method, model, cancellation));
    });
  }

  /** Lockstep where it may win, and else LZ77. Undefined if the cancellation came first. */
  tryLockstep(crew: Crew, model: Model, cancellation: Cancellation): Promise<Scheme | undefined> {
    return this.memo.onceUncancelled(`tried ${model}`, async () => {
      const lz77 = (await this.parse(crew, "lz77", model, cancellation)) as Scheme;
      return crew.call((host) => host.tryLockstep(this.buffers, lz77, cancellation));
    });
  }
}
