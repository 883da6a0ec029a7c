import { lowestBit } from "../support/bits.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import { NO_CYCLE, peel, type Visit } from "./peel.js";
import { copyLength, explicitPosition, phraseAt, type Scheme, tailOf } from "./scheme.js";

export { NO_CYCLE, type Visit };

const MAX_WIDTH = 32;

/** Schemes whose phrases are shorter than this on average are peeled. */
const SHORT_PHRASE = 5;

/**
 * Visits every copied position after a position that it stems from, in linear time.
 * Returns a position on a cycle, or NO_CYCLE. The scheme's ranges must have been checked.
 */
export function resolveCopies(scheme: Scheme, visit?: Visit): number {
  return isPeeled(scheme) ? peel(scheme, visit) : followBundles(scheme, visit);
}

export function isPeeled({ length, size }: Pick<Scheme, "length" | "size">): boolean {
  return length < SHORT_PHRASE * size;
}

/**
 * Follows each position until it reaches one that is done, and marks its way as done. Neighbours mostly take the same
 * way, so up to 32 of them are followed at once.
 */
function followBundles(scheme: Scheme, visit?: Visit): number {
  const { starts, sources, length } = scheme;
  const done = explicitPositions(scheme);
  const tail = tailOf(scheme.model);
  const phrases = new SortedLookup(starts, length + 1);
  for (let first = 0; first < length; ) {
    const ahead = wordAt(done, first);
    if (ahead & 1) {
      first += runOfZeros(~ahead);
      continue;
    }
    // Most of a long copy has a source that is done already, and needs no walk.
    const own = phrases.lastUpTo(first);
    const direct = visitDoneSources(done, first, starts[own + 1] - tail, sources[own] - starts[own], visit);
    if (direct > first) {
      first = direct;
      continue;
    }
    let width = MAX_WIDTH;
    let hops = 0;
    let known = first;
    let word = ahead;
    // Brent's test: on a cycle, the walk comes back to a landmark that moves ever more rarely.
    for (let landmark = first; (word & 1) === 0; word = wordAt(done, known)) {
      const phrase = phrases.lastUpTo(known);
      width = Math.min(width, runOfZeros(word), starts[phrase + 1] - tail - known);
      known += sources[phrase] - starts[phrase];
      if (known === landmark) return known;
      hops++;
      if ((hops & (hops - 1)) === 0) landmark = known;
    }
    width = Math.min(width, runOfZeros(~word));
    for (let position = first; hops > 0; hops--) {
      markRun(done, position, width);
      visit?.(position, known, hops, width);
      const phrase = phrases.lastUpTo(position);
      position += sources[phrase] - starts[phrase];
    }
  }
  return NO_CYCLE;
}

/** Marks whole words of [from, to) for as long as their sources are done, and returns where it stopped. */
function visitDoneSources(done: Int32Array, from: number, to: number, offset: number, visit?: Visit): number {
  let at = from;
  for (; at + MAX_WIDTH <= to && wordAt(done, at + offset) === -1 && wordAt(done, at) === 0; at += MAX_WIDTH) {
    markRun(done, at, MAX_WIDTH);
    visit?.(at, at + offset, 1, MAX_WIDTH);
  }
  return at;
}

/** The position that `position` copies from, or -1 for an explicit symbol. */
export function parentOf(scheme: Scheme, position: number): number {
  const phrase = phraseAt(scheme, position);
  const within = position - scheme.starts[phrase];
  return within < copyLength(scheme, phrase) ? scheme.sources[phrase] + within : -1;
}

/** Sets each position's entry to `unit` times the number of copies between it and its explicit symbol. */
export function fillDepths(scheme: Scheme, depths: Int32Array, unit = 1): void {
  for (let phrase = 0; phrase < scheme.size; phrase++) {
    const position = explicitPosition(scheme, phrase);
    if (position >= 0) depths[position] = 0;
  }
  resolveCopies(scheme, (position, known, hops, width) => {
    for (let lane = 0; lane < width; lane++) depths[position + lane] = depths[known + lane] + hops * unit;
  });
}

/** A bit for each position, set for the explicit ones. */
function explicitPositions(scheme: Scheme): Int32Array {
  const bits = new Int32Array((scheme.length >> 5) + 2);
  for (let phrase = 0; phrase < scheme.size; phrase++) {
    const position = explicitPosition(scheme, phrase);
    if (position >= 0) markRun(bits, position, 1);
  }
  return bits;
}

/** The 32 bits from `index` on. The second shift is split because shifting by 32 does nothing. */
function wordAt(bits: Int32Array, index: number): number {
  const shift = index & 31;
  return (bits[index >> 5] >>> shift) | ((bits[(index >> 5) + 1] << 1) << (31 - shift));
}

function markRun(bits: Int32Array, index: number, width: number): void {
  const shift = index & 31;
  const run = ~(-2 << (width - 1));
  bits[index >> 5] |= run << shift;
  bits[(index >> 5) + 1] |= (run >>> 1) >>> (31 - shift);
}

function runOfZeros(word: number): number {
  return word === 0 ? MAX_WIDTH : lowestBit(word);
}
