import { LongMatches } from "../support/long-matches.js";
import type { Symbols } from "../support/symbols.js";

const GOLDEN = 0x9e3779b1 | 0;
/** A slot has the token's hash, its number plus one, which is 0 in a free slot, and where it first occurs. */
const SLOT = 4;

/**
 * Replaces the tokens' hashes with numbers, in the order of their first occurrence, and returns how many there are.
 * A hash only suggests a number: the bytes are compared.
 */
export function nameTokens(text: Symbols, starts: Int32Array, symbols: Int32Array): number {
  const matches = new LongMatches(text);
  let slots: Int32Array = new Int32Array(SLOT << 8);
  let names = 0;
  for (let token = 0; token < symbols.length; token++) {
    const hash = symbols[token];
    const start = starts[token];
    const length = starts[token + 1] - start;
    let slot = homeOf(hash, slots);
    for (; slots[slot + 1] !== 0; slot = (slot + SLOT) & (slots.length - 1)) {
      const isAlike = slots[slot] === hash && slots[slot + 3] === length;
      if (isAlike && matches.forwards(start, slots[slot + 2], length) === length) break;
    }
    if (slots[slot + 1] === 0) {
      slots[slot] = hash;
      slots[slot + 1] = ++names;
      slots[slot + 2] = start;
      slots[slot + 3] = length;
    }
    symbols[token] = slots[slot + 1] - 1;
    if (2 * SLOT * names > slots.length) slots = doubled(slots);
  }
  return names;
}

function homeOf(hash: number, slots: Int32Array): number {
  return (Math.imul(hash, GOLDEN) >>> (Math.clz32(slots.length) + 1)) & -SLOT;
}

function doubled(old: Int32Array): Int32Array {
  const slots = new Int32Array(2 * old.length);
  for (let from = 0; from < old.length; from += SLOT) {
    if (old[from + 1] === 0) continue;
    let slot = homeOf(old[from], slots);
    while (slots[slot + 1] !== 0) slot = (slot + SLOT) & (slots.length - 1);
    for (let field = 0; field < SLOT; field++) slots[slot + field] = old[from + field];
  }
  return slots;
}
