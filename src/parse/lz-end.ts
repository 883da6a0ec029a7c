import { type Model, NO_SOURCE, type Scheme, SchemeBuilder, tailOf } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { IntList } from "../support/int-list.js";
import { prefetch } from "../support/prefetch.js";
import { SparseSet } from "../support/sparse-set.js";

const NO_RANK = -1;
const BLOCK = 64;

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
  const { text, isa, lcp, length } = reverse;
  const [widths, sources] = [new IntList(), new IntList()];
  // The prefixes that end with a phrase, but for the last two phrases.
  const ends = new SparseSet(length);
  const rankOf = (prefix: number): number => isa[length - prefix];
  for (let prefix = 0; prefix < end; prefix++) {
    if (prefix % BLOCK === 0) prefetch(lcp, isa, Math.max(0, length - prefix - BLOCK), length - prefix, 0);
    let source = NO_RANK;
    let width = 0;
    if (widths.length > 1) {
      const last = widths.items[widths.length - 1];
      const rank = rankOf(prefix);
      const above = lcp[rank] < last ? NO_RANK : ends.before(rank);
      const below = lcp[rank + 1] < last ? NO_RANK : ends.after(rank);
      const withAbove = above === NO_RANK ? 0 : reverse.commonPrefix(above, rank);
      const withBelow = below === NO_RANK ? 0 : reverse.commonPrefix(below, rank);
      const shared = Math.max(withAbove, withBelow);
      const latest = rankOf(prefix - last);
      if (shared >= last) source = withAbove >= withBelow ? above : below;
      else if (text[length - prefix] === text[length - prefix + last] && reverse.commonPrefix(latest, rank) >= last)
        source = latest;
      if (source === NO_RANK) ends.add(latest);
      else width = widths.pop();
      if (width > 0 && shared >= last + widths.items[widths.length - 1]) {
        width += widths.pop();
        ends.delete(rankOf(prefix - width));
      }
    }
    sources.length = widths.length;
    widths.push(width + 1);
    sources.push(source);
  }
  return { widths, sources };
}
