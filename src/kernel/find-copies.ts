import type { Copies } from "../scheme/copies.js";
import { CopyList } from "../scheme/copies.js";
import { LongMatches } from "../support/long-matches.js";
import { transientIntegers } from "../support/shared-memory.js";
import type { Symbols } from "../support/symbols.js";
import { ChunkTable, NO_CHUNK, PREFETCHED } from "./chunk-table.js";
import type { Chunks } from "./chunks.js";
import { WINDOW } from "./chunks.js";

/** Chunks with the same hash that are tried as a source, the nearest first. */
const MOST_TRIES = 24;
/** Shorter copies are left to the parse of the kernel. */
export const SHORTEST_COPY = 48;

/** The side that all copies come from. */
export type Side = "left" | "right";

/**
 * The longer copies of a text, chosen greedily and without a suffix array. Chunks with equal hashes only suggest
 * a source: every byte is compared. Copies from the right are found by reading the text from its end.
 */
export function findCopies(text: Symbols, chunks: Chunks, side: Side): Copies {
  const { capacity, counts, ends, hashes } = chunks;
  const mirrored = side === "right";
  const endOf = (chunk: number): number => (mirrored ? text.length - ends[chunk] + WINDOW : ends[chunk]);
  const table = new ChunkTable();
  const best = new BestCopy(text, mirrored);
  const list = new CopyList();
  const previous = transientIntegers(ends.length);
  for (let blocks = 0; blocks < counts.length; blocks++) {
    const block = mirrored ? counts.length - 1 - blocks : blocks;
    for (let read = 0; read < counts[block]; read++) {
      const chunk = block * capacity + (mirrored ? counts[block] - 1 - read : read);
      if (read % PREFETCHED === 0) {
        const count = Math.min(PREFETCHED, counts[block] - read);
        const from = mirrored ? chunk + 1 - count : chunk;
        table.prefetch(hashes, from, from + count);
      }
      if (ends[chunk] < WINDOW) continue;
      previous[chunk] = table.enter(hashes[chunk], chunk);
      const at = endOf(chunk);
      if (at - WINDOW < best.covered) continue;
      best.turnTo(at);
      if (previous[chunk] !== NO_CHUNK) best.consider(endOf(table.first) - at);
      for (let other = previous[chunk], tries = 0; other !== NO_CHUNK && tries < MOST_TRIES; tries++) {
        best.consider(endOf(other) - at);
        other = previous[other];
      }
      if (best.end - best.start < SHORTEST_COPY) continue;
      // In a sparse text every chunk is frequent, and the far sources are found only by way of the near ones.
      for (let offset = best.offset, hops = 0, further = 1; further !== 0 && hops < MOST_TRIES; hops++) {
        further = list.offsetAt(at + offset);
        offset += further;
        best.consider(offset);
      }
      list.add(best.start, best.end, best.offset);
      best.take();
    }
  }
  return mirrored ? mirror(list.finish(), text.length) : list.finish();
}

function mirror({ starts, ends, offsets }: Copies, length: number): Copies {
  const list = new CopyList();
  for (let copy = starts.length - 1; copy >= 0; copy--)
    list.add(length - ends[copy], length - starts[copy], -offsets[copy]);
  return list.finish();
}

/**
 * The best copy through one position: the one that reaches farthest back into the uncovered text, then farthest on.
 * If it is mirrored, positions count from the end of the text.
 */
class BestCopy {
  /** The end of the last copy that was taken. */
  covered = 0;
  start = 0;
  end = 0;
  offset = 0;
  private at = 0;
  private lastOffset = 0;
  private readonly text: Symbols;
  private readonly mirrored: boolean;
  private readonly matches: LongMatches;

  constructor(text: Symbols, mirrored: boolean) {
    this.text = text;
    this.mirrored = mirrored;
    this.matches = new LongMatches(text);
  }

  /** After a changed letter a copy mostly goes on at the same offset, so that is tried first. */
  turnTo(at: number): void {
    this.at = at;
    this.start = at;
    this.end = at;
    if (this.lastOffset !== 0) this.consider(this.lastOffset);
  }

  consider(offset: number): void {
    const { at, start, end, covered } = this;
    const { length } = this.text;
    const mayGoBack = start > covered && start + offset > 0 && this.agreesAt(start - 1, offset);
    if (!mayGoBack && (end === length || !this.agreesAt(end, offset))) return;
    const from = at - this.matchFrom(at, offset, false, at - covered);
    if (from > start || at - from < WINDOW / 2) return;
    const to = at + this.matchFrom(at, offset, true, length);
    if (from === start && to <= end) return;
    this.start = from;
    this.end = to;
    this.offset = offset;
  }

  take(): void {
    this.covered = this.end;
    this.lastOffset = this.offset;
  }

  private agreesAt(position: number, offset: number): boolean {
    const { text } = this;
    const last = text.length - 1;
    return this.mirrored
      ? text[last - position] === text[last - position - offset]
      : text[position] === text[position + offset];
  }

  private matchFrom(position: number, offset: number, onwards: boolean, most: number): number {
    const { matches, mirrored } = this;
    const a = mirrored ? this.text.length - position : position;
    const b = mirrored ? a - offset : a + offset;
    return onwards === mirrored ? matches.backwards(a, b, most) : matches.forwards(a, b, most);
  }
}
