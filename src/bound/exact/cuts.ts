import type { Model } from "../../scheme/scheme.js";
import { tailOf } from "../../scheme/scheme.js";
import { Neighbours } from "../../suffix/neighbours.js";
import type { TextIndex } from "../../suffix/text-index.js";
import { IntList } from "../../support/int-list.js";
import { matchBefore } from "./left-matches.js";

/**
 * An escape cut. In every scheme some position of the set is explicit or copies from outside it, or the set would hold
 * a cycle. The phrase of that position *meets* the cut.
 */
interface Cut {
  /** In order. */
  set: number[];
  corners: Corners;
}

export interface NumberedCut extends Cut {
  cut: number;
}

export interface WeightedCut extends Cut {
  /** A whole number. */
  weight: number;
}

/**
 * The phrases that meet a cut with some source, as triples (position, first, last): the phrase [start, end) does if
 * first ≤ start ≤ position < end ≤ last for some triple.
 */
export type Corners = Int32Array;

/** `onFound` hears of each position's corners, and may throw: a set inside a run can have as many as the text has repeats. */
export function cornersOf(index: TextIndex, model: Model, set: number[], onFound?: (count: number) => void): Corners {
  const corners = new IntList();
  const add = (position: number, first: number, last: number): void => {
    corners.push(position);
    corners.push(first);
    corners.push(last);
  };
  const tail = tailOf(model);
  const inside = new Uint8Array(index.length);
  for (const position of set) inside[position] = 1;
  for (const position of set) {
    const before = corners.length;
    // The phrases in which the position is explicit.
    add(position, tail === 1 ? index.firstReaching(position, 0, position) : position, position + 1);
    forEachWayOut(index, inside, position, (first, end) => add(position, first, end + tail));
    onFound?.((corners.length - before) / 3);
  }
  return corners.toArray();
}

/**
 * The longest stretches [first, end) around `position` that occur elsewhere with that position outside the set.
 * The other suffixes come by falling match to the right, so only one that matches further to the left adds anything.
 */
function forEachWayOut(
  index: TextIndex,
  inside: Uint8Array,
  position: number,
  visit: (first: number, end: number) => void,
): void {
  const { text } = index;
  const mostBefore = position - index.firstReaching(position + 1, 0, position);
  const others = new Neighbours(index);
  others.around(index.isa[position]);
  let [before, after] = [-1, 0];
  while (others.shared > 0 && before < mostBefore) {
    const { shared } = others;
    const other = others.take();
    if (inside[other] === 1 || other <= before || text[other - before - 1] !== text[position - before - 1]) continue;
    const matched = matchBefore(index, other, position);
    if (matched <= before) continue;
    if (shared < after) visit(position - before, position + after);
    [before, after] = [matched, shared];
  }
  if (after > 0) visit(position - before, position + after);
}
