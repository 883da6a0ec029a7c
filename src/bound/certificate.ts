import type { Model } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import { BimacroError } from "../support/errors.js";
import { IntList } from "../support/int-list.js";
import { sortFront } from "../support/sort.js";
import { formatCount } from "../support/wording.js";
import { PHRASE_COST } from "./exact/cheapest-parse.js";
import type { ProofTree } from "./exact/proof-tree.js";
import { marginOf } from "./hitting-set/cover.js";
import type { BoundMethod, LowerBound } from "./simple-bounds.js";

/** A proof that no scheme of a text has fewer than `lowerBound` phrases. */
export interface Certificate {
  readonly model: Model;
  readonly length: number;
  readonly sha256: string;
  readonly lowerBound: number;
  /** "hitting-set" rests on the substrings, and the exact solver's two on the tree. The others need neither, and are checked by working them out again. */
  readonly method: Exclude<BoundMethod, "branching">;
  /** The integer that stands for a weight of 1. */
  readonly scale: number;
  /** Three integers for each substring: the start of an occurrence, its length and its weight. */
  readonly substrings: Int32Array;
  readonly tree?: ProofTree;
}

/** A bound, with what its certificate rests on. */
export interface Evidence extends LowerBound, Partial<Pick<Certificate, "substrings" | "tree">> {
  method: Certificate["method"];
}

export function certificateOf(
  { size, method, substrings = new Int32Array(0), tree }: Evidence,
  text: Pick<Certificate, "model" | "length" | "sha256">,
): Certificate {
  const { model, length, sha256 } = text;
  const scale = tree === undefined ? WEIGHT_SCALE : PHRASE_COST;
  return {
    model,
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

/** The work of a check grows with the occurrences of its substrings. */
export const MOST_OCCURRENCES = 2 ** 28;
/** Positions whose loads are held at a time. */
const WINDOW = 1 << 19;
const MOST_WINDOWS = 32;

/**
 * positions needed ≥ Σ weights − Σ over positions of max(0, weight that covers the position − 1), and a scheme has
 * one phrase more. Every number here is an integer below 2^53, so the arithmetic is exact.
 */
export function weightedBound(index: TextIndex, model: Model, substrings: Int32Array, scale: number): number {
  const { length: n } = index;
  const margin = marginOf(model);
  const { ranks, total } = locate(index, substrings);
  let value = total;
  const changes = new Float64Array(Math.min(n, Math.max(WINDOW, Math.ceil(n / MOST_WINDOWS))) + 1);
  for (let from = 0; from < n && value > 0; from += changes.length - 1) {
    const to = Math.min(n, from + changes.length - 1);
    addLoads(index.sa, substrings, ranks, margin, from, to, changes.fill(0));
    for (let at = 0, load = 0; at < to - from && value > 0; at++) {
      load += changes[at];
      if (load > scale) value -= load - scale;
    }
  }
  const needed = (BigInt(Math.max(0, value)) + BigInt(scale - 1)) / BigInt(scale);
  return n === 0 && model === "classic" ? 0 : Number(needed) + 1;
}

/** The range of ranks of each substring, and the sum of the weights. */
function locate(index: TextIndex, substrings: Int32Array): { ranks: Int32Array; total: number } {
  const ranks = new Int32Array((2 * substrings.length) / 3);
  let total = 0;
  for (let entry = 0, occurrences = 0; 3 * entry < substrings.length; entry++) {
    const start = substrings[3 * entry];
    const length = substrings[3 * entry + 1];
    const weight = substrings[3 * entry + 2];
    ranks[2 * entry] = index.rangeStart(index.isa[start], length);
    ranks[2 * entry + 1] = index.rangeEnd(index.isa[start], length);
    occurrences += ranks[2 * entry + 1] - ranks[2 * entry];
    total += weight;
    if (occurrences > MOST_OCCURRENCES || !Number.isSafeInteger(total)) {
      const limit = `${formatCount(MOST_OCCURRENCES)} occurrences, and weights of 2^53, in all`;
      throw new BimacroError("TOO_LARGE", `the substrings are above the limit of ${limit}`);
    }
  }
  return { ranks, total };
}

/** Notes where the load changes in [from, to). Occurrences that overlap cover a position once. */
function addLoads(
  sa: Int32Array,
  substrings: Int32Array,
  ranks: Int32Array,
  margin: number,
  from: number,
  to: number,
  changes: Float64Array,
): void {
  const starts = new IntList();
  for (let entry = 0; 3 * entry < substrings.length; entry++) {
    const length = substrings[3 * entry + 1];
    const weight = substrings[3 * entry + 2];
    starts.length = 0;
    for (let rank = ranks[2 * entry]; rank < ranks[2 * entry + 1]; rank++) {
      if (sa[rank] + margin < to && sa[rank] + length > from) starts.push(sa[rank]);
    }
    sortFront(starts.items, starts.length);
    for (let i = 0, covered = from; i < starts.length; i++) {
      changes[Math.max(covered, starts.items[i] + margin) - from] += weight;
      covered = Math.min(to, starts.items[i] + length);
      changes[covered - from] -= weight;
    }
  }
}
