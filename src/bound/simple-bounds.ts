import type { Delta } from "../measure/substrings.js";
import { alphabetSize, deltaOf } from "../measure/substrings.js";
import { type Model, type Scheme, tailOf } from "../scheme/scheme.js";
import type { TextIndex } from "../suffix/text-index.js";
import type { Symbols } from "../support/symbols.js";

export const CERTIFIED_METHODS = [
  "alphabet",
  "delta",
  "unique-substrings",
  "hitting-set",
  "escape-cuts",
  "branch-and-cut",
  "exhaustion",
] as const;

/** Only "branching", HiGHS's integer bound on an attractor, has no certificate. */
export type BoundMethod = (typeof CERTIFIED_METHODS)[number] | "branching";

/** No scheme of the text in that model has fewer than `size` phrases. */
export interface LowerBound {
  size: number;
  method: BoundMethod;
}

/** The larger bound, or the first of two equal ones. */
export function stronger<Bound extends { size: number }>(first: Bound, second: Bound): Bound {
  return second.size > first.size ? second : first;
}

/** Each distinct symbol is explicit somewhere. A classic text with a repeated symbol needs one phrase more. */
export function alphabetBound(text: Symbols, model: Model): LowerBound {
  return boundFromAlphabet(alphabetSize(text), text.length, model);
}

export function boundFromAlphabet(sigma: number, length: number, model: Model): LowerBound {
  return { size: model === "terminated" || length > sigma ? sigma + 1 : sigma, method: "alphabet" };
}

/** Of the substrings of length k, at most k − 1 lie across one boundary, and at most k hold one explicit symbol. */
export function deltaBound(index: TextIndex, model: Model): LowerBound {
  return boundFromDelta(deltaOf(index), model);
}

export function boundFromDelta({ substrings, length }: Delta, model: Model): LowerBound {
  const classic = length > 1 ? 1 + Math.ceil(substrings / (length - 1)) : substrings;
  return { size: model === "classic" ? classic : Math.ceil((substrings + 1) / length), method: "delta" };
}

/** The condition of Theorem 1 (Russo et al.): every two neighbouring phrases together occur only once. */
export function pairsAreUnique(index: TextIndex, { starts, size }: Scheme): boolean {
  for (let phrase = 0; phrase + 1 < size; phrase++) {
    if (index.reach(starts[phrase]) >= starts[phrase + 2]) return false;
  }
  return true;
}

/**
 * The argument of Theorem 1 at its strongest: as many disjoint unique substrings as there are, found greedily.
 * Each needs a boundary inside it (classic) or an explicit symbol (terminated, where the end marker is one more).
 */
export function uniqueSubstringBound(index: TextIndex, model: Model): LowerBound {
  const tail = tailOf(model);
  let count = 0;
  for (let start = 0; start < index.length; count++) {
    const last = Math.max(index.reach(start), start + 1 - tail);
    if (last >= index.length) break;
    start = last + tail;
  }
  return { size: index.length + tail > 0 ? count + 1 : 0, method: "unique-substrings" };
}

/** The bounds that take one pass each. */
export const SIMPLE_BOUNDS = {
  alphabet: (index: TextIndex, model: Model): LowerBound => alphabetBound(index.text, model),
  delta: deltaBound,
  "unique-substrings": uniqueSubstringBound,
};

export function simpleBound(index: TextIndex, model: Model): LowerBound {
  return Object.values(SIMPLE_BOUNDS)
    .map((bound) => bound(index, model))
    .reduce(stronger);
}
