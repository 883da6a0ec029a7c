import { lowestBit } from "../support/bits.js";
import { IntList } from "../support/int-list.js";
import { sharedCopy } from "../support/shared-memory.js";
import type { Symbols } from "../support/symbols.js";

/**
 * A text is cut into tokens in as many passes as its *coarseness* says. Each ranks its symbols by a hash, and cuts after every run that ranks below both
 * its neighbours; the tokens are the next pass's symbols. So equal stretches are cut alike but for their ends, whatever
 * the alphabet, and a pass shortens the text about threefold. Checkpoints hold schemes of these tokens, so the cuts must
 * stay as they are.
 */
export const SHRINKING = 3;

/** Where some tokens end in the text, and their hashes. */
export interface Cuts {
  ends: Int32Array;
  hashes: Int32Array;
}

/** A run of one symbol has no valley, and is cut after this many. A power of two. */
const LONGEST_BITS = 5;
/** Symbols that go through all passes together, so that only the last pass's tokens are ever kept. */
const BLOCK = 1 << 13;
/** The cuts of a part fall in step with the text's within this many tokens, except inside a longer run. */
const LEAD_TOKENS = 16;
const SHORTEST_PART = 1 << 22;
const LEADS_PER_PART = 32;

function partLength(coarseness: number): number {
  return Math.max(SHORTEST_PART, LEADS_PER_PART * LEAD_TOKENS * SHRINKING ** coarseness);
}

/** Each part of the text is cut by itself, so that any number of threads give the same tokens. */
export function partCount(textLength: number, coarseness: number): number {
  return Math.ceil(textLength / partLength(coarseness));
}

/** The tokens that end in one part of the text. `ranks` are those of its symbols. */
export function cutPart(text: Symbols, ranks: Int32Array, coarseness: number, part: number): Cuts {
  const lead = LEAD_TOKENS * SHRINKING ** coarseness;
  const from = part * partLength(coarseness);
  const to = Math.min(text.length, from + partLength(coarseness));
  const [first, last] = [Math.max(0, from - lead), Math.min(text.length, to + lead)];
  const cutters = Array.from({ length: coarseness }, (_, pass) => new Cutter(pass + 1));
  const block = new Block();
  const [ends, hashes] = [new IntList(), new IntList()];
  for (let at = first; at < last; at += BLOCK) {
    block.fill(text, ranks, at, Math.min(last, at + BLOCK));
    const tokens = cutters.reduce((symbols, cutter) => cutter.cut(symbols, at + BLOCK >= text.length), block);
    for (let token = 0; token < tokens.count; token++) {
      const end = tokens.starts[token + 1];
      if (end <= from || end > to) continue;
      ends.push(end);
      hashes.push(tokens.hashes[token]);
    }
  }
  return { ends: sharedCopy(ends.view()), hashes: sharedCopy(hashes.view()) };
}

/** Some symbols in a row. Symbol i is the text from `starts[i]` to `starts[i + 1]`. */
class Block {
  count = 0;
  readonly starts = new Int32Array(BLOCK + 2);
  readonly hashes = new Int32Array(BLOCK + 1);

  fill(text: Symbols, ranks: Int32Array, from: number, to: number): void {
    const { starts, hashes } = this;
    this.count = to - from;
    for (let at = from; at < to; at++) hashes[at - from] = ranks[text[at]];
    for (let at = 0; at <= to - from; at++) starts[at] = from + at;
  }
}

/** One pass, which carries its open token over from block to block. */
class Cutter {
  private readonly salt: number;
  private readonly tokens = new Block();
  /** A bit for each symbol of a block, set if there is a cut before it. */
  private readonly marks = new Int32Array((BLOCK >> 5) + 1);
  /** The open token's symbols and hash, its last symbol's rank, and 1 if that one's run ranks below the run before. */
  private length = 0;
  private hash = 0;
  private rank = 0;
  private hasFallen = 0;

  constructor(pass: number) {
    this.salt = Math.imul(pass, 0x632be5ab);
  }

  /** The tokens that these symbols complete. They hold until the next call. */
  cut(symbols: Block, isEnd: boolean): Block {
    const { tokens, marks } = this;
    const { starts, hashes } = tokens;
    let count = 0;
    this.mark(symbols);
    starts[0] = starts[tokens.count];
    for (let word = 0; word << 5 < symbols.count; word++) {
      for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
        const at = (word << 5) + lowestBit(bits);
        hashes[count++] = symbols.hashes[at];
        starts[count] = symbols.starts[at];
      }
    }
    if (isEnd) {
      hashes[count++] = this.hash;
      starts[count] = symbols.starts[symbols.count];
    }
    tokens.count = count;
    return tokens;
  }

  /**
   * Marks the cuts, and replaces each hash with that of the open token before it. No branch depends on the text.
   */
  private mark({ hashes, count }: Block): void {
    const { salt, marks } = this;
    let length = this.length | 0;
    let hash = this.hash | 0;
    let rank = this.rank | 0;
    let hasFallen = this.hasFallen | 0;
    for (let from = 0; from < count; from += 32) {
      let bits = 0;
      for (let at = from, to = Math.min(count, from + 32); at < to; at++) {
        const mixed = Math.imul(hashes[at] ^ salt, 0x85ebca6b);
        const next = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> 2;
        const rises = (rank - next) >>> 31;
        const isCut = (hasFallen & rises) | (length >>> LONGEST_BITS);
        const kept = isCut - 1;
        bits |= isCut << at;
        hashes[at] = hash;
        hash = (Math.imul(hash & kept, 0x01000193) + next) | 0;
        length = ((length & kept) + 1) | 0;
        hasFallen = ((next - rank) >>> 31) | (hasFallen & ~rises);
        rank = next;
      }
      marks[from >> 5] = bits;
    }
    this.length = length;
    this.hash = hash;
    this.rank = rank;
    this.hasFallen = hasFallen;
  }
}
