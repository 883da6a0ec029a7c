import type { LowerBound } from "../../bound/simple-bounds.js";
import { allocateChunks, type Chunks } from "../../kernel/chunks.js";
import type { Side } from "../../kernel/find-copies.js";
import { type KernelShape, kernelLength } from "../../kernel/shape.js";
import { sha256InParts, sha256Of } from "../../scheme/digest.js";
import type { Model, Scheme } from "../../scheme/scheme.js";
import { shareText } from "../../support/shared-memory.js";
import { ranksAmong, type Symbols } from "../../support/symbols.js";
import { type Text, textOf } from "../../support/text.js";
import { Kernel } from "../levels/kernel.js";
import { searchShape } from "../levels/shapes.js";
import { WholeText } from "../levels/whole-text.js";
import { THRESHOLDS } from "../plan/thresholds.js";
import { Crew } from "../threads/crew.js";
import type { SideThread } from "../threads/side-thread.js";
import { Memo } from "./memo.js";

/** The text's greedy long copies. Those from the left give LZ77 and the columns. */
interface LongCopies {
  left: KernelShape;
  /** Of the side that gives the shorter one, which as a rule has the smaller parse too. It gives the first bounds. */
  kernel: Kernel;
}

/** A text in shared memory, with what has been worked out from it: each thing once, however many runs ask. */
export class IndexedText {
  /** As it is posted to a thread. */
  readonly content: Text;
  readonly symbols: Symbols;
  readonly length: number;
  readonly whole: WholeText;
  /** What the runs of a batch share. Each start may have a kernel of its own, so only the latest few are kept. */
  readonly proofs = new Memo();
  readonly starts = { own: new Memo(4), given: new Memo(1) };
  private readonly memo = new Memo();
  private digest: string | undefined;

  constructor(input: Text | Uint8Array, sha256?: string) {
    const { symbols, alphabet, unit, values } = textOf(input);
    this.content = { symbols: shareText(symbols), alphabet, unit, values: values && shareText(values) };
    this.symbols = this.content.symbols;
    this.length = symbols.length;
    this.whole = new WholeText(this.content);
    this.digest = sha256;
  }

  get sha256(): string {
    this.digest ??= sha256Of(this.content);
    return this.digest;
  }

  /** Like `sha256`, without holding up other events. */
  async hash(): Promise<string> {
    this.digest ??= await sha256InParts(this.content);
    return this.digest;
  }

  /** For each symbol, how many smaller ones occur. */
  ranks(crew: Crew): Promise<Int32Array> {
    return this.memo.once("ranks", async () => {
      const occurs = new Uint8Array(new SharedArrayBuffer(this.content.alphabet));
      await crew.inParts(this.length, (host, from, to) => host.markSymbols(this.symbols, occurs, from, to));
      return ranksAmong(occurs);
    });
  }

  /** They take much memory and little time, and are not kept. */
  async chunks(crew: Crew): Promise<Chunks> {
    const chunks = allocateChunks(this.length, await this.ranks(crew));
    await crew.inParts(chunks.counts.length, (host, from, to) => host.cutChunks(this.symbols, chunks, from, to), 1);
    return chunks;
  }

  longCopies(crew: Crew): Promise<LongCopies> {
    return this.memo.once("copies", async () => {
      const chunks = await this.chunks(crew);
      const shapeFrom = async (side: Side): Promise<KernelShape> =>
        searchShape(this.length, await crew.call((host) => host.findCopies(this.symbols, chunks, side)));
      const [left, right] = await Promise.all([shapeFrom("left"), shapeFrom("right")]);
      const isAhead = kernelLength(right) < (1 - THRESHOLDS.kernel.rightLead) * kernelLength(left);
      return { left, kernel: new Kernel(this.symbols, isAhead ? right : left) };
    });
  }

  /** The greedy kernel, if copies have been looked for. */
  get knownKernel(): Kernel | undefined {
    return this.memo.known<LongCopies>("copies")?.kernel;
  }

  /** The exact LZ77 parse, from the kernel. The side thread also builds the index for it, unless that is under way. */
  lz77(side: SideThread, model: Model): Promise<Scheme> {
    return this.memo.once(`lz77 ${model}`, () =>
      side.run(async (thread) => {
        const crew = new Crew([thread]);
        const { left, kernel } = await this.longCopies(crew);
        const index = await (kernel.shape === left ? kernel : new Kernel(this.symbols, left)).index(crew);
        return thread.call((host) => host.lz77ByKernel(this.symbols, left, index, model));
      }),
    );
  }

  /** Of the whole text, or of its greedy kernel. */
  simpleBound(crew: Crew, level: WholeText | Kernel, model: Model): Promise<LowerBound> {
    return this.memo.once(`bound ${level.kind} ${model}`, async () => {
      const index = await level.index(crew);
      return crew.call((host) => host.simpleBound(index, level.shape, model));
    });
  }

  /** The levels that it keeps built. */
  get levels(): (WholeText | Kernel)[] {
    return [this.whole, this.knownKernel].filter((level) => level?.isAllocated === true) as (WholeText | Kernel)[];
  }
}
