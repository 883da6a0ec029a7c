import type { Symbols } from "../../support/symbols.js";

/** What the work costs. Every estimate of the engine is made from these two tables. */

/** Seconds on one core of a usual machine. */
export const SECONDS = {
  /** A step, on a level that fits the cache and on one that does not. */
  step: { cached: 3e-6, missing: 7e-6 },
  /** For each symbol: an index with its first parses. */
  indexed: 0.25e-6,
  /** A text whose kernel is at most this share of it is indexed from its pieces, and then takes this share of that. */
  inPieces: { kernelShare: 0.1, share: 0.35 },
  /** For each symbol of the text, for the threads to cut it into tokens. */
  cut: 6e-9,
  /** To validate a scheme, to find its height and to write it; and to audit a shared chain. */
  validation: { perSymbol: 1.5e-9, perPhrase: 5e-6, mostPerSymbol: 45e-9 },
  height: { perSymbol: 4e-9, perPhrase: 1e-6 },
  writing: { perPhrase: 550e-9, perRow: 0.1e-6 },
  audit: { perPhrase: 1e-6 },
  /** To check an attractor. */
  attractor: { perSymbol: 60e-9 },
  /** A problem of hitting sets: its set-up; an occurrence in a pass; an entry that a pass reads; and a check, by those. */
  hittingSets: { perSymbol: 0.2e-6, perOccurrence: 0.12e-6, inPass: 0.018e-6, perEntry: 5e-9 },
  check: { passes: 2.5, ofSetUp: 0.15 },
};

/** Bytes a symbol of a text of bytes. It includes the symbols, and the scratch space of parsing and checking. */
export const INDEX_BYTES = 15.5;

export const BYTES = {
  /** A started thread, with its compiled code. */
  thread: 24 * 2 ** 20,
  /** For each symbol of the text, beside a kernel or tokens: the chunks, or a bit for validating a scheme. */
  perTextSymbol: 0.3,
  /** A token's place, and its share of the cuts and of the table of names. */
  perToken: 9,
  /** The image of a kernel's copy, and each position of it. */
  image: { perCopy: 40, perMargin: 8 },
  /** For each symbol: a chain's phrase table and forest. */
  forest: { ranges: 6.5, table: 6.5, array: 10.5, deferring: 10.5, "link-cut": 18.5, heights: 26.5 },
  /** For each phrase of each chain: its schemes on the way to and from the coordinator, and its journal. */
  perPhrase: 60,
  perChain: 2 ** 17,
  hittingSets: { perSymbol: 16, perRow: 48, perOccurrence: 8 },
};

/** Of an index of `length` symbols of this kind. Sorting the widest takes two counters for each that is distinct. */
export function indexBytes(length: number, { BYTES_PER_ELEMENT: width }: Pick<Symbols, "BYTES_PER_ELEMENT">): number {
  return (INDEX_BYTES + width - 1 + (width > 2 ? 2 : 0)) * length;
}

export function heightSeconds(textLength: number, size: number): number {
  return SECONDS.height.perSymbol * textLength + SECONDS.height.perPhrase * size;
}
