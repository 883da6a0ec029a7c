import type { TextIndex } from "../suffix/text-index.js";
import { alphabetOf, type Symbols } from "../support/symbols.js";

const weigh = (count: number): number => (count > 1 ? count * Math.log2(count) : 0);

/** H0, in bits a symbol. */
export function plainEntropy(text: Symbols): number {
  const counts = new Int32Array(alphabetOf(text));
  for (let at = 0; at < text.length; at++) counts[text[at]]++;
  return (weigh(text.length) - counts.reduce((sum, count) => sum + weigh(count), 0)) / Math.max(1, text.length);
}

/**
 * Hk, in bits a symbol: the H0 of what follows each context of k symbols, weighted by how often something does,
 * over the length of the text. The first k symbols have no context and cost nothing.
 */
export function entropy({ sa, lcp, length: n }: TextIndex, order: number): number {
  let bits = 0;
  // Suffixes of one context lie together, and among them those that go on with one symbol.
  for (let rank = 0, inContext = 0, withSymbol = 0; rank < n; rank++) {
    if (sa[rank] + order < n) {
      inContext++;
      withSymbol++;
    }
    if (lcp[rank + 1] > order) continue;
    bits -= weigh(withSymbol);
    withSymbol = 0;
    if (lcp[rank + 1] === order) continue;
    bits += weigh(inContext);
    inContext = 0;
  }
  return Math.max(0, bits) / Math.max(1, n);
}
