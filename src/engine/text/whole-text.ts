import type { LowerBound } from "../../bound/simple-bounds.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import type { IndexBuffers } from "../../suffix/text-index.js";
import { allocateIndex, TextIndex } from "../../suffix/text-index.js";
import type { ParseName } from "../plan/settings.js";
import type { Cancellation } from "../threads/cancellation.js";
import { Crew } from "../threads/crew.js";
import type { Thread } from "../threads/pool.js";
import { Memo } from "./memo.js";

/** The index of a whole text and its first parses, which the pool's threads make. */
export class WholeText {
  private readonly text: Uint8Array;
  private readonly memo = new Memo();
  private allocated: IndexBuffers | undefined;

  constructor(text: Uint8Array) {
    this.text = text;
  }

  /** The memory that `build` fills. A search on a kernel never asks for it. */
  get buffers(): IndexBuffers {
    this.allocated ??= allocateIndex(this.text);
    return this.allocated;
  }

  get index(): TextIndex {
    return new TextIndex(this.buffers);
  }

  get indexedLength(): number {
    return this.allocated === undefined ? 0 : this.text.length;
  }

  get isBuilt(): boolean {
    return this.memo.known("index") !== undefined;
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
    return this.memo.once(`bound ${model}`, () => thread.call((host) => host.text.simpleBound(this.buffers, model)));
  }

  lz77(thread: Thread, model: Model): Promise<Scheme> {
    return this.memo.once(`lz77 ${model}`, () => thread.call((host) => host.text.lz77(this.buffers, model)));
  }

  /** Undefined if `cancellation` came first. */
  parse(thread: Thread, method: ParseName, model: Model, cancellation: Cancellation): Promise<Scheme | undefined> {
    return this.memo.onceUncancelled(`${method} ${model}`, () =>
      thread.call((host) => host.text.parse(this.buffers, method, model, cancellation)),
    );
  }
}
