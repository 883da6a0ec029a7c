import { PairTable } from "../grammar/pair-table.js";
import type { Symbols } from "../support/symbols.js";

const ROOT = -1;

/** The phrases of LZ78, each an earlier one and a symbol. An unfinished last one counts. */
export function lz78Size(text: Symbols): number {
  const trie = new PairTable();
  let node = ROOT;
  for (let at = 0; at < text.length; at++) {
    const nodes = trie.size;
    node = trie.numberOf(node, text[at]);
    if (node === nodes) node = ROOT;
  }
  return trie.size + (node === ROOT ? 0 : 1);
}

/** The most distinct strings that a text can be cut into, and so a limit on LZ78 that needs no look at the text's order. */
export function mostDistinctPhrases(length: number, sigma: number): number {
  let phrases = 0;
  for (let width = 1, left = length; left > 0; width++) {
    const count = Math.min(Math.ceil(left / width), Math.max(1, sigma) ** width);
    phrases += count;
    left -= count * width;
  }
  return phrases;
}
