import { type Model, NO_SOURCE, type Scheme, SchemeBuilder, tailOf } from "../scheme/scheme.js";
import { LookAhead } from "../suffix/look-ahead.js";
import { Neighbours } from "../suffix/neighbours.js";
import type { TextIndex } from "../suffix/text-index.js";
import { NEVER_STOP, type ShouldStop, Stopped } from "../support/stop.js";

/** Sources that every phrase may try, whatever is left of the allowance. */
const FREE_TRIES = 8;
/**
 * Work allowed at the outset and for each symbol parsed, in our own variant and in that of the authors' program.
 * It keeps periodic texts from taking quadratic time.
 */
const ALLOWANCES = {
  own: { opening: 1 << 24, perSymbol: 16 },
  published: { opening: 1 << 29, perSymbol: 128 },
};
const WORK_BETWEEN_POLLS = 1 << 20;

type Variant = keyof typeof ALLOWANCES;

/**
 * LZRR (Nishimoto and Tabei): from left to right, each phrase is the longest copy from either side that closes no cycle.
 * This variant makes a phrase of one symbol explicit, which ties no positions together and so leaves later copies longer.
 * Throws `Stopped` when told to stop.
 */
export function lzrr(index: TextIndex, model: Model, shouldStop: ShouldStop = NEVER_STOP): Scheme {
  const parser = new LzrrParser(index, model, shouldStop, new Int32Array(index.length));
  parser.parseUpTo(index.length);
  return parser.builder.finish();
}

/**
 * LZRR as its authors' program parses: a single symbol is copied too if that closes no cycle, and sources that share
 * equally much are tried by their distance in the suffix array. That program knows only the classic model.
 */
export function publishedLzrr(index: TextIndex, model: Model): Scheme {
  const variant = model === "classic" ? "published" : "own";
  const parser = new LzrrParser(index, model, NEVER_STOP, new Int32Array(index.length), variant);
  parser.parseUpTo(index.length);
  return parser.builder.finish();
}

/** LZRR a stretch at a time, so that a caller can put copies of its own between the stretches. */
export class LzrrParser {
  readonly builder: SchemeBuilder;
  private readonly index: TextIndex;
  private readonly matches: Neighbours;
  private readonly lookAhead: LookAhead;
  private readonly roots: Roots;
  private readonly tail: number;
  private readonly shouldStop: ShouldStop;
  private readonly variant: Variant;
  private nextPoll = 0;

  constructor(index: TextIndex, model: Model, shouldStop: ShouldStop, scratch: Int32Array, variant: Variant = "own") {
    this.builder = new SchemeBuilder(index.text, model);
    this.index = index;
    this.matches = new Neighbours(index);
    this.lookAhead = new LookAhead(index);
    this.roots = new Roots(scratch);
    this.tail = tailOf(model);
    this.shouldStop = shouldStop;
    this.variant = variant;
  }

  /** Says in advance that a position outside the stretches copies from `parent`. */
  link(position: number, parent: number): void {
    this.roots.link(position, parent, 1);
  }

  /** Like `link`, before any stretch is parsed. Returns false, and links nothing, if that would close a cycle. */
  linkUnlessCyclic(position: number, parent: number): boolean {
    const isAcyclic = this.roots.find(parent, 0) !== position;
    if (isAcyclic) this.link(position, parent);
    return isAcyclic;
  }

  /** Adds phrases up to `end`. In the terminated model the last phrase of the text brings the end marker along. */
  parseUpTo(end: number): void {
    const { builder, matches, roots, index, tail, variant } = this;
    const isPublished = variant === "published";
    const { opening, perSymbol } = ALLOWANCES[variant];
    const copyEnd = end === index.length ? end : end - tail;
    roots.end = end;
    while (builder.position < end) {
      const start = builder.position;
      const room = copyEnd - start;
      this.lookAhead.from(start);
      let best = isPublished ? 0 : 1 - tail;
      let bestSource = NO_SOURCE;
      matches.around(index.isa[start]);
      for (let tries = 0; matches.shared > best && room > best; tries++) {
        if (tries >= FREE_TRIES && roots.work > opening + perSymbol * start) break;
        const shared = Math.min(matches.shared, room);
        const source = isPublished ? matches.takeNearer() : matches.take();
        const acyclic = roots.acyclicLength(start, source, shared, best);
        if (acyclic > best) {
          best = acyclic;
          bestSource = source;
        }
        if (roots.work > this.nextPoll) {
          if (this.shouldStop()) throw new Stopped();
          this.nextPoll = roots.work + WORK_BETWEEN_POLLS;
        }
      }
      if (bestSource !== NO_SOURCE) roots.link(start, bestSource, best);
      builder.add(bestSource, best);
    }
  }
}

/** Union-find over the positions: the root of each is the explicit or still unparsed position that it stems from. */
class Roots {
  work = 0;
  /** The stretch that is being parsed ends here. Links from before the phrase on trial, or from here on, are final. */
  end = 0;
  private readonly up: Int32Array;

  constructor(up: Int32Array) {
    this.up = up;
    for (let position = 0; position < up.length; position++) up[position] = position;
  }

  /** How much of the copy closes no cycle; 0 if that is plainly no more than `toBeat`. */
  acyclicLength(start: number, source: number, length: number, toBeat: number): number {
    const { up } = this;
    this.work++;
    if (this.find(source + toBeat, start) === start + toBeat) return 0;
    let linked = 0;
    for (; linked < length; linked++) {
      const root = this.findTentatively(this.find(source + linked, start), start);
      if (root === start + linked) break;
      up[start + linked] = root;
    }
    for (let position = start; position < start + linked; position++) up[position] = position;
    this.work += linked;
    return linked;
  }

  link(start: number, source: number, length: number): void {
    for (let i = 0; i < length; i++) this.up[start + i] = source + i;
  }

  /** Follows only the final links, and halves their paths. */
  find(from: number, start: number): number {
    const { up, end } = this;
    let at = from;
    while ((at < start || at >= end) && up[at] !== at) {
      const next = up[at];
      if (next < start || next >= end) up[at] = up[next];
      at = up[at];
    }
    return at;
  }

  /** Follows the links of the copy on trial, which all lead to roots of `find`. */
  private findTentatively(from: number, start: number): number {
    const { up } = this;
    let at = from;
    while (at >= start && up[at] !== at) {
      up[at] = up[up[at]];
      at = up[at];
    }
    return at;
  }
}
