import type { Scheme } from "../scheme/scheme.js";
import { Random } from "../support/random.js";
import { CURSORS } from "./moves/moves.js";
import { YIELDS } from "./moves/shares.js";

/** All that is needed to continue a chain step for step. */
export interface ChainState {
  scheme: Scheme;
  random: Int32Array;
  cursors: Int32Array;
  yields: Int32Array;
}

export function freshState(scheme: Scheme, seed: number, stream: number): ChainState {
  return {
    scheme,
    random: new Random(seed, stream).state,
    cursors: new Int32Array(CURSORS),
    yields: new Int32Array(YIELDS),
  };
}
