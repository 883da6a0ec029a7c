import type { Certificate, Evidence } from "../bound/certificate.js";
import { certificateOf } from "../bound/certificate.js";
import type { BoundMethod } from "../bound/simple-bounds.js";
import { stronger } from "../bound/simple-bounds.js";
import { checkSettings } from "../engine/plan/check-settings.js";
import { memoryBesideThreads } from "../engine/plan/memory.js";
import { Planner } from "../engine/plan/planner.js";
import { MODEL_OPTION, SETTINGS, SOLVE_SECONDS } from "../engine/plan/settings.js";
import type { SearchObserver } from "../engine/rounds/search.js";
import { runSearch } from "../engine/run-search.js";
import { IndexedText } from "../engine/text/indexed-text.js";
import { interruptedEarly, withCancellation } from "../engine/threads/cancellation.js";
import { now } from "../engine/threads/clock.js";
import { threadsOrCores, withPool } from "../engine/threads/pool.js";
import type { Solution } from "../engine/worker/exact-host.js";
import { solveAlone } from "../engine/worker/exact-host.js";
import type { Input } from "../io/input.js";
import { namedText } from "../io/input.js";
import type { SchemeInput } from "../scheme/given.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import type { OptionTable } from "../support/options.js";
import { callback, readOptions } from "../support/options.js";
import type { Text } from "../support/text.js";
import { SCHEME_OPTION } from "./scheme-options.js";
import type { TimedOptions } from "./timed-options.js";
import { TIMED_OPTIONS } from "./timed-options.js";

export interface SolveOptions extends TimedOptions {
  /** Classic by default; with a start, that one's. */
  model?: Model;
  /** A scheme of the text to start from, such as that of an earlier attempt. The result is no larger. */
  start?: SchemeInput;
  seed?: number;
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
  warnings: string[];
}

const SOLVE_OPTIONS: OptionTable<Omit<SolveOptions, "start"> & { start?: Scheme }> = {
  ...TIMED_OPTIONS,
  model: MODEL_OPTION,
  start: SCHEME_OPTION,
  seed: SETTINGS.seed,
  onProgress: callback(),
};
/** A text this short is tried on the calling thread for this long, which mostly takes less than starting a thread. */
const AT_ONCE = { length: 64, seconds: 0.5 };

/** Finds b, the size of a smallest scheme, with a proof; or, if the time runs out, an interval that holds it. */
export async function solve(input: Input, options: SolveOptions = {}): Promise<SolveResult> {
  const {
    start: given,
    model = given?.model ?? "classic",
    seed,
    time = SOLVE_SECONDS,
    threads,
    memory,
    signal,
    elapsed = 0,
    onProgress,
  } = readOptions(SOLVE_OPTIONS, options);
  const began = now() - elapsed;
  const text = new IndexedText(namedText(input));
  const start = given && checkedStart(text.content, model, given);
  const deadline = Math.min(began + time, now() + AT_ONCE.seconds);
  const quick =
    text.length <= AT_ONCE.length
      ? await withCancellation(deadline, signal, (own) => solveAlone(text.content, { model, start, seed }, own))
      : undefined;
  const isDone =
    quick !== undefined && (quick.proof.size >= quick.scheme.size || now() >= began + time || signal?.aborted);
  if (isDone) return solveResultOf(quick, now() - began);
  if (signal?.aborted) throw interruptedEarly();

  // The prover has a thread of its own.
  return withPool(Math.max(1, threadsOrCores(threads) - 1), async (annealers) => {
    const planner = new Planner({
      settings: { model, time, seed, start: quick?.scheme ?? start },
      textLength: text.length,
      threads: annealers.length,
      memory: memoryBesideThreads(annealers.length, memory),
      role: "solve",
    });
    let proof!: Evidence;
    const observer: SearchObserver = {
      onRound: ({ seconds, best, bound }) => onProgress?.({ seconds, size: best.size, lowerBound: bound.size }),
      onProof: (last) => {
        proof = stronger(last, quick?.proof ?? last);
      },
    };
    const { scheme, warnings } = await runSearch({ text, threads: annealers, planner, began, signal, observer });
    return solveResultOf({ scheme, proof }, now() - began, warnings);
  });
}

/** Throws unless it is a scheme of the text, in the model. */
export function checkedStart(text: Text, model: Model, start: Scheme): Scheme {
  return checkSettings(text, { model, start }).start as Scheme;
}

export function solveResultOf({ scheme, proof }: Solution, seconds: number, warnings: string[] = []): SolveResult {
  const { model, unit, length, size, sha256 = "" } = scheme;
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
    certificate: certificateOf(proof, { model, unit, length, sha256 }),
    warnings,
  };
}

/** The smaller scheme and the stronger bound of two attempts. */
export function betterOf(first: SolveResult, second: SolveResult): SolveResult {
  const { scheme, size } = first.size <= second.size ? first : second;
  const proven = first.lowerBound >= second.lowerBound ? first : second;
  const seconds = Number((first.seconds + second.seconds).toFixed(4));
  return { ...proven, scheme, size, optimal: proven.lowerBound >= size, seconds };
}
