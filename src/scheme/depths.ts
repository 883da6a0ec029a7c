import { fillDepths, parentOf } from "./follow-copies.js";
import { type Scheme, tailOf } from "./scheme.js";

export interface Depths {
  /** The most copies between a position and its explicit symbol. */
  deepest: number;
  mean: number;
  /** The positions of the deepest chain, cut off after the first `limit`. */
  chain: number[];
  /** The explicit symbol in which that chain ends; -1 for an empty text. */
  root: number;
}

/** How far a valid scheme's positions are from their explicit symbols. */
export function depthsOf(scheme: Scheme, limit: number): Depths {
  const depths = new Int32Array(scheme.length + tailOf(scheme.model));
  fillDepths(scheme, depths);
  let start = 0;
  let total = 0;
  for (let position = 0; position < scheme.length; position++) {
    total += depths[position];
    if (depths[position] > depths[start]) start = position;
  }
  const chain: number[] = [];
  let root = -1;
  for (let at = scheme.length > 0 ? start : -1; at >= 0; at = parentOf(scheme, at)) {
    if (chain.length < limit) chain.push(at);
    root = at;
  }
  return { deepest: depths[start] ?? 0, mean: total / Math.max(1, scheme.length), chain, root };
}
