import { toClassic } from "../scheme/convert.js";
import { type Model, NO_SOURCE, type Scheme, SchemeBuilder } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { prefetch } from "../support/prefetch.js";

const MARKER = -1;
const BLOCK = 1024;

/**
 * Visits the ranks at which a run of the BWT starts, with the symbols of that run and the one before it; -1 is the end
 * marker. The end marker's own suffix starts the first run, and has no rank.
 */
export function forEachRunHead(
  { text, sa, length }: TextIndex,
  visit: (rank: number, symbol: number, previous: number) => void,
): void {
  for (let rank = 0, previous = text[length - 1]; rank < length; rank++) {
    if (rank % BLOCK === 0) prefetch(text, sa, rank, Math.min(length, rank + BLOCK), 0);
    const symbol = sa[rank] === 0 ? MARKER : text[sa[rank] - 1];
    if (symbol !== previous) visit(rank, symbol, previous);
    previous = symbol;
  }
}

/** With the end marker's. */
export function runCount(index: TextIndex): number {
  let count = 1;
  forEachRunHead(index, () => count++);
  return count;
}

/**
 * The scheme of the BWT (Navarro, Ochoa and Prezza, Definition 5): from each run head, a copy of the suffix just before it
 * in order, and an explicit symbol before the next head. That is r terminated phrases, or at most 2r classic ones.
 */
export function bwtScheme(index: TextIndex, model: Model): Scheme {
  const { text, sa, isa, length } = index;
  const isHead = new Uint8Array(length + 1).fill(1, length);
  forEachRunHead(index, (rank) => {
    isHead[sa[rank]] = 1;
  });
  const builder = new SchemeBuilder(text, "terminated");
  while (builder.position < length) {
    const start = builder.position;
    const copied = isHead.indexOf(1, start + 1) - start - 1;
    builder.add(copied > 0 ? sa[isa[start] - 1] : NO_SOURCE, copied);
  }
  return model === "terminated" ? builder.finish() : toClassic(builder.finish(), text);
}
