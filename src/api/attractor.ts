import type { BoundMethod } from "../bound/simple-bounds.js";
import { SETTINGS } from "../engine/plan/settings.js";
import type { AttractorFinder } from "../engine/proof/attractor.js";
import { BestAttractor, improveAttractor } from "../engine/proof/attractor.js";
import { withIndex } from "../engine/text/with-index.js";
import { unlessAborted, withCancellation } from "../engine/threads/cancellation.js";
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

/** The time that is left free for checking the result, for each symbol. */
const CHECK_SECONDS = 60e-9;
/** A small string attractor: a smallest one where the time allows, and always with a lower bound. */
export async function attractor(input: Input, given: AttractorOptions = {}): Promise<AttractorResult> {
  const options = readOptions(ATTRACTOR_OPTIONS, given);
  const { bytes } = namedText(input);
  if (options.scheme !== undefined) verify(options.scheme, bytes);
  return withIndex(bytes, options, async (work) => {
    const { text, threads, cancellation } = work;
    const best = new BestAttractor(
      text.whole.index,
      await unlessAborted(text.whole.simpleBound(threads[0], "terminated"), cancellation),
    );
    best.offerScheme(options.scheme ?? (await unlessAborted(text.whole.lz77(threads[0], "terminated"), cancellation)));
    const signal = AbortSignal.any([best.closed.signal, ...(options.signal ? [options.signal] : [])]);
    await withCancellation(cancellation.deadline - CHECK_SECONDS * bytes.length, signal, (own) =>
      improveAttractor({ ...work, cancellation: own }, best, { ...options, signal }),
    );
    const positions = best.checkedPositions();
    const lowerBound = best.bound.size - 1;
    const { length } = bytes;
    const size = positions.length;
    const { foundBy, bound } = best;
    return {
      length,
      size,
      lowerBound,
      boundMethod: bound.method,
      optimal: size <= lowerBound,
      foundBy,
      seconds: work.secondsSoFar(),
      positions,
    };
  });
}
