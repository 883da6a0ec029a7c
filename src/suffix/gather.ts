import { prefetch } from "../support/prefetch.js";
import { sharedIntegers } from "../support/shared-memory.js";
import type { Symbols } from "../support/symbols.js";

/**
 * A scan of induced sorting must go in order, but most of its time goes into reading the text at random, which need not.
 * So a second thread *gathers* the symbols for the blocks of entries that lie ahead of the scan.
 * The scan never waits for that thread, and gives the same result without it.
 */
const BLOCK = 1024;
/** The blocks that the second thread may be ahead, and that it leaves to the scan if it has fallen behind. */
const LEAD = { most: 128, least: 8 };
const NAP_MILLISECONDS = 0.1;

/** The places in `state`. Blocks are numbered on through all scans; `first` is that of the present scan's first one. */
const [CURRENT, FIRST, LENGTH, TEXT_AT, IS_RISING, IS_OVER, STAMPS] = [0, 16, 17, 18, 19, 20, 32];
/** For TEXT_AT, which otherwise says where in the suffix array the text of a deeper level lies. */
const OWN_TEXT = -1;

/** What the two threads share. */
export interface Relay {
  state: Int32Array;
  /** A block's gathered pairs, for each number that `STAMPS` holds. */
  ring: Int32Array;
}

export function allocateRelay(): Relay {
  return { state: sharedIntegers(STAMPS + LEAD.most), ring: sharedIntegers(2 * BLOCK * LEAD.most) };
}

export function endRelay({ state }: Relay): void {
  Atomics.store(state, IS_OVER, 1);
}

/**
 * For each entry of [from, to), two numbers: the suffix that it induces, complemented if the scan is to pass over that,
 * and its first symbol. An entry that induces nothing, or nothing yet, gets those of suffix 0.
 */
function gather(text: Symbols, sa: Int32Array, from: number, to: number, isRising: number, into: Int32Array): void {
  for (let rank = from, at = 0; rank < to; rank++, at += 2) {
    const entry = (sa[rank] - 1) | 0;
    const position = entry & ~(entry >> 31);
    const isFirst = (position - 1) >> 31;
    const symbol = text[position];
    const rise = (symbol - text[(position - 1) & ~isFirst]) | 0;
    into[at] = position ^ (isRising === 1 ? (rise >> 31) | isFirst : (0 - rise) >> 31);
    into[at + 1] = symbol;
  }
}

/** Hands a scan its blocks, from the left or, if it is rising, from the right: gathered, or else with their symbols in the cache. */
export function scanBlocks(
  { text, sa, isRising }: { text: Symbols; sa: Int32Array; isRising: number },
  relay: Relay | undefined,
  visit: (from: number, to: number, gathered: Int32Array | undefined) => void,
): void {
  const { length } = text;
  const first = relay
    ? announce(relay, length, text.buffer === sa.buffer ? text.byteOffset / 4 : OWN_TEXT, isRising)
    : 0;
  for (let block = 0; block * BLOCK < length; block++) {
    const [from, to] = rangeOf(block, length, isRising);
    const ready = relay && take(relay, first + block);
    if (ready === undefined) prefetch(text, sa, from, to, 0);
    visit(from, to, ready);
  }
}

function announce({ state }: Relay, length: number, textAt: number, isRising: number): number {
  // No number that the second thread can have taken for the last scan is one of this scan's.
  const first = Atomics.load(state, CURRENT) + LEAD.most;
  state.set([length, textAt, isRising], LENGTH);
  Atomics.store(state, FIRST, first);
  return first;
}

function take({ state, ring }: Relay, stamp: number): Int32Array | undefined {
  Atomics.store(state, CURRENT, stamp);
  return Atomics.load(state, STAMPS + (stamp % LEAD.most)) === stamp ? slotOf(ring, stamp) : undefined;
}

/**
 * The second thread's work, until the relay is ended. What it makes of a scan that is over bears a number that is past,
 * and is never read.
 */
export function gatherAhead(ownText: Symbols, sa: Int32Array, { state, ring }: Relay): void {
  for (let next = 0; Atomics.load(state, IS_OVER) === 0; ) {
    const [first, current] = [Atomics.load(state, FIRST), Atomics.load(state, CURRENT)];
    const [length, textAt, isRising] = [state[LENGTH], state[TEXT_AT], state[IS_RISING]];
    const stamp = Math.max(next, current + LEAD.least);
    const isAnnounced = first <= current && first === Atomics.load(state, FIRST);
    if (!isAnnounced || stamp >= current + LEAD.most || (stamp - first) * BLOCK >= length) {
      Atomics.wait(state, IS_OVER, 0, NAP_MILLISECONDS);
      continue;
    }
    const text = textAt === OWN_TEXT ? ownText : sa.subarray(textAt, textAt + length);
    gather(text, sa, ...rangeOf(stamp - first, length, isRising), isRising, slotOf(ring, stamp));
    Atomics.store(state, STAMPS + (stamp % LEAD.most), stamp);
    next = stamp + 1;
  }
}

function rangeOf(block: number, length: number, isRising: number): [number, number] {
  const [near, far] = [block * BLOCK, Math.min(length, (block + 1) * BLOCK)];
  return isRising === 1 ? [length - far, length - near] : [near, far];
}

function slotOf(ring: Int32Array, stamp: number): Int32Array {
  const at = 2 * BLOCK * (stamp % LEAD.most);
  return ring.subarray(at, at + 2 * BLOCK);
}
