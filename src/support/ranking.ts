import { requireMemory } from "./memory.js";
import { type Symbols, sharedSymbols, symbolBytes } from "./symbols.js";

/** Values are taken in blocks of this many, each in the narrowest array for the values so far. */
const BLOCK = 2 ** 16;
/** For each slot of the table: itself, and the arrays that sort its value at the end. */
const SLOT_BYTES = 16;

/** Turns 32-bit values into their ranks among the distinct ones. It never holds the values of the whole text. */
export class Ranking {
  length = 0;
  private distinct = 0;
  /** By open addressing: a value, and one more than the number of distinct values that came before it. */
  private table = new Int32Array(2 << 4);
  /** The text so far, with each value numbered by its first occurrence. */
  private readonly blocks: Symbols[] = [];
  /** It grows, since a text may be a short line among many. */
  private block = new Int32Array(2 ** 4);
  private filled = 0;

  add(value: number): void {
    const slot = this.slotOf(value | 0);
    const number = this.table[slot + 1] || this.enter(slot, value);
    this.block[this.filled++] = number - 1;
    this.length++;
    if (this.filled === this.block.length) this.makeRoom();
  }

  /** The ranks, in shared memory, and the value of each rank. */
  finish(): { symbols: Symbols; alphabet: number; values: Uint32Array } {
    this.closeBlock();
    const { table, distinct } = this;
    requireMemory("numbering the symbols", symbolBytes(distinct) * this.length + 8 * distinct);
    const values = new Uint32Array(new SharedArrayBuffer(4 * distinct));
    for (let slot = 0; slot < table.length; slot += 2)
      if (table[slot + 1] > 0) values[table[slot + 1] - 1] = table[slot];
    values.sort();
    const ranks = new Int32Array(distinct);
    for (let rank = 0; rank < distinct; rank++) ranks[table[this.slotOf(values[rank] | 0) + 1] - 1] = rank;
    const symbols = sharedSymbols(this.length, distinct);
    for (const [at, block] of this.blocks.splice(0).entries()) {
      for (let i = 0; i < block.length; i++) symbols[at * BLOCK + i] = ranks[block[i]];
    }
    return { symbols, alphabet: Math.max(1, distinct), values };
  }

  private slotOf(value: number): number {
    const { table } = this;
    const mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    let slot = 2 * (Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> (Math.clz32(table.length) + 2));
    while (table[slot + 1] > 0 && table[slot] !== value) slot = (slot + 2) & (table.length - 1);
    return slot;
  }

  private enter(slot: number, value: number): number {
    this.table[slot] = value;
    this.table[slot + 1] = ++this.distinct;
    if (4 * this.distinct > this.table.length) this.grow();
    return this.distinct;
  }

  private grow(): void {
    const old = this.table;
    requireMemory("numbering the symbols", SLOT_BYTES * old.length);
    this.table = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const slot = this.slotOf(old[from]);
      this.table[slot] = old[from];
      this.table[slot + 1] = old[from + 1];
    }
  }

  private makeRoom(): void {
    if (this.filled === BLOCK) this.closeBlock();
    else {
      const old = this.block;
      this.block = new Int32Array(4 * old.length);
      this.block.set(old);
    }
  }

  private closeBlock(): void {
    const width = symbolBytes(this.distinct);
    // The ranks take as much again at the end, so a text that is too long is refused while it is read.
    if (this.blocks.length % 16 === 15) requireMemory("reading the symbols", width * (this.length + 16 * BLOCK));
    const filled = this.block.subarray(0, this.filled);
    this.blocks.push(width === 1 ? new Uint8Array(filled) : width === 2 ? new Uint16Array(filled) : filled.slice());
    this.filled = 0;
  }
}
