import { IntList } from "../../support/int-list.js";
import { LongMatches } from "../../support/long-matches.js";
import { transientIntegers } from "../../support/shared-memory.js";
import type { Symbols } from "../../support/symbols.js";

/**
 * Prefix-free parsing (Boucher, Gagie, Kuhnle, Langmead, Manzini and Mun). A *trigger* is a window whose hash says so,
 * and a *piece* is the text from one trigger to the end of the next. No suffix of a piece that is longer than a window is
 * a proper prefix of another, so those suffixes decide the order of the text's, up to ties.
 */
export const WINDOW = 8;
/** A symbol leaves the hash after WINDOW shifts by this. */
const SHIFT = 32 / WINDOW;
/** About one window in 2 to the power of this is a trigger. */
const TRIGGER_BITS = 5;
const GOLDEN = 0x9e3779b1 | 0;
const MOST_PROBES = 128;

export interface Pieces {
  /** Piece i is the text from `starts[i]` to `starts[i + 1] + WINDOW`. The last one ends with the text, and equals no other. */
  starts: Int32Array;
  /** For each piece, which of the distinct ones it is; and for each of those, its first occurrence. */
  kinds: Int32Array;
  firsts: Int32Array;
}

/** Undefined as soon as the distinct pieces have more than `most` symbols, or the pieces are more than a quarter of that. */
export function cutIntoPieces(text: Symbols, most: number): Pieces | undefined {
  const [starts, kinds, firsts, hashes] = Array.from({ length: 4 }, () => new IntList());
  const matches = new LongMatches(text);
  const slots = transientIntegers(2 ** Math.ceil(Math.log2(2 + most / 8)));
  let room = most;
  const kindOf = (piece: number, hash: number): number => {
    const [start, length] = [starts.items[piece], starts.items[piece + 1] - starts.items[piece] + WINDOW];
    let slot = (hash >>> 1) & (slots.length - 1);
    for (let probes = 0; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const kind = slots[slot] - 1;
      if (++probes > MOST_PROBES) room = -1;
      if (room < 0) return kind;
      if (hashes.items[kind] !== hash) continue;
      if (matches.forwards(start, starts.items[firsts.items[kind]], length) === length) return kind;
    }
    room -= length;
    firsts.push(piece);
    hashes.push(hash);
    slots[slot] = firsts.length;
    return firsts.length - 1;
  };
  const scan = { hash: 0, window: 0 };
  starts.push(0);
  for (let end = 0; ; ) {
    const limit = Math.min(text.length - 1, end + room + 1);
    end = nextTrigger(text, end, limit, scan);
    if (end >= limit) break;
    starts.push(++end - WINDOW);
    kinds.push(kindOf(kinds.length, scan.hash));
    if (room < 0 || 4 * kinds.length > most) return undefined;
  }
  if (text.length - starts.items[starts.length - 1] > room) return undefined;
  firsts.push(kinds.length);
  kinds.push(firsts.length - 1);
  starts.push(text.length);
  return { starts: starts.view(), kinds: kinds.view(), firsts: firsts.view() };
}

/** Where the next trigger has its last symbol, or `limit`. It leaves the hash of that window, and one of the piece. */
function nextTrigger(text: Symbols, from: number, limit: number, scan: { hash: number; window: number }): number {
  let { window } = scan;
  let hash = window;
  let at = from;
  for (; at < limit; at++) {
    window = ((window << SHIFT) + Math.imul(text[at] + 1, GOLDEN)) | 0;
    const mixed = Math.imul(window, GOLDEN);
    hash = (((hash << 5) | (hash >>> 27)) + mixed) | 0;
    // A run would be triggers all the way.
    if (mixed >>> (32 - TRIGGER_BITS) === 0 && at >= WINDOW && text[at] !== text[at - 1]) break;
  }
  scan.window = window;
  scan.hash = hash;
  return at;
}
