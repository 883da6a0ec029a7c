import type { Model } from "../scheme/scheme.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import { TextIndex } from "../suffix/text-index.js";
import { BimacroError } from "../support/errors.js";
import { IntList } from "../support/int-list.js";
import { prefetch } from "../support/prefetch.js";
import { transientBuffer, transientIntegers } from "../support/shared-memory.js";
import { sortFront } from "../support/sort.js";
import { type Unit, unitField, type WideUnit } from "../support/units.js";
import { formatCount } from "../support/wording.js";
import { PHRASE_COST } from "./exact/cheapest-parse.js";
import type { ProofTree } from "./exact/proof-tree.js";
import { marginOf } from "./hitting-set/minimal-substrings.js";
import type { BoundMethod, LowerBound } from "./simple-bounds.js";

/** A proof that no scheme of a text has fewer than `lowerBound` phrases. */
export interface Certificate {
  readonly model: Model;
  /** Unless the symbols are bytes. */
  readonly unit?: WideUnit;
  readonly length: number;
  readonly sha256: string;
  readonly lowerBound: number;
  /** "hitting-set" rests on the substrings, and the exact solver's three on the tree, of which exhaustion has only the sets. The others need neither, and are checked by working them out again. */
  readonly method: Exclude<BoundMethod, "branching">;
  /** The integer that stands for a weight of 1. */
  readonly scale: number;
  /** Three integers for each substring: the start of an occurrence, its length and its weight. */
  readonly substrings: Int32Array;
  readonly tree?: ProofTree;
}

/** What a certificate says of its text, without the proof. */
export type Claim = Omit<Certificate, "scale" | "substrings" | "tree">;

export function claimOf({ model, unit, length, sha256, lowerBound, method }: Claim): Claim {
  return { model, unit, length, sha256, lowerBound, method };
}

/** A bound, with what its certificate rests on. */
export interface Evidence extends LowerBound, Partial<Pick<Certificate, "substrings" | "tree">> {
  method: Certificate["method"];
}

export function certificateOf(
  { size, method, substrings = new Int32Array(0), tree }: Evidence,
  text: Pick<Certificate, "model" | "length" | "sha256"> & { unit?: Unit },
): Certificate {
  const { model, unit, length, sha256 } = text;
  const scale = tree === undefined ? WEIGHT_SCALE : PHRASE_COST;
  return {
    model,
    ...unitField(unit),
    length,
    sha256,
    lowerBound: size,
    method,
    scale,
    substrings,
    ...(tree === undefined ? {} : { tree }),
  };
}

export const WEIGHT_SCALE = 2 ** 24;

/** The work of a check grows with the occurrences of its substrings, and a file of more substrings would be too long. */
export const MOST_OCCURRENCES = 2 ** 28;
export const MOST_SUBSTRINGS = 2 ** 25;
/** Positions whose loads are held at a time: a share of all, and at least so many. */
const WINDOW = { share: 1 / 8, least: 2 ** 20 };
/** Substrings whose cache misses overlap. */
const BLOCK = 512;

/** The check of weighted substrings, in shared memory, so that threads can divide it. */
interface WeightCheck extends Pick<Certificate, "model" | "substrings" | "scale"> {
  index: IndexBuffers;
  /** The ranks [first, last) of each substring's occurrences. */
  firsts: Int32Array;
  lasts: Int32Array;
}

interface Totals {
  weight: number;
  occurrences: number;
}

/**
 * positions needed ≥ Σ weights − Σ over positions of max(0, weight that covers the position − 1), and a scheme has
 * one phrase more. Every number that counts is an integer below 2^53, so the arithmetic is exact.
 */
export function weightedBound(index: IndexBuffers, model: Model, substrings: Int32Array, scale: number): number {
  const check = allocateCheck(index, model, substrings, scale);
  const length = index.text.length;
  const value = totalWeight([locateSubstrings(check, 0, substrings.length / 3)]) - excessIn(check, 0, length);
  return boundOfWeights(check, value);
}

export function allocateCheck(index: IndexBuffers, model: Model, substrings: Int32Array, scale: number): WeightCheck {
  const count = substrings.length / 3;
  return { index, model, substrings, scale, firsts: transientIntegers(count), lasts: transientIntegers(count) };
}

/** What a check takes beside the index: two ranks for each substring, and the loads of a window. */
export function checkBytes(substrings: Int32Array, length: number): number {
  return 8 * (substrings.length / 3 + Math.min(length, windowOf(length)));
}

export function windowOf(length: number): number {
  return Math.max(WINDOW.least, Math.ceil(WINDOW.share * length));
}

/** Notes the ranks of the substrings [from, to). */
export function locateSubstrings(
  { index: buffers, substrings, firsts, lasts }: WeightCheck,
  from: number,
  to: number,
): Totals {
  const index = new TextIndex(buffers);
  const totals = { weight: 0, occurrences: 0 };
  for (let entry = from; entry < to; entry++) firsts[entry] = index.isa[substrings[3 * entry]];
  for (let entry = from; entry < to; entry++) {
    if ((entry - from) % BLOCK === 0) prefetch(index.lcp, firsts, entry, Math.min(to, entry + BLOCK), 0);
    const [rank, length] = [firsts[entry], substrings[3 * entry + 1]];
    firsts[entry] = index.rangeStart(rank, length);
    lasts[entry] = index.rangeEnd(rank, length);
    totals.occurrences += lasts[entry] - firsts[entry];
    totals.weight += substrings[3 * entry + 2];
  }
  return totals;
}

/** Throws if the check would go beyond its limits. */
export function totalWeight(parts: Totals[]): number {
  const total = (key: keyof Totals): number => parts.reduce((sum, part) => sum + part[key], 0);
  if (total("occurrences") <= MOST_OCCURRENCES && Number.isSafeInteger(total("weight"))) return total("weight");
  const limit = `${formatCount(MOST_OCCURRENCES)} occurrences, and weights of 2^53, in all`;
  throw new BimacroError("TOO_LARGE", `the substrings are above the limit of ${limit}`);
}

/** By how much the positions [from, to) are overloaded, in all. */
export function excessIn(check: WeightCheck, from: number, to: number): number {
  const width = Math.min(to - from, windowOf(check.index.text.length));
  const changes = new Float64Array(transientBuffer(8 * (width + 1)), 0, width + 1);
  let excess = 0;
  for (let low = from; low < to; low += width)
    excess += excessInWindow(check, low, Math.min(to, low + width), changes.fill(0));
  return excess;
}

/** Occurrences that overlap cover a position once. */
function excessInWindow(
  { index, model, substrings, scale, firsts, lasts }: WeightCheck,
  from: number,
  to: number,
  changes: Float64Array,
): number {
  const sa = new Int32Array(index.sa);
  const margin = marginOf(model);
  const starts = new IntList();
  for (let entry = 0; entry < firsts.length; entry++) {
    if (entry % BLOCK === 0) prefetch(sa, firsts, entry, Math.min(firsts.length, entry + BLOCK), 0);
    const length = substrings[3 * entry + 1];
    const weight = substrings[3 * entry + 2];
    starts.length = 0;
    for (let rank = firsts[entry]; rank < lasts[entry]; rank++) {
      if (sa[rank] + margin < to && sa[rank] + length > from) starts.push(sa[rank]);
    }
    sortFront(starts.items, starts.length);
    for (let i = 0, covered = from; i < starts.length; i++) {
      changes[Math.max(covered, starts.items[i] + margin) - from] += weight;
      covered = Math.min(to, starts.items[i] + length);
      changes[covered - from] -= weight;
    }
  }
  let excess = 0;
  for (let at = 0, load = 0; at < to - from; at++) {
    load += changes[at];
    if (load > scale) excess += load - scale;
  }
  return excess;
}

/** `value` is the sum of the weights, less all excess. */
export function boundOfWeights({ index, model, scale }: WeightCheck, value: number): number {
  const needed = (BigInt(Math.max(0, value)) + BigInt(scale - 1)) / BigInt(scale);
  return index.text.length === 0 && model === "classic" ? 0 : Number(needed) + 1;
}
