import type { TextIndex } from "../../suffix/text-index.js";
import { matchLength } from "../../support/match-length.js";
import { AdaptiveWriter, type Encoded, NEAR_DISTANCE } from "../adaptive-form.js";
import { PRICE_UNIT, Pricer } from "../codes/range-coder.js";
import {
  advanceContext,
  CONTEXT_WIDTH,
  FRESH,
  LAST_KINDS,
  LITERAL,
  lengthClass,
  NEAR,
  RECENT,
  RECENT_COUNT,
} from "../models/phrase-model.js";
import { MatchFinder } from "./match-finder.js";

/** Positions that one shortest path covers. Its phrases are then coded, which updates the prices. */
const BLOCK = 512;
/** A copy this long ends the block, once the next few positions have had the chance to offer a better one. */
const LONG_COPY = 96;
const LOOK_AHEAD = 6;
/** Of two long copies, one that reaches twice as far may cost this many bits more. */
const BITS_PER_DOUBLING = 24;
const PHRASES_BETWEEN_PRICINGS = 48;
const UNREACHED = 0x3fffffff;

/**
 * The adaptive form's parse: shortest paths under the model's present prices, a block at a time. Prices change as
 * phrases are coded and depend on the phrases before, so unlike for the static codes this is not exact.
 */
export function parseAdaptively(index: TextIndex<Uint8Array>, window: number): Encoded {
  const parser = new AdaptiveParser(index, window);
  while (parser.writer.position < index.length) parser.codeBlock();
  return parser.writer.finish();
}

class AdaptiveParser {
  readonly writer: AdaptiveWriter;
  private readonly text: Uint8Array;
  private readonly window: number;
  private readonly finder: MatchFinder;
  private readonly pricer = new Pricer();
  /** For each position of the block: the cheapest way there, its last phrase, and the context after that. */
  private readonly prices = new Int32Array(BLOCK + LONG_COPY + LOOK_AHEAD + 1);
  private readonly lengths = new Int32Array(this.prices.length);
  private readonly offsets = new Int32Array(this.prices.length);
  private readonly kinds = new Int32Array(this.prices.length);
  private readonly contexts = new Int32Array(CONTEXT_WIDTH * this.prices.length);
  private readonly lengthPrices = new Int32Array((RECENT + RECENT_COUNT) * LONG_COPY);
  private readonly path = new Int32Array(this.prices.length);
  private pricedAt = -PHRASES_BETWEEN_PRICINGS;
  private farthest = 0;
  /** The best copy of at least LONG_COPY symbols in this block; `from` is -1 while there is none. */
  private readonly longCopy = { from: -1, length: 0, offset: 0, score: 0 };

  constructor(index: TextIndex<Uint8Array>, window: number) {
    this.text = index.text;
    this.window = window;
    this.writer = new AdaptiveWriter(index.text, false);
    this.finder = new MatchFinder(index, window);
  }

  codeBlock(): void {
    const { writer, longCopy, contexts } = this;
    if (writer.size - this.pricedAt >= PHRASES_BETWEEN_PRICINGS) this.priceLengths();
    contexts.set(writer.context);
    this.farthest = 0;
    longCopy.from = -1;
    let last = Math.min(BLOCK, this.text.length - writer.position);
    let at = 0;
    for (; at < last; at++) {
      if (at > 0)
        advanceContext(
          contexts,
          CONTEXT_WIDTH * (at - this.lengths[at]),
          CONTEXT_WIDTH * at,
          this.kinds[at],
          this.offsets[at],
        );
      const hadLong = longCopy.from >= 0;
      this.relaxFrom(at);
      if (!hadLong && longCopy.from >= 0) last = Math.min(at + LOOK_AHEAD, this.text.length - writer.position);
    }
    this.codePath(longCopy.from >= 0 ? longCopy.from : this.farthest);
    if (longCopy.from >= 0) writer.copy(longCopy.offset, longCopy.length);
  }

  private priceLengths(): void {
    for (let kind = FRESH; kind < RECENT + RECENT_COUNT; kind++) {
      for (let length = 1; length < LONG_COPY; length++)
        this.lengthPrices[kind * LONG_COPY + length] = this.lengthPrice(kind, length);
    }
    this.pricedAt = this.writer.size;
  }

  private lengthPrice(kind: number, length: number): number {
    this.writer.model.length(this.pricer, kind, length);
    return this.pricer.take();
  }

  /** Tries every phrase that starts at `at`: a literal, a copy at each recent offset, and each match found. */
  private relaxFrom(at: number): void {
    const { text, pricer, contexts, finder } = this;
    const { model } = this.writer;
    const position = this.writer.position + at;
    const context = CONTEXT_WIDTH * at;
    model.kind(pricer, contexts[context + LAST_KINDS], LITERAL);
    model.literal(pricer, text, position, contexts, context, text[position]);
    this.relax(at, 1, LITERAL, 0, this.prices[at] + pricer.take());

    for (let slot = 0; slot < RECENT_COUNT; slot++) {
      const offset = contexts[context + slot];
      if (position + offset < 0 || -offset > this.window) continue;
      const longest = matchLength(text, position, position + offset, text.length);
      if (longest > 0) this.tryCopy(at, RECENT + slot, offset, 1, longest);
    }
    finder.find(position);
    for (let match = 0; match < finder.count; match++) {
      const offset = -finder.distances[match];
      const shortest = match + 1 < finder.count ? finder.lengths[match + 1] + 1 : 2;
      const apart = Math.abs(offset - contexts[context]);
      if (apart > 0) this.tryCopy(at, FRESH, offset, shortest, finder.lengths[match]);
      if (apart > 0 && apart < NEAR_DISTANCE) this.tryCopy(at, NEAR, offset, shortest, finder.lengths[match]);
    }
  }

  private tryCopy(at: number, kind: number, offset: number, shortest: number, longest: number): void {
    const { pricer, contexts, longCopy } = this;
    this.writer.model.kind(pricer, contexts[CONTEXT_WIDTH * at + LAST_KINDS], kind);
    const before = this.prices[at] + pricer.take();
    if (longest >= LONG_COPY) {
      const price = before + this.offsetPrice(at, kind, longest, offset) + this.lengthPrice(kind, longest);
      const score = price / PRICE_UNIT - BITS_PER_DOUBLING * Math.log2(at + longest);
      if (longCopy.from < 0 || score < longCopy.score)
        Object.assign(longCopy, { from: at, length: longest, offset, score });
      return;
    }
    for (let length = shortest, priced = -1, withOffset = 0; length <= longest; length++) {
      if (lengthClass(length) !== priced) {
        priced = lengthClass(length);
        withOffset = before + this.offsetPrice(at, kind, length, offset);
      }
      this.relax(at, length, kind, offset, withOffset + this.lengthPrices[kind * LONG_COPY + length]);
    }
  }

  private offsetPrice(at: number, kind: number, length: number, offset: number): number {
    if (kind < RECENT) this.writer.model.offset(this.pricer, kind, length, this.contexts[CONTEXT_WIDTH * at], offset);
    return this.pricer.take();
  }

  private relax(at: number, length: number, kind: number, offset: number, price: number): void {
    const end = at + length;
    while (this.farthest < end) this.prices[++this.farthest] = UNREACHED;
    if (price >= this.prices[end]) return;
    this.prices[end] = price;
    this.lengths[end] = length;
    this.kinds[end] = kind;
    this.offsets[end] = offset;
  }

  private codePath(end: number): void {
    const { path, writer } = this;
    let count = 0;
    for (let at = end; at > 0; at -= this.lengths[at]) path[count++] = at;
    while (count > 0) {
      const at = path[--count];
      if (this.kinds[at] === LITERAL) writer.literal();
      else writer.copy(this.offsets[at], this.lengths[at]);
    }
  }
}
