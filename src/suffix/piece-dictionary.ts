import { IntList } from "../support/int-list.js";
import type { Symbols } from "../support/symbols.js";
import { batch, scanValleys } from "./valleys.js";

/** The end of the suffix array holds a name for each valley: the rank of its piece among the distinct ones. */
export interface Naming {
  valleys: number;
  names: number;
}

/** The distinct pieces may add up to this share of the text, which keeps the cost of sorting them linear. */
const MOST_SHARE = 1 / 16;
const MOST_PROBES = 128;
const GOLDEN = 0x9e3779b1 | 0;

/**
 * Names the pieces in one pass over the text, where induced sorting takes three passes of cache misses.
 * That pays while few pieces are distinct, as in repetitive texts; otherwise it leaves `sa` zeroed and returns undefined.
 */
export function nameByDictionary(text: Symbols, sa: Int32Array): Naming | undefined {
  const n = text.length;
  const dictionary = new Dictionary(text);
  let valleys = 0;
  let following = n;
  scanValleys(text, (count) => {
    let next = following;
    for (let j = 0, at = n - 1 - valleys; j < count; next = batch[j++])
      sa[at - j] = dictionary.idOf(batch[j], next + 1);
    following = next;
    valleys += count;
    return dictionary.room < 0;
  });
  const reduced = sa.subarray(n - valleys);
  if (dictionary.room < 0) {
    reduced.fill(0);
    return undefined;
  }
  const ranks = dictionary.ranks();
  rename(reduced, ranks);
  return { valleys, names: ranks.length };
}

function rename(ids: Int32Array, ranks: Int32Array): void {
  for (let at = 0; at < ids.length; at++) ids[at] = ranks[ids[at]];
}

class Dictionary {
  /** Symbols that further distinct pieces may have. Below 0 the ids mean nothing. */
  room: number;
  private readonly text: Symbols;
  /** Start, length and hash of each distinct piece. The first is the one that runs past the end of the text. */
  private readonly pieces = new IntList();
  /** Open addressing; 0 is a free slot, since the first piece equals no other and is not entered. */
  private slots = new Int32Array(1 << 10);
  private shift = 32 - 10;

  constructor(text: Symbols) {
    this.text = text;
    this.room = Math.floor(text.length * MOST_SHARE);
  }

  idOf(start: number, end: number): number {
    const { text, slots } = this;
    const { items } = this.pieces;
    if (end > text.length) return this.add(start, text.length - start, 0);
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(((hash << 13) | (hash >>> 19)) + text[at] + 1, GOLDEN);
    let slot = hash >>> this.shift;
    for (let probes = 0; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const entry = 3 * slots[slot];
      if (items[entry + 2] === hash && items[entry + 1] === end - start) {
        let at = start;
        for (const distance = items[entry] - start; at < end && text[at] === text[at + distance]; ) at++;
        if (at === end) return slots[slot];
        this.room -= at - start;
      }
      if (++probes > MOST_PROBES) this.room = -1;
      if (this.room < 0) return 0;
    }
    this.room -= end - start;
    const id = this.add(start, end - start, hash);
    slots[slot] = id;
    if (4 * id > slots.length) this.grow();
    return id;
  }

  /** Where one piece is a prefix of another, the longer is smaller, for it falls where the shorter one rises. */
  ranks(): Int32Array {
    const { text } = this;
    const { items, length } = this.pieces;
    const compare = (a: number, b: number): number => {
      for (let i = 0, most = Math.min(items[3 * a + 1], items[3 * b + 1]); i < most; i++) {
        const difference = text[items[3 * a] + i] - text[items[3 * b] + i];
        if (difference !== 0) return difference;
      }
      return a === 0 || b === 0 ? a - b : items[3 * b + 1] - items[3 * a + 1];
    };
    const order = Array.from({ length: length / 3 }, (_, id) => id).sort(compare);
    const ranks = new Int32Array(order.length);
    for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
    return ranks;
  }

  private add(start: number, length: number, hash: number): number {
    const { pieces } = this;
    pieces.push(start);
    pieces.push(length);
    pieces.push(hash);
    return pieces.length / 3 - 1;
  }

  private grow(): void {
    const slots = new Int32Array(2 * this.slots.length);
    this.shift--;
    for (let id = 1; 3 * id < this.pieces.length; id++) {
      let slot = this.pieces.items[3 * id + 2] >>> this.shift;
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = id;
    }
    this.slots = slots;
  }
}
