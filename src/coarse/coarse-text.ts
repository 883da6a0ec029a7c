import type { Copies } from "../scheme/copies.js";
import { CopyList } from "../scheme/copies.js";
import { sharedCopy, sharedIntegers } from "../support/shared-memory.js";
import { SortedLookup } from "../support/sorted-lookup.js";
import { ranksOf, type Symbols } from "../support/symbols.js";
import type { Cuts } from "./cuts.js";
import { cutPart, partCount } from "./cuts.js";
import { nameTokens } from "./names.js";

/**
 * A short text that stands for a long one. Its symbols are *tokens*, and equal tokens stand for equal stretches. So the
 * copies of a scheme of it are copies in the text, and close no cycle there either. Its schemes are always classic: the
 * terminated model would give a token away with each phrase, and a token is no single symbol of the text.
 */
export interface CoarseText {
  /** Token i is the text from `starts[i]` to `starts[i + 1]`. */
  starts: Int32Array;
  symbols: Int32Array;
  /** The number of different tokens. */
  alphabet: number;
}

/** From the cuts of all parts. */
export function coarseTextOf(text: Symbols, parts: Cuts[]): CoarseText {
  const count = parts.reduce((sum, { ends }) => sum + ends.length, 0);
  const [starts, symbols] = [sharedIntegers(count + 1), sharedIntegers(count)];
  let filled = 0;
  for (const { ends, hashes } of parts) {
    starts.set(ends, filled + 1);
    symbols.set(hashes, filled);
    filled += ends.length;
  }
  return { starts, symbols, alphabet: nameTokens(text, starts, symbols) };
}

/**
 * What the cuts take for the symbols of these ranks. They count from the letter a, so that a generated word is cut as its
 * own bytes would be: which local minimum a sparse text ends in depends on the cuts, and released results should stay.
 */
export function codesOf(ranks: Int32Array): Int32Array {
  return sharedCopy(ranks.map((rank) => rank + "a".charCodeAt(0)));
}

/** All on this thread. */
export function coarsen(text: Symbols, coarseness: number, ranks: Int32Array = codesOf(ranksOf(text))): CoarseText {
  const parts = Array.from({ length: partCount(text.length, coarseness) }, (_, part) =>
    cutPart(text, ranks, coarseness, part),
  );
  return coarseTextOf(text, parts);
}

/** Copies among tokens, as copies in the text. */
export function copiesOfTokens({ starts }: Pick<CoarseText, "starts">, copies: Copies): Copies {
  const list = new CopyList();
  for (const [copy, first] of copies.starts.entries())
    list.add(starts[first], starts[copies.ends[copy]], starts[first + copies.offsets[copy]] - starts[first]);
  return list.finish();
}

/**
 * Of each copy in the text, the longest stretch of two or more tokens that its source has too.
 */
export function copiesInTokens({ starts, symbols }: CoarseText, copies: Copies): Copies {
  const tokens = new SortedLookup(starts, starts[symbols.length] + 1);
  const list = new CopyList();
  for (const [copy, offset] of copies.offsets.entries()) {
    const last = tokens.lastUpTo(copies.ends[copy]);
    const best = { from: 0, to: 0, shift: 0 };
    const first = copies.starts[copy] === 0 ? 0 : tokens.lastUpTo(copies.starts[copy] - 1) + 1;
    for (let from = first, to = from; from < last; from = to = Math.max(to, from + 1)) {
      const source = tokens.lastUpTo(starts[from] + offset);
      if (starts[source] !== starts[from] + offset) continue;
      while (to < last && symbols[to] === symbols[to + source - from]) to++;
      if (to - from > best.to - best.from) Object.assign(best, { from, to, shift: source - from });
    }
    if (best.to - best.from > 1) list.add(best.from, best.to, best.shift);
  }
  return list.finish();
}
