import { Random } from "../support/random.js";
import { sharedCopy, transientIntegers } from "../support/shared-memory.js";
import { ranksOf, type Symbols } from "../support/symbols.js";

/**
 * A text is cut into chunks wherever a rolling hash of the last 32 symbols says so, which cuts equal stretches alike.
 * Each block of the text is cut by itself, so that any number of threads give the same chunks.
 */
export interface Chunks {
  /** The mean length of a chunk, as a power of two. */
  lengthBits: number;
  /** Block b has `counts[b]` chunks, from entry `b * capacity` on. */
  capacity: number;
  counts: Int32Array;
  /** Where each chunk ends, and the hash of the WINDOW symbols before that. */
  ends: Int32Array;
  hashes: Int32Array;
  /** By symbol. */
  symbolHashes: Int32Array;
}

export const WINDOW = 32;
const BLOCK = 1 << 20;
/** Longer texts get longer chunks, so that there are never more than about this many. */
const MOST_CHUNKS = 1 << 23;
const LEAST_LENGTH_BITS = 5;
/** A chunk is at least an eighth of the mean length and at most 8 times it, so that runs of one letter are cut too. */
const SPREAD_BITS = 3;

/** `ranks` are those of the text's symbols. */
export function allocateChunks(textLength: number, ranks: Int32Array): Chunks {
  const random = new Random(0);
  const byRank = Int32Array.from(ranks, () => (random.bits() << 15) ^ random.bits());
  const lengthBits = Math.max(LEAST_LENGTH_BITS, Math.ceil(Math.log2(textLength / MOST_CHUNKS)));
  const blocks = Math.ceil(textLength / BLOCK);
  const capacity = (Math.min(BLOCK, textLength) >> (lengthBits - SPREAD_BITS)) + 1;
  return {
    lengthBits,
    capacity,
    counts: transientIntegers(blocks),
    ends: transientIntegers(blocks * capacity),
    hashes: transientIntegers(blocks * capacity),
    symbolHashes: sharedCopy(ranks.map((rank) => byRank[rank])),
  };
}

export function cutBlock(
  text: Symbols,
  { lengthBits, capacity, counts, ends, hashes, symbolHashes }: Chunks,
  block: number,
): void {
  const from = block * BLOCK;
  const to = Math.min(from + BLOCK, text.length);
  const shortest = 1 << (lengthBits - SPREAD_BITS);
  const longest = 1 << (lengthBits + SPREAD_BITS);
  const shift = 32 - lengthBits;
  let chunk = block * capacity;
  let hash = 0;
  for (let at = Math.max(0, from - WINDOW); at < from; at++) hash = ((hash << 1) + symbolHashes[text[at]]) | 0;
  for (let at = from, start = from; at < to; ) {
    const limit = Math.min(to, start + longest);
    do hash = ((hash << 1) + symbolHashes[text[at++]]) | 0;
    while (hash >>> shift !== 0 && at < limit);
    if (at - start < shortest) continue;
    ends[chunk] = at;
    hashes[chunk++] = hash;
    start = at;
  }
  counts[block] = chunk - block * capacity;
}

/** All blocks, on this thread. */
export function chunksOf(text: Symbols): Chunks {
  const chunks = allocateChunks(text.length, ranksOf(text));
  for (let block = 0; block < chunks.counts.length; block++) cutBlock(text, chunks, block);
  return chunks;
}
