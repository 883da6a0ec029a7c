import { highestBit } from "../support/bits.js";
import { BimacroError } from "../support/errors.js";
import { IntList } from "../support/int-list.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import { formatCount } from "../support/wording.js";
import type { Scheme } from "./scheme.js";
import { copyLength, explicitPosition, tailOf } from "./scheme.js";

/**
 * An explicit symbol has height 0. A copied position has one more than the first position on its path that lies outside
 * its own copy, so a copy that overlaps its source costs one hop.
 */

/** For each position, its height plus one. */
type Heights = Uint8Array | Uint16Array | Int32Array;

/** The widths that are tried in turn, each with the greatest entry that it holds. */
const ARRAYS = [
  { create: (length: number): Heights => new Uint8Array(length), most: 2 ** 8 - 1, bytes: 1 },
  { create: (length: number): Heights => new Uint16Array(length), most: 2 ** 16 - 1, bytes: 2 },
  { create: (length: number): Heights => new Int32Array(length), most: 2 ** 31 - 1, bytes: 4 },
];
const UNKNOWN = 0;
const LEAST_WIDTH = 16;

/** The scheme's ranges must have been checked. `reserve` is told the bytes that it is about to take. */
export function heightsOf(scheme: Scheme, reserve?: (bytes: number) => void): { heights: Heights; height: number } {
  for (let attempt = 0; ; attempt++) {
    const { create, most, bytes } = ARRAYS[attempt];
    reserve?.(bytes * scheme.length);
    const heights = create(scheme.length + tailOf(scheme.model));
    const height = fillHeights(scheme, heights, most);
    if (height !== undefined) return { heights, height };
  }
}

/** The greatest height of a position. */
export function heightOf(scheme: Scheme, reserve?: (bytes: number) => void): number {
  return heightsOf(scheme, reserve).height;
}

/** Undefined as soon as it is seen to be above the limit. */
export function heightWithin(scheme: Scheme, limit: number, reserve?: (bytes: number) => void): number | undefined {
  const { create, bytes } = ARRAYS.find(({ most }) => limit < most) ?? ARRAYS[ARRAYS.length - 1];
  reserve?.(bytes * scheme.length);
  return fillHeights(scheme, create(scheme.length + tailOf(scheme.model)), limit + 1);
}

/** Returns the height, and throws if that is above the limit. */
export function checkHeight(scheme: Scheme, limit: number, reserve?: (bytes: number) => void): number {
  return requireWithin(heightOf(scheme, reserve), limit);
}

export function requireWithin(height: number, limit: number): number {
  if (height <= limit) return height;
  const message = `the scheme has height ${formatCount(height)}, above the limit of ${formatCount(limit)}`;
  throw new BimacroError("TOO_HIGH", message);
}

/**
 * Follows the first unknown position until it meets a known one, with as many neighbours as take the same way, and
 * fills the way back in. Returns the greatest height, or undefined if an entry would be above `most`.
 */
function fillHeights(scheme: Scheme, heights: Heights, most: number): number | undefined {
  const { starts, sources, size, length } = scheme;
  const phrases = new SortedLookup(starts, length + 1);
  const path = new IntList();
  for (let phrase = 0; phrase < size; phrase++) {
    const position = explicitPosition(scheme, phrase);
    if (position >= 0) heights[position] = 1;
  }
  let highest = 1;
  for (let first = 0, width = LEAST_WIDTH; first < length; ) {
    if (heights[first] !== UNKNOWN) {
      first++;
      continue;
    }
    // Neighbours that are known already are written again, so the width grows only as it is found to pay.
    width = Math.max(LEAST_WIDTH, 2 * width);
    let known = first;
    while (heights[known] === UNKNOWN) {
      const phrase = phrases.lastUpTo(known);
      const start = starts[phrase];
      const end = start + copyLength(scheme, phrase);
      const offset = sources[phrase] - start;
      const parent = firstOutside(known, start, end, offset);
      const period = offset < 0 ? start - parent : end + offset - parent;
      width = Math.min(width, end - known, period);
      path.push(known);
      known = parent;
      // Brent's test: on a cycle, the walk comes back to the last landmark.
      if (known === path.items[(1 << highestBit(path.length)) - 1])
        throw new BimacroError(
          "INVALID_SCHEME",
          `the scheme has no height: position ${known} lies on a cycle of copies`,
        );
    }
    width = knownRun(heights, known, width);
    while (path.length > 0) {
      const child = path.pop();
      highest = Math.max(highest, hangUnder(heights, child, known, width));
      if (highest > most) return undefined;
      known = child;
    }
    first += width;
  }
  return highest - 1;
}

/** By the place in the period, and not by `hopsOut`, so that the check shares no arithmetic with the search. */
function firstOutside(position: number, start: number, end: number, offset: number): number {
  const source = position + offset;
  if (source < start || source >= end || offset === 0) return source;
  return offset < 0
    ? start + offset + ((position - start) % -offset)
    : end + offset - 1 - ((end - 1 - position) % offset);
}

function knownRun(heights: Heights, from: number, most: number): number {
  let run = 1;
  while (run < most && heights[from + run] !== UNKNOWN) run++;
  return run;
}

/** Returns the greatest entry that it has written. */
function hangUnder(heights: Heights, child: number, parent: number, width: number): number {
  let highest = 0;
  for (let lane = 0; lane < width; lane++) {
    const entry = heights[parent + lane] + 1;
    heights[child + lane] = entry;
    if (entry > highest) highest = entry;
  }
  return highest;
}
