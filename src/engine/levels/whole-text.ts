import { copiesApart, copiesOf } from "../../scheme/copies.js";
import { type Goal, type Model, type Scheme, tailOf } from "../../scheme/scheme.js";
import { allocateIndex, type IndexBuffers } from "../../suffix/text-index.js";
import type { Text } from "../../support/text.js";
import { indexBytes } from "../plan/costs.js";
import type { ParseName } from "../plan/settings.js";
import { Memo } from "../text/memo.js";
import type { Cancellation } from "../threads/cancellation.js";
import type { Crew } from "../threads/crew.js";
import { type Draft, indexSeconds, type LevelKind } from "./level-kind.js";

/** The level on which everything can change. */
export class WholeText implements LevelKind {
  readonly kind = "whole";
  readonly length: number;
  readonly bytes: number;
  readonly seconds: number;
  /** It leaves nothing out. */
  readonly shape = undefined;
  /** Undefined until the index is complete. */
  built: IndexBuffers | undefined;
  isAllocated = false;
  private readonly memo = new Memo();

  constructor(private readonly text: Text) {
    this.length = text.symbols.length;
    this.bytes = indexBytes(this.length, text.symbols);
    this.seconds = indexSeconds(this.length);
  }

  describe(): string {
    return "the whole text";
  }

  build(crew: Crew): Promise<IndexBuffers> {
    this.isAllocated = true;
    return this.memo.once("index", async () => {
      this.built = await crew.buildIndex(allocateIndex(this.text.symbols, this.text.alphabet));
      return this.built;
    });
  }

  index(crew: Crew): Promise<IndexBuffers> {
    return this.build(crew);
  }

  async parseAround(crew: Crew, { copies, scheme }: Draft, goal: Goal, cancellation: Cancellation): Promise<Scheme> {
    const index = await this.build(crew);
    if (scheme !== undefined) return scheme;
    const apart = copiesApart(copies, tailOf(goal.model));
    return crew.call((host) => host.parseAround(index, apart, goal, cancellation));
  }

  draftOf(scheme: Scheme): Draft {
    return { copies: copiesOf(scheme), scheme };
  }

  inText(scheme: Scheme): Scheme {
    return scheme;
  }

  /** Undefined if the cancellation came first, which only LZRR and lockstep heed. */
  parse(crew: Crew, method: ParseName, model: Model, cancellation: Cancellation): Promise<Scheme | undefined> {
    return this.memo.onceUncancelled(`${method} ${model}`, async () => {
      const index = await this.build(crew);
      return crew.call((host) => host.parse(index, method, model, cancellation));
    });
  }
}
