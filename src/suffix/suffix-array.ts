import { prefetch } from "../support/prefetch.js";
import { alphabetOf, type Symbols } from "../support/symbols.js";
import { type Relay, scanBlocks } from "./gather.js";
import { type Naming, nameByDictionary } from "./piece-dictionary.js";
import { batch, scanValleys } from "./valleys.js";

/**
 * Induced sorting (SA-IS, by Nong, Zhang and Chan), in linear time and inside the output array.
 *
 * No array of the suffixes' types is kept: an entry stored as ~position tells the scan under way to pass over it.
 */

interface Buckets {
  counts: Int32Array;
  /** The next free slot of each symbol's bucket. */
  slots: Int32Array;
  /** To a second thread, if one helps with the scans. */
  relay: Relay | undefined;
}

/** Fills `sa`, which must hold zeros, with the suffixes of `text` in order. A proper prefix sorts first. All symbols are below `alphabet`. */
export function sortSuffixes(text: Symbols, sa: Int32Array, alphabet: number = alphabetOf(text), relay?: Relay): void {
  sortLevel(text, sa, alphabet, new Int32Array(0), relay);
}

function sortLevel(text: Symbols, sa: Int32Array, alphabet: number, spare: Int32Array, relay: Relay | undefined): void {
  const n = text.length;
  if (n < 2) return;
  const room = spare.length >= 2 * alphabet ? spare : new Int32Array(2 * alphabet);
  const buckets = { counts: room.subarray(0, alphabet).fill(0), slots: room.subarray(alphabet, 2 * alphabet), relay };
  countSymbols(text, buckets.counts);
  const { valleys, names } = nameByDictionary(text, sa) ?? nameByInduction(text, sa, buckets);
  sortValleys(text, sa, valleys, names, buckets);
  induceFalling(text, sa, buckets, -1);
  induceRising(text, sa, buckets, -1);
}

function countSymbols(text: Symbols, counts: Int32Array): void {
  for (let i = 0; i < text.length; i++) counts[text[i]]++;
}

function resetSlots({ counts, slots }: Buckets, toEnds: boolean): Int32Array {
  for (let symbol = 0, sum = 0; symbol < counts.length; symbol++) {
    slots[symbol] = toEnds ? sum + counts[symbol] : sum;
    sum += counts[symbol];
  }
  return slots;
}

function seedValleys(text: Symbols, sa: Int32Array, buckets: Buckets): number {
  const slots = resetSlots(buckets, true);
  let valleys = 0;
  scanValleys(text, (count) => {
    for (let j = 0; j < count; j++) sa[--slots[text[batch[j]]]] = batch[j];
    valleys += count;
  });
  return valleys;
}

/** Entries that are looked ahead at in one go. */
const BLOCK = 1024;

/** `keep` is -1 to keep every suffix, or 0 to erase those that are done, so that only the valleys stay marked. */
function induceFalling(text: Symbols, sa: Int32Array, buckets: Buckets, keep: number): void {
  const n = text.length;
  const slots = resetSlots(buckets, false);
  sa[slots[text[n - 1]]++] = text[n - 2] < text[n - 1] ? ~(n - 1) : n - 1;
  scanBlocks({ text, sa, isRising: 0 }, buckets.relay, (from, to, gathered) =>
    gathered
      ? induceFallingGathered(text, sa, slots, keep, from, to, gathered)
      : induceFallingBlock(text, sa, slots, keep, from, to),
  );
}

function induceFallingBlock(
  text: Symbols,
  sa: Int32Array,
  slots: Int32Array,
  keep: number,
  from: number,
  to: number,
): void {
  for (let rank = from; rank < to; rank++) {
    const entry = sa[rank];
    if (entry > 0) {
      const position = entry - 1;
      const symbol = text[position];
      sa[rank] = ~entry & keep;
      sa[slots[symbol]++] = position > 0 ? position ^ ((text[position - 1] - symbol) >> 31) : 0;
    } else sa[rank] = ~entry;
  }
}

/** An entry that has come since its block was gathered still has to read the text. */
function induceFallingGathered(
  text: Symbols,
  sa: Int32Array,
  slots: Int32Array,
  keep: number,
  from: number,
  to: number,
  gathered: Int32Array,
): void {
  for (let rank = from, at = 0; rank < to; rank++, at += 2) {
    const entry = sa[rank];
    const induced = gathered[at];
    if (entry <= 0) sa[rank] = ~entry;
    else if ((induced ^ (induced >> 31)) === entry - 1) {
      sa[rank] = ~entry & keep;
      sa[slots[gathered[at + 1]]++] = induced;
    } else induceFallingBlock(text, sa, slots, keep, rank, rank + 1);
  }
}

function induceRising(text: Symbols, sa: Int32Array, buckets: Buckets, keep: number): void {
  const slots = resetSlots(buckets, true);
  scanBlocks({ text, sa, isRising: 1 }, buckets.relay, (from, to, gathered) =>
    gathered
      ? induceRisingGathered(text, sa, slots, keep, from, to, gathered)
      : induceRisingBlock(text, sa, slots, keep, from, to),
  );
}

function induceRisingBlock(
  text: Symbols,
  sa: Int32Array,
  slots: Int32Array,
  keep: number,
  from: number,
  to: number,
): void {
  for (let rank = to - 1; rank >= from; rank--) {
    const entry = sa[rank];
    if (entry > 0) {
      const position = entry - 1;
      const symbol = text[position];
      sa[--slots[symbol]] = position > 0 ? position ^ ((symbol - text[position - 1]) >> 31) : ~0;
    } else sa[rank] = entry ^ keep;
  }
}

function induceRisingGathered(
  text: Symbols,
  sa: Int32Array,
  slots: Int32Array,
  keep: number,
  from: number,
  to: number,
  gathered: Int32Array,
): void {
  for (let rank = to - 1, at = 2 * (rank - from); rank >= from; rank--, at -= 2) {
    const entry = sa[rank];
    const induced = gathered[at];
    if (entry <= 0) sa[rank] = entry ^ keep;
    else if ((induced ^ (induced >> 31)) === entry - 1) sa[--slots[gathered[at + 1]]] = induced;
    else induceRisingBlock(text, sa, slots, keep, rank, rank + 1);
  }
}

/** Moves the marked entries to the front. Position 0 is marked too, but is no valley. */
function gatherValleys(sa: Int32Array): void {
  for (let rank = 0, count = 0; rank < sa.length; rank++) {
    const entry = sa[rank];
    sa[count] = ~entry;
    count += (entry + 1) >>> 31;
  }
}

/** Like `nameByDictionary`, for any text. */
function nameByInduction(text: Symbols, sa: Int32Array, buckets: Buckets): Naming {
  const n = text.length;
  const valleys = seedValleys(text, sa, buckets);
  induceFalling(text, sa, buckets, 0);
  induceRising(text, sa, buckets, 0);
  gatherValleys(sa);
  const byHalfPosition = sa.subarray(valleys, valleys + (n >> 1)).fill(0);
  let following = n;
  scanValleys(text, (count) => {
    let next = following;
    for (let j = 0; j < count; next = batch[j++]) byHalfPosition[batch[j] >> 1] = next - batch[j] + 1;
    following = next;
  });
  const names = nameValleys(text, sa.subarray(0, valleys), byHalfPosition);
  packNames(byHalfPosition, sa.subarray(n - valleys));
  return { valleys, names };
}

/** From the names at the end of `sa`, puts the valleys in order at the ends of their buckets, and clears the rest. */
function sortValleys(text: Symbols, sa: Int32Array, valleys: number, names: number, buckets: Buckets): void {
  const n = text.length;
  const order = sa.subarray(0, valleys);
  const reduced = sa.subarray(n - valleys);
  if (names < valleys) sortLevel(reduced, order.fill(0), names, sa.subarray(valleys, n - valleys), buckets.relay);
  else invert(reduced, order);
  const perSymbol = buckets.slots.fill(0);
  let left = valleys;
  scanValleys(text, (count) => {
    for (let j = 0, at = left - 1; j < count; j++) {
      reduced[at - j] = batch[j];
      perSymbol[text[batch[j]]]++;
    }
    left -= count;
  });
  lookUp(order, reduced);
  spreadValleys(sa, buckets.counts, perSymbol, valleys);
}

function invert(permutation: Int32Array, inverse: Int32Array): void {
  for (let at = 0; at < permutation.length; at++) inverse[permutation[at]] = at;
}

/** Replaces the length of each piece (a valley up to the next one) with its rank among the distinct pieces, from 1. */
function nameValleys(text: Symbols, order: Int32Array, byHalfPosition: Int32Array): number {
  const n = text.length;
  let names = 0;
  for (let rank = 0, previous = 0, previousLength = 0; rank < order.length; rank++) {
    if (rank % BLOCK === 0) {
      const to = Math.min(rank + BLOCK, order.length);
      prefetch(text, order, rank, to, 0);
      prefetch(byHalfPosition, order, rank, to, 1);
    }
    const position = order[rank];
    const length = byHalfPosition[position >> 1];
    let matched = 0;
    if (length === previousLength && position + length <= n && previous + length <= n) {
      while (matched < length && text[position + matched] === text[previous + matched]) matched++;
    }
    if (matched < length) {
      names++;
      previous = position;
      previousLength = length;
    }
    byHalfPosition[position >> 1] = names;
  }
  return names;
}

/** The two arrays may overlap: going from right to left, writes never pass the reads. */
function packNames(byHalfPosition: Int32Array, reduced: Int32Array): void {
  for (let from = byHalfPosition.length - 1, to = reduced.length - 1; to >= 0; from--) {
    const name = byHalfPosition[from];
    reduced[to] = name - 1;
    to -= (0 - name) >>> 31;
  }
}

function lookUp(order: Int32Array, positions: Int32Array): void {
  for (let rank = 0; rank < order.length; rank++) order[rank] = positions[order[rank]];
}

function spreadValleys(sa: Int32Array, counts: Int32Array, perSymbol: Int32Array, valleys: number): void {
  for (let symbol = counts.length - 1, from = valleys, to = sa.length; symbol >= 0; symbol--) {
    const start = to - counts[symbol];
    for (let left = perSymbol[symbol]; left > 0; left--) sa[--to] = sa[--from];
    while (to > start) sa[--to] = 0;
  }
}
