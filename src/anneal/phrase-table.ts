import { Images } from "../kernel/images.js";
import { type Model, NO_SOURCE, type Scheme, schemeOf, tailOf } from "../scheme/scheme.js";
import { IntList } from "../support/int-list.js";
import type { Symbols } from "../support/symbols.js";
import { BitTree } from "./bit-tree.js";
import type { Prices } from "./prices.js";

/** The offset of a phrase without a source: an explicit symbol, or a phrase that a move has yet to link. */
export const UNLINKED = 0;

interface TableMemory {
  boundaries: BitTree;
  offsets: Int32Array;
}

export function offsetSlots(end: number): number {
  return (end >> 1) + 1;
}

/**
 * A chain's scheme: its boundaries and, for each copy, the offset from the phrase to its source.
 * A phrase of one position is always explicit, so copies start two or more apart and share a slot for two positions.
 */
export class PhraseTable {
  readonly model: Model;
  /** The explicit symbols that end every phrase: 1 in the terminated model, 0 in the classic one. */
  readonly tail: number;
  /** The last boundary: the length of the text, with the end marker if there is one. */
  readonly end: number;
  readonly boundaries: BitTree;
  /** Two numbers for each change, enough to undo it: a slot and its old offset, or ~boundary and 0 for a toggle. */
  readonly journal = new IntList();
  readonly prices: Prices | undefined;
  /** On a kernel, the sources that lie past its end. */
  readonly images: Images;
  size: number;
  /** What a search minimises: the size or, with prices, the bits. */
  cost: number;
  readonly offsets: Int32Array;
  /** Whether other threads change it too. */
  readonly isShared: boolean;

  /** `shared` is the memory of a table that holds the scheme already, or is going to. */
  constructor(scheme: Scheme, prices?: Prices, images: Images = Images.none(scheme.length), shared?: TableMemory) {
    const { starts, size } = scheme;
    this.model = scheme.model;
    this.tail = tailOf(scheme.model);
    this.end = starts[size];
    this.prices = prices;
    this.images = images;
    this.size = size;
    this.cost = prices?.ofPhrases(scheme) ?? size;
    this.boundaries = shared?.boundaries ?? new BitTree(this.end);
    this.offsets = shared?.offsets ?? new Int32Array(offsetSlots(this.end));
    this.isShared = shared !== undefined;
    if (!this.isShared) this.enter(scheme, 0, size);
  }

  /** Fills the empty table with the phrases [first, last). */
  enter({ starts, sources }: Scheme, first: number, last: number): void {
    for (let phrase = first; phrase < last; phrase++) {
      const start = starts[phrase];
      if (phrase > 0) this.boundaries.toggle(start);
      if (starts[phrase + 1] - start > 1) this.offsets[start >> 1] = sources[phrase] - start;
    }
  }

  offsetOf(start: number, end: number): number {
    return end - start > 1 ? this.offsets[start >> 1] : UNLINKED;
  }

  /** Whether a boundary here would leave the symbol of a kernel's interior as a phrase's explicit one, which it cannot be. */
  isForbidden(boundary: number): boolean {
    return this.tail === 1 && this.images.count > 0 && this.images.isInterior(boundary - 1);
  }

  /** Whether the changes from journal entry `mark` on have left such a boundary. */
  hasForbiddenSince(mark: number): boolean {
    if (this.tail === 0 || this.images.count === 0) return false;
    for (let entry = mark; entry < this.journal.length; entry += 2) {
      const position = ~this.journal.items[entry];
      if (position > 0 && this.boundaries.has(position) && this.isForbidden(position)) return true;
    }
    return false;
  }

  /** For a phrase of two or more positions. */
  setOffset(start: number, offset: number): void {
    const slot = start >> 1;
    if (this.offsets[slot] === offset) return;
    this.journal.push(slot);
    this.journal.push(this.offsets[slot]);
    this.store(slot, offset);
  }

  toggleBoundary(position: number): void {
    this.journal.push(~position);
    this.journal.push(0);
    this.flip(position);
  }

  /** Undoes the changes made since the journal had `mark` entries. */
  rollBack(mark: number): void {
    for (let entry = this.journal.length - 2; entry >= mark; entry -= 2) this.swap(entry);
    this.journal.length = mark;
  }

  /** The scheme as it was when the journal had `mark` entries; by default, as it is. */
  toScheme(text: Symbols, mark = this.journal.length): Scheme {
    for (let entry = this.journal.length - 2; entry >= mark; entry -= 2) this.swap(entry);
    const starts = new Int32Array(this.size + 1);
    const sources = new Int32Array(this.size);
    for (let phrase = 0, start = 0; phrase < sources.length; phrase++) {
      const end = this.boundaries.after(start);
      const offset = this.offsetOf(start, end);
      sources[phrase] = offset === UNLINKED ? NO_SOURCE : start + offset;
      starts[phrase + 1] = end;
      start = end;
    }
    for (let entry = mark; entry < this.journal.length; entry += 2) this.swap(entry);
    return schemeOf(text, this.model, starts, sources);
  }

  /** Exchanges a journal entry with the table, so that doing it again redoes the change. */
  private swap(entry: number): void {
    const { items } = this.journal;
    const key = items[entry];
    if (key < 0) this.flip(~key);
    else {
      const offset = this.offsets[key];
      this.store(key, items[entry + 1]);
      items[entry + 1] = offset;
    }
  }

  private store(slot: number, offset: number): void {
    if (this.prices === undefined) {
      this.offsets[slot] = offset;
      return;
    }
    const end = Math.min(2 * slot + 2, this.end);
    this.cost -= this.costOver(2 * slot, end);
    this.offsets[slot] = offset;
    this.cost += this.costOver(2 * slot, end);
  }

  private flip(position: number): void {
    const change = this.boundaries.has(position) ? -1 : 1;
    const before = this.prices === undefined ? 0 : this.costOver(position - 1, position + 1);
    this.size += change;
    this.boundaries.toggle(position);
    this.cost += this.prices === undefined ? change : this.costOver(position - 1, position + 1) - before;
  }

  /** The cost of the phrases that overlap [from, to). */
  costOver(from: number, to: number): number {
    let cost = 0;
    for (let start = this.boundaries.atOrBefore(from), end = 0; start < to; start = end) {
      end = this.boundaries.after(start);
      cost += this.prices?.of(end - start, this.offsets[start >> 1]) ?? 1;
    }
    return cost;
  }
}
