import { type CoarseText, codesOf, copiesInTokens, copiesOfTokens } from "../../coarse/coarse-text.js";
import { partCount, SHRINKING } from "../../coarse/cuts.js";
import { copiesOf } from "../../scheme/copies.js";
import type { Goal, Scheme } from "../../scheme/scheme.js";
import { allocateIndex, type IndexBuffers } from "../../suffix/text-index.js";
import { plural } from "../../support/wording.js";
import { BYTES, indexBytes, SECONDS } from "../plan/costs.js";
import type { IndexedText } from "../text/indexed-text.js";
import { Memo } from "../text/memo.js";
import type { Cancellation } from "../threads/cancellation.js";
import type { Crew } from "../threads/crew.js";
import { type Draft, indexSeconds, type LevelKind } from "./level-kind.js";

/** A coarse text. All copies of two tokens or more can change on it, at little cost however long they are. */
export class Tokens implements LevelKind {
  readonly kind = "tokens";
  private readonly memo = new Memo();

  /** A checkpoint's reader has cut them already. Those of an older one were cut by the bytes, and are not `isRanked`. */
  constructor(
    private readonly text: IndexedText,
    readonly coarseness: number,
    private coarse?: CoarseText,
    readonly isRanked = true,
  ) {}

  get length(): number {
    return this.coarse?.symbols.length ?? Math.ceil(this.text.length / SHRINKING ** this.coarseness);
  }

  get bytes(): number {
    return indexBytes(this.length, Int32Array) + BYTES.perToken * this.length;
  }

  describe(): string {
    return `${plural(this.length, "token")} of about ${plural(Math.round(this.text.length / this.length), "symbol")}`;
  }

  get seconds(): number {
    return this.text.length * SECONDS.cut + indexSeconds(this.length);
  }

  async cut(crew: Crew): Promise<CoarseText> {
    const { text, coarseness } = this;
    if (this.coarse !== undefined) return this.coarse;
    const ranks = codesOf(await text.ranks(crew));
    const cut = (_: unknown, part: number) => crew.call((host) => host.cutPart(text.symbols, ranks, coarseness, part));
    const parts = await Promise.all(Array.from({ length: partCount(text.length, coarseness) }, cut));
    this.coarse = await crew.call((host) => host.coarseTextOf(text.symbols, parts));
    return this.coarse;
  }

  build(crew: Crew): Promise<IndexBuffers> {
    return this.memo.once("index", async () => {
      const { symbols, alphabet } = await this.cut(crew);
      // The cuts of the parts are garbage by now.
      crew.collect();
      return crew.buildIndex(allocateIndex(symbols, alphabet));
    });
  }

  async parseAround(crew: Crew, { copies }: Draft, goal: Goal, cancellation: Cancellation): Promise<Scheme> {
    const [index, inTokens] = [await this.build(crew), copiesInTokens(await this.cut(crew), copies)];
    return crew.call((host) => host.parseAround(index, inTokens, goal, cancellation));
  }

  draftOf(scheme: Scheme): Draft {
    return { copies: copiesOfTokens(this.coarse as CoarseText, copiesOf(scheme)) };
  }
}
