import { LongMatches } from "../support/long-matches.js";
import type { Chunks } from "./chunks.js";
import { WINDOW } from "./chunks.js";
import type { Copies } from "./copies.js";
import { CopyList } from "./copies.js";

const NO_CHUNK = -1;
/** Chunks with the same hash that are tried as a source, the nearest first. */
const MOST_TRIES = 24;
/** Shorter copies are left to the parse of the kernel. */
export const SHORTEST_COPY = 48;
const GOLDEN = 0x9e3779b1 | 0;

/** The side that all copies come from. */
export type Side = "left" | "right";

/**
 * The longer copies of a text, chosen greedily and without a suffix array. Chunks with equal hashes only suggest
 * a source: every byte is compared. Copies from the right are found by reading the text from its end.
 */
export function findCopies(text: Uint8Array, chunks: Chunks, side: Side): Copies {
  const { capacity, counts, ends, hashes } = chunks;
  const mirrored = side === "right";
  const endOf = (chunk: number): number => (mirrored ? text.length - ends[chunk] + WINDOW : ends[chunk]);
  const table = new ChunkTable();
  const best = new BestCopy(text, mirrored);
  const list = new CopyList();
  const previous = new Int32Array(ends.length);
  for (let blocks = 0; blocks < counts.length; blocks++) {
    const block = mirrored ? counts.length - 1 - blocks : blocks;
    for (let read = 0; read < counts[block]; read++) {
      const chunk = block * capacity + (mirrored ? counts[block] - 1 - read : read);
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
      // In a word every chunk is frequent, and the far sources are found only by way of the near ones.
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
  private readonly text: Uint8Array;
  private readonly mirrored: boolean;
  private readonly matches: LongMatches;

  constructor(text: Uint8Array, mirrored: boolean) {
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

/** The first and the latest chunk of each hash, by open addressing. */
class ChunkTable {
  /** After `enter`: the first chunk with that hash. */
  first = NO_CHUNK;
  /** Three entries a slot: the hash, the first chunk plus one, which is 0 in a free slot, and the latest chunk. */
  private slots = new Int32Array(3 << 12);
  private shift = 32 - 12;
  private used = 0;

  /** Returns the chunk that was the latest before this one. */
  enter(hash: number, chunk: number): number {
    if (6 * this.used > this.slots.length) this.grow();
    const { slots } = this;
    const slot = this.find(hash);
    const isNew = slots[slot + 1] === 0;
    const latest = isNew ? NO_CHUNK : slots[slot + 2];
    if (isNew) {
      slots[slot] = hash;
      slots[slot + 1] = chunk + 1;
      this.used++;
    }
    this.first = slots[slot + 1] - 1;
    slots[slot + 2] = chunk;
    return latest;
  }

  private find(hash: number): number {
    const { slots } = this;
    let slot = 3 * (Math.imul(hash, GOLDEN) >>> this.shift);
    while (slots[slot + 1] !== 0 && slots[slot] !== hash) slot = slot + 3 < slots.length ? slot + 3 : 0;
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.shift--;
    for (let from = 0; from < old.length; from += 3) {
      if (old[from + 1] === 0) continue;
      const slot = this.find(old[from]);
      for (let field = 0; field < 3; field++) this.slots[slot + field] = old[from + field];
    }
  }
}
