import type { Certificate, Evidence } from "../bound/certificate.js";
import { certificateOf } from "../bound/certificate.js";
import type { BoundMethod } from "../bound/simple-bounds.js";
import { stronger } from "../bound/simple-bounds.js";
import { withCancellation } from "../engine/cancellation.js";
import { now } from "../engine/clock.js";
import { IndexedText } from "../engine/indexed-text.js";
import { availableMemory } from "../engine/memory.js";
import { threadsOrCores, withPool } from "../engine/pool.js";
import { runSearch } from "../engine/run-search.js";
import { MODEL_OPTION, SOLVE_SECONDS } from "../engine/settings.js";
import type { Solution } from "../engine/solve-alone.js";
import { solveAlone } from "../engine/solve-alone.js";
import type { Input } from "../io/input.js";
import { namedText } from "../io/input.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import type { OptionTable } from "../support/options.js";
import { callback, readOptions } from "../support/options.js";
import type { TimedOptions } from "./timed-options.js";
import { TIMED_OPTIONS } from "./timed-options.js";

export interface SolveOptions extends TimedOptions {
  model?: Model;
  /** After each round of the annealer. A text that is solved at once has none. */
  onProgress?: (event: { seconds: number; size: number; lowerBound: number }) => void;
}

export interface SolveResult {
  model: Model;
  length: number;
  /** b lies from `lowerBound` to `size`, and is proven if they are equal. */
  size: number;
  lowerBound: number;
  optimal: boolean;
  boundMethod: BoundMethod;
  /** The bound that the certificate proves. */
  certified: number;
  seconds: number;
  scheme: Scheme;
  certificate: Certificate;
}

const SOLVE_OPTIONS: OptionTable<SolveOptions> = { ...TIMED_OPTIONS, model: MODEL_OPTION, onProgress: callback() };
/** A text this short is tried on the calling thread for this long, which mostly takes less than starting a thread. */
const AT_ONCE = { length: 64, seconds: 0.5 };

/** Finds b, the size of a smallest scheme, with a proof; or, if the time runs out, an interval that holds it. */
export async function solve(input: Input, options: SolveOptions = {}): Promise<SolveResult> {
  const {
    model = "classic",
    time = SOLVE_SECONDS,
    threads,
    memory,
    signal,
    elapsed = 0,
    onProgress,
  } = readOptions(SOLVE_OPTIONS, options);
  const began = now() - elapsed;
  const { bytes } = namedText(input);
  const deadline = Math.min(began + time, now() + AT_ONCE.seconds);
  const quick =
    bytes.length <= AT_ONCE.length
      ? await withCancellation(deadline, signal, (own) => solveAlone(bytes, model, own))
      : undefined;
  const isDone =
    quick !== undefined && (quick.proof.size >= quick.scheme.size || now() >= began + time || signal?.aborted);
  if (isDone) return solveResultOf(quick, now() - began);

  // The prover starts a thread of its own.
  const solution = await withPool(Math.max(1, threadsOrCores(threads) - 1), async (annealers): Promise<Solution> => {
    let proof!: Evidence;
    const { scheme } = await runSearch({
      text: new IndexedText(bytes),
      threads: annealers,
      settings: { model, time, start: quick?.scheme },
      began,
      memory: availableMemory(memory),
      signal,
      observer: {
        onRound: ({ seconds, best, bound }) => onProgress?.({ seconds, size: best.size, lowerBound: bound.size }),
      },
      onProof: (last) => {
        proof = stronger(last, quick?.proof ?? last);
      },
    });
    return { scheme, proof };
  });
  return solveResultOf(solution, now() - began);
}

export function solveResultOf({ scheme, proof }: Solution, seconds: number): SolveResult {
  const { model, length, size, sha256 = "" } = scheme;
  return {
    model,
    length,
    size,
    lowerBound: proof.size,
    optimal: proof.size >= size,
    boundMethod: proof.method,
    certified: proof.size,
    seconds: Number(seconds.toFixed(4)),
    scheme,
    certificate: certificateOf(proof, { model, length, sha256 }),
  };
}

/** The smaller scheme and the stronger bound of two attempts. */
export function betterOf(first: SolveResult, second: SolveResult): SolveResult {
  const { scheme, size } = first.size <= second.size ? first : second;
  const proven = first.lowerBound >= second.lowerBound ? first : second;
  const seconds = Number((first.seconds + second.seconds).toFixed(4));
  return { ...proven, scheme, size, optimal: proven.lowerBound >= size, seconds };
}
