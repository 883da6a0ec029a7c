import { type CoarseText, codesOf, copiesInTokens, copiesOfTokens } from "../../coarse/coarse-text.js";
import { partCount, SHRINKING } from "../../coarse/cuts.js";
import { copiesOf } from "../../scheme/copies.js";
import type { Goal, Scheme } from "../../scheme/scheme.js";
import { allocateIndex, type IndexBuffers } from "../../suffix/text-index.js";
import { plural } from "../../support/wording.js";
import { BYTES, indexBytes } from "../plan/costs.js";
import type { Speed } from "../plan/speed.js";
import type { IndexedText } from "../text/indexed-text.js";
import { Memo } from "../text/memo.js";
import type { Cancellation } from "../threads/cancellation.js";
import type { Crew } from "../threads/crew.js";
import { collectOn } from "../threads/pool.js";
import { type Draft, indexSeconds, type LevelKind } from "./level-kind.js";

/** A coarse text. All copies of two tokens or more can change on it, at little cost however long they are. */
export class Tokens implements LevelKind {
  readonly kind = "tokens";
  readonly coarseness: number;
  /** False for the tokens of an older checkpoint, which were cut by the bytes and not by their ranks. */
  readonly isRanked: boolean;
  private readonly text: IndexedText;
  private readonly memo = new Memo();
  private coarse: CoarseText | undefined;

  /** A checkpoint's reader has cut them already. */
  constructor(text: IndexedText, coarseness: number, coarse?: CoarseText, isRanked = true) {
    this.text = text;
    this.coarseness = coarseness;
    this.coarse = coarse;
    this.isRanked = isRanked;
  }

  get length(): number {
    return this.coarse?.symbols.length ?? Math.ceil(this.text.length / SHRINKING ** this.coarseness);
  }

  get bytes(): number {
    return indexBytes(this.length, Int32Array) + BYTES.perToken * this.length;
  }

  describe(): string {
    return `${plural(this.length, "token")} of about ${plural(Math.round(this.text.length / this.length), "symbol")}`;
  }

  seconds(speed: Speed): number {
    return this.text.length * speed.cut + indexSeconds(this.length, speed);
  }

  async cut(crew: Crew): Promise<CoarseText> {
    const { text, coarseness } = this;
    if (this.coarse !== undefined) return this.coarse;
    const ranks = codesOf(await text.ranks(crew));
    const parts = await Promise.all(
      Array.from({ length: partCount(text.length, coarseness) }, (_, part) =>
        crew.call((host) => host.cutPart(text.symbols, ranks, coarseness, part)),
      ),
    );
    this.coarse = await crew.call((host) => host.coarseTextOf(text.symbols, parts));
    return this.coarse;
  }

  build(crew: Crew): Promise<IndexBuffers> {
    return this.memo.once("index", async () => {
      const { symbols, alphabet } = await this.cut(crew);
      // The cuts of the parts are garbage by now.
      collectOn(crew.threads);
      const index = allocateIndex(symbols, alphabet);
      await crew.buildIndex(index);
      return index;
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
