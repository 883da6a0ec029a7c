import { threadsOrCores } from "../engine/threads/pool.js";
import { mostDistinctPhrases } from "../measure/lz78.js";
import { alphabetSize } from "../measure/substrings.js";
import { builtBytes, bytesFor } from "../scheme/memory.js";
import { requireMemory } from "../support/memory.js";
import { fillsSharedBuffer } from "../support/shared-memory.js";
import type { Symbols } from "../support/symbols.js";
import type { Text } from "../support/text.js";

/**
 * The memory of an index and of the parses on it. Their phrases may take as much as the index or nothing, and only the
 * index tells their number. So memory is asked for twice: for the index with no phrases, and then for the phrases.
 */

/** Bytes a symbol, without the text. */
const INDEX_BYTES = 13.5;
const SUFFIX_ARRAY_BYTES = 4.5;
/** For each distinct symbol, while the suffixes are sorted. */
const BUCKET_BYTES = 8;
/** A pool thread with its code loaded. */
export const THREAD_BYTES = 16 * 2 ** 20;

/** The cells and lists; and a rule with its pairs, its phrase, and the copies that growing lists leave behind. */
export const REPAIR_BYTES = { symbol: 11, rule: 150 };

/** Bytes a symbol that each parse holds beside the index and its phrases. */
const SCRATCH_BYTES = {
  lz77: 0.5,
  "lz77-no-overlap": 0.5,
  "lz-end": 4,
  lex: 0,
  bwt: 1,
  lcpcomp: 10,
  lzrr: 4,
  lockstep: 5,
  ordered: 8.5,
};

type IndexParse = keyof typeof SCRATCH_BYTES;

/** Below this length, starting threads would take longer than the work. More than these few would have nothing to do. */
const POOL = { shortest: 2 ** 18, most: 4 };

/** 0 for a text that is indexed on the caller's own thread. */
export function threadsForIndex(length: number, wanted: number | undefined): number {
  return length < POOL.shortest ? 0 : Math.min(threadsOrCores(wanted), POOL.most);
}

export function indexBytes({ symbols, alphabet }: Text, part: "index" | "suffix array" | "text" = "index"): number {
  const perSymbol = { index: INDEX_BYTES, "suffix array": SUFFIX_ARRAY_BYTES, text: 0 }[part];
  return perSymbol * symbols.length + BUCKET_BYTES * alphabet + (fillsSharedBuffer(symbols) ? 0 : symbols.byteLength);
}

/** For making a parse of `size` phrases, and checking it. Lockstep and LZ-End hold two more lists of phrases. */
export function parseBytes(method: IndexParse, length: number, size: number): number {
  return (
    SCRATCH_BYTES[method] * length +
    (method === "lockstep" || method === "lz-end" ? 3 : 1) * builtBytes(size) +
    bytesFor("checking", { length, size })
  );
}

/** For RePair's grammar, and checking it. It has about as many rules as LZ78 can have phrases, or fewer. */
export function repairBytes(text: Symbols): number {
  return REPAIR_BYTES.symbol * text.length + REPAIR_BYTES.rule * mostDistinctPhrases(text.length, alphabetSize(text));
}

/** Throws unless `more` bytes are available, or the caller has allowed them beside those that the work has `taken`. */
export function requireMore(what: string, more: number, taken: number, allowed?: number): void {
  if (allowed === undefined) requireMemory(what, more);
  else requireMemory(what, taken + more, allowed);
}
