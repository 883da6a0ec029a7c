import { type Model, NO_SOURCE, type Scheme, SchemeBuilder, tailOf } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { IntList } from "../support/int-list.js";
import { matchLength } from "../support/match-length.js";
import { prefetch } from "../support/prefetch.js";
import { SparseSet } from "../support/sparse-set.js";

const NO_RANK = -1;
const BLOCK = 64;
/** Up to these distances, in ranks and in symbols, a plain scan is quicker than the trees. */
const NEAR = { ranks: 64, symbols: 16 };
/** The byte of a rank holds whether it is an end, and below that bit its LCP value, cut off. */
const [IS_END, MOST_SHARED] = [128, 127];

/**
 * LZ-End (Kreft and Navarro), from the index of the reversed text. Each of its `size` phrases is the longest copy whose
 * source ends where an earlier phrase ends, and then one symbol. A classic scheme has a phrase for each of the two.
 */
export function lzEnd(reverse: TextIndex, model: Model): { scheme: Scheme; size: number } {
  const { sa, length } = reverse;
  const { widths, sources } = phrasesOf(reverse, length + tailOf(model));
  const builder = new SchemeBuilder(reverse.text.toReversed(), model);
  for (let phrase = 0; phrase < widths.length; phrase++) {
    const copied = widths.items[phrase] - 1;
    if (copied > 0) builder.add(length - sa[sources.items[phrase]] - copied, copied);
    if (copied === 0 || model === "classic") builder.add(NO_SOURCE, 0);
  }
  return { scheme: builder.finish(), size: widths.length };
}

/**
 * Kempa and Kosolobov's parser: one more symbol joins the last two phrases, or lengthens the last, or begins a new one.
 * A prefix of the text goes by the rank of its reverse, and a source is the prefix that ends with it.
 */
function phrasesOf(reverse: TextIndex, end: number): { widths: IntList; sources: IntList } {
  const { text, isa, length } = reverse;
  const [widths, sources] = [new IntList(), new IntList()];
  // The prefixes that end with a phrase, but for the last two phrases.
  const ends = new PhraseEnds(reverse);
  const rankOf = (prefix: number): number => isa[length - prefix];
  const endsTwiceWith = (prefix: number, width: number): boolean => {
    const most = Math.min(width, NEAR.symbols);
    if (matchLength(text, length - prefix, length - prefix + width, most) < most) return false;
    return width === most || reverse.commonPrefix(rankOf(prefix - width), rankOf(prefix)) >= width;
  };
  for (let prefix = 0; prefix < end; prefix++) {
    if (prefix % BLOCK === 0) prefetch(ends.bytes, isa, Math.max(0, length - prefix - BLOCK), length - prefix, 0);
    let source = NO_RANK;
    let width = 0;
    if (widths.length > 1) {
      const last = widths.items[widths.length - 1];
      const both = last + widths.items[widths.length - 2];
      let shared = ends.nearest(rankOf(prefix), -1, last);
      if (shared < both) shared = Math.max(shared, ends.nearest(rankOf(prefix), 1, shared > 0 ? both : last));
      if (shared > 0) source = ends.found;
      else if (endsTwiceWith(prefix, last)) source = rankOf(prefix - last);
      else ends.add(rankOf(prefix - last));
      if (source !== NO_RANK) {
        widths.length -= shared >= both ? 2 : 1;
        width = shared >= both ? both : last;
      }
      if (shared >= both) ends.delete(rankOf(prefix - both));
    }
    sources.length = widths.length;
    widths.push(width + 1);
    sources.push(source);
  }
  return { widths, sources };
}

/** A set of ranks. Most questions to it are answered from one line of the cache. */
class PhraseEnds {
  readonly bytes: Uint8Array;
  /** The member that `nearest` has last found. */
  found = NO_RANK;
  private readonly index: TextIndex;
  private readonly members: SparseSet;

  constructor(index: TextIndex) {
    const { lcp, length } = index;
    this.index = index;
    this.members = new SparseSet(length);
    this.bytes = new Uint8Array(lcp.length);
    for (let rank = 0; rank < length; rank++) this.bytes[rank] = Math.min(lcp[rank], MOST_SHARED);
  }

  add(rank: number): void {
    this.members.add(rank);
    this.bytes[rank] |= IS_END;
  }

  delete(rank: number): void {
    this.members.delete(rank);
    this.bytes[rank] &= MOST_SHARED;
  }

  /** What `rank` shares with the nearest member in the direction of `step`, or 0 if that is less than `least`. */
  nearest(rank: number, step: number, least: number): number {
    const { bytes } = this;
    const needed = Math.min(least, MOST_SHARED);
    let shared = MOST_SHARED;
    let at = rank;
    for (let left = NEAR.ranks; left > 0; left--) {
      shared = Math.min(shared, bytes[at + ((step + 1) >> 1)] & MOST_SHARED);
      if (shared < needed) return 0;
      at += step;
      if (bytes[at] >= IS_END) break;
    }
    const isNear = bytes[at] >= IS_END;
    if (!isNear) at = step < 0 ? this.members.before(at) : this.members.after(at);
    if (at === NO_RANK) return 0;
    if (!isNear || shared === MOST_SHARED) shared = this.index.commonPrefix(rank, at);
    if (shared < least) return 0;
    this.found = at;
    return shared;
  }
}
