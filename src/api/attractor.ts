import type { AttractorFinder } from "../bound/attractor/best-attractor.js";
import type { BoundMethod } from "../bound/simple-bounds.js";
import { SETTINGS } from "../engine/plan/settings.js";
import { findAttractor } from "../engine/proof/attractor.js";
import { IndexedText } from "../engine/text/indexed-text.js";
import { now } from "../engine/threads/clock.js";
import { type Input, namedText } from "../io/input.js";
import type { SchemeInput } from "../scheme/given.js";
import { verify } from "../scheme/validate.js";
import { type OptionTable, readOptions } from "../support/options.js";
import { SCHEME_OPTION, type WithScheme } from "./scheme-options.js";
import { TIMED_OPTIONS, type TimedOptions } from "./timed-options.js";

export interface AttractorOptions extends TimedOptions {
  /** Take the attractor from this scheme, by Theorem 2 of Russo et al., and only prove a bound. */
  scheme?: SchemeInput;
  seed?: number;
  /** Bytes that the proof may take beside the index. */
  memory?: number;
}

export interface AttractorResult {
  length: number;
  size: number;
  lowerBound: number;
  boundMethod: BoundMethod;
  optimal: boolean;
  foundBy: AttractorFinder;
  seconds: number;
  /** In order, and checked against every substring. */
  positions: number[];
}

const ATTRACTOR_OPTIONS: OptionTable<WithScheme<AttractorOptions>> = {
  ...TIMED_OPTIONS,
  scheme: SCHEME_OPTION,
  seed: SETTINGS.seed,
};

/** A small string attractor: a smallest one where the time allows, and always with a lower bound. */
export async function attractor(input: Input, given: AttractorOptions = {}): Promise<AttractorResult> {
  const options = readOptions(ATTRACTOR_OPTIONS, given);
  const began = now() - (options.elapsed ?? 0);
  const text = new IndexedText(namedText(input));
  if (options.scheme !== undefined) verify(options.scheme, text.content);
  const best = await findAttractor(text, { ...options, began });
  const positions = best.checkedPositions();
  const lowerBound = best.bound.size - 1;
  return {
    length: text.length,
    size: positions.length,
    lowerBound,
    boundMethod: best.bound.method,
    optimal: positions.length <= lowerBound,
    foundBy: best.foundBy,
    seconds: Number((now() - began).toFixed(4)),
    positions,
  };
}
