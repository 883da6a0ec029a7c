import { haltAt, now, unlessHalted, withHalt } from "../engine/halt.js";
import { unlessAborted } from "../engine/opening.js";
import { branchOn, relaxOn } from "../engine/prover.js";
import { runSearch } from "../engine/run.js";
import { DEFAULT_SEED, MEMORY_OPTION, SETTINGS } from "../engine/settings.js";
import { type Input, namedText } from "../io/input.js";
import { attractorOf, missedSubstrings } from "../measure/attractor.js";
import { isWorthProving } from "../measure/prove.js";
import { type BoundMethod, type LowerBound, stronger } from "../measure/simple-bounds.js";
import type { Scheme } from "../scheme/scheme.js";
import { verify } from "../scheme/validate.js";
import type { TextIndex } from "../suffix/text-index.js";
import { BimacroError } from "../support/errors.js";
import { checked, type OptionTable, readOptions } from "../support/values.js";
import { PROOF_GRACE_SECONDS, proofBytes } from "./bound.js";
import { type Bench, TIMED_OPTIONS, type TimedOptions, withIndex } from "./indexing.js";

export interface AttractorOptions extends TimedOptions {
  /** Take the attractor from this scheme, by Theorem 2 of Russo et al., and only prove a bound. */
  scheme?: Scheme;
  seed?: number;
  memory?: number;
}

export interface AttractorResult {
  length: number;
  size: number;
  lowerBound: number;
  boundMethod: BoundMethod;
  optimal: boolean;
  foundBy: "scheme" | "local-search" | "branching";
  seconds: number;
  /** In order, and checked against every substring. */
  positions: number[];
}

const ATTRACTOR_OPTIONS: OptionTable<AttractorOptions> = {
  ...TIMED_OPTIONS,
  scheme: checked("a scheme", (value) => typeof value === "object"),
  seed: SETTINGS.seed,
  memory: MEMORY_OPTION,
};

/** The time that is left free for checking the result, for each symbol. */
const CHECK_SECONDS = 60e-9;
/** From this length on, annealing a scheme is a better use of the second thread than HiGHS is. */
const SHORTEST_ANNEALED = 50_000;

/** The best attractor so far, and the best bound on the terminated model, which needs one more for its end marker. */
class Standing {
  positions: Int32Array | undefined;
  foundBy: AttractorResult["foundBy"] = "scheme";
  bound: LowerBound;
  readonly closed = new AbortController();
  private readonly index: TextIndex;
  private isChecked = false;

  constructor(index: TextIndex, bound: LowerBound) {
    this.index = index;
    this.bound = bound;
  }

  /** A scheme's attractor is checked only if it is still the best at the end. */
  offerScheme(scheme: Scheme): void {
    this.take(attractorOf(scheme), "scheme");
  }

  /** A hitting set may miss substrings that were left out of its problem. Those get positions of their own. */
  offerHittingSet(positions: Int32Array | undefined, foundBy: AttractorResult["foundBy"]): void {
    if (positions === undefined || !this.isSmaller(positions)) return;
    const missed = missedSubstrings(this.index, positions);
    if (this.take(Int32Array.from(new Set([...positions, ...missed])).sort(), foundBy))
      this.isChecked = missed.length === 0;
  }

  offerBound(bound: LowerBound | undefined): void {
    this.bound = stronger(this.bound, bound ?? this.bound);
    if (this.positions !== undefined && this.positions.length < this.bound.size) this.closed.abort();
  }

  checkedPositions(): number[] {
    const positions = this.positions as Int32Array;
    if (!this.isChecked && missedSubstrings(this.index, positions).length > 0)
      throw new Error("the attractor misses a substring");
    return [...positions];
  }

  private isSmaller(positions: Int32Array): boolean {
    return this.positions === undefined || positions.length < this.positions.length;
  }

  private take(positions: Int32Array, foundBy: AttractorResult["foundBy"]): boolean {
    if (!this.isSmaller(positions)) return false;
    Object.assign(this, { positions, foundBy, isChecked: false });
    this.offerBound(undefined);
    return true;
  }
}

/** A small string attractor: a smallest one where the time allows, and always with a lower bound. */
export async function attractor(input: Input, given: AttractorOptions = {}): Promise<AttractorResult> {
  const options = readOptions(ATTRACTOR_OPTIONS, given);
  const { bytes } = namedText(input);
  if (options.scheme !== undefined) verify(options.scheme, bytes);
  return withIndex(bytes, options, async (bench) => {
    const { text, threads, halt } = bench;
    const standing = new Standing(text.index, await unlessAborted(text.simpleBound(threads[0], "terminated"), halt));
    const patient = { ...halt, deadline: Number.POSITIVE_INFINITY };
    standing.offerScheme(
      options.scheme ?? (await unlessAborted(text.parse(threads[0], "lz77", "terminated", patient), halt)),
    );
    const signal = AbortSignal.any([standing.closed.signal, ...(options.signal ? [options.signal] : [])]);
    await withHalt(halt.deadline - CHECK_SECONDS * bytes.length, signal, (own) =>
      improve({ ...bench, halt: own }, standing, { ...options, signal }),
    );
    const positions = standing.checkedPositions();
    const lowerBound = standing.bound.size - 1;
    const { length } = bytes;
    const size = positions.length;
    const { foundBy, bound } = standing;
    return {
      length,
      size,
      lowerBound,
      boundMethod: bound.method,
      optimal: size <= lowerBound,
      foundBy,
      seconds: bench.secondsSoFar(),
      positions,
    };
  });
}

/** One thread relaxes and rounds the problem, while the other branches on it or anneals a scheme. One thread does both in turn. */
async function improve(
  { text, threads, halt, spare }: Bench,
  standing: Standing,
  options: AttractorOptions,
): Promise<void> {
  const { scheme, seed = DEFAULT_SEED, signal } = options;
  const isAlone = threads[0] === threads[1];
  const seconds = (halt.deadline - now()) / (isAlone ? 2 : 1);
  const first = { ...haltAt(now() + seconds), flag: halt.flag };
  const order = {
    model: "terminated",
    estimate: standing.bound.size,
    seconds,
    bytes: proofBytes(options.memory, spare),
    reproducible: false,
    halt: first,
  } as const;

  const round = async (): Promise<void> => {
    if (signal?.aborted || !isWorthProving(text.index.length, seconds)) return;
    const found =
      scheme === undefined
        ? await unlessHalted(
            threads[0].call((host) => host.attract(text.buffers, order, seed)),
            first,
            PROOF_GRACE_SECONDS,
          )
        : { proof: await relaxOn(threads[0], text, order, PROOF_GRACE_SECONDS), positions: undefined };
    standing.offerBound(found?.proof && { size: found.proof.size, method: "hitting-set" });
    standing.offerHittingSet(found?.positions, "local-search");
  };
  const branchOrAnneal = async (): Promise<void> => {
    if (signal?.aborted || halt.deadline <= now()) return;
    if (text.index.length < SHORTEST_ANNEALED) {
      const branched = await branchOn(threads[1], text, "terminated", halt);
      standing.offerBound(branched);
      if (scheme === undefined) standing.offerHittingSet(branched?.positions, "branching");
    } else if (scheme === undefined) {
      const settings = { model: "terminated", time: halt.deadline - now(), seed, bound: false } as const;
      const search = runSearch({ text, threads: [threads[1]], settings, began: now(), memory: spare, signal });
      await search.then((result) => standing.offerScheme(result.scheme), ignoreInterruption);
    }
  };
  await (isAlone ? round().then(branchOrAnneal) : Promise.all([round(), branchOrAnneal()]));
}

function ignoreInterruption(error: unknown): void {
  if (!(error instanceof BimacroError && error.code === "INTERRUPTED")) throw error;
}
