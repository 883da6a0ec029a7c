import { type Model, type Scheme, SchemeBuilder, tailOf } from "../scheme/scheme.js";
import { LookAhead } from "../suffix/look-ahead.js";
import type { TextIndex } from "../suffix/text-index.js";
import type { ShouldStop } from "../support/stop.js";
import { LongestCopies } from "./longest-copies.js";

/**
 * LZRR (Nishimoto and Tabei): from left to right, each phrase is the longest copy from either side that closes no cycle.
 * This variant makes a phrase of one symbol explicit, which ties no positions together and so leaves later copies longer.
 * Throws `Stopped` when told to stop.
 */
export function lzrr(index: TextIndex, model: Model, shouldStop?: ShouldStop): Scheme {
  return new LzrrParser(index, model, new LongestCopies(index, { tail: tailOf(model), shouldStop })).finish();
}

/**
 * LZRR as its authors' program parses: a single symbol is copied too if that closes no cycle, and sources that share
 * equally much are tried by their distance in the suffix array. That program knows only the classic model.
 */
export function publishedLzrr(index: TextIndex, model: Model): Scheme {
  const variant = model === "classic" ? "published" : "own";
  return new LzrrParser(index, model, new LongestCopies(index, { tail: tailOf(model), variant })).finish();
}

/** LZRR a stretch at a time, so that a caller can put copies of its own between the stretches. */
export class LzrrParser {
  readonly builder: SchemeBuilder;
  private readonly copies: LongestCopies;
  private readonly lookAhead: LookAhead;
  private readonly length: number;

  constructor(index: TextIndex, model: Model, copies: LongestCopies) {
    this.builder = new SchemeBuilder(index.text, model);
    this.copies = copies;
    this.lookAhead = new LookAhead(index);
    this.length = index.length;
  }

  parseUpTo(end: number): void {
    const { builder, copies, lookAhead } = this;
    while (builder.position < end) {
      lookAhead.from(builder.position);
      const length = copies.find(builder.position, end);
      copies.take(builder.position, length);
      builder.add(copies.source, length);
    }
  }

  /** Parses the rest. */
  finish(): Scheme {
    this.parseUpTo(this.length);
    return this.builder.finish();
  }
}
