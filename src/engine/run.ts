import { MOVE_KINDS } from "../anneal/moves.js";
import { type BoundMethod, pairsAreUnique, stronger } from "../measure/simple-bounds.js";
import type { Model, Scheme } from "../scheme/scheme.js";
import { BimacroError } from "../support/errors.js";
import { Coordinator, type Observer, type StopReason } from "./coordinator.js";
import { type Halt, now, withHalt } from "./halt.js";
import type { IndexedText } from "./indexed-text.js";
import { openSearch, unlessAborted } from "./opening.js";
import { makePlan, type Plan, wantedChains } from "./plan.js";
import type { Thread } from "./pool.js";
import { SearchProver } from "./prover.js";
import { type Settings, secondsOf } from "./settings.js";
import { type Checkpoint, firstCheckpoint, mostSteps, type SearchState } from "./state.js";

export interface SearchSummary {
  kind: "search";
  /** The run's id, if it is kept in a runs folder. */
  run: string | null;
  model: Model;
  length: number;
  size: number;
  /** No scheme of the text has fewer phrases. */
  lowerBound: number;
  boundMethod: BoundMethod;
  optimal: boolean;
  /** Whether a scheme met the condition of Theorem 1 (Russo et al.), so that `size` is at most twice the optimum. */
  twoApproximation: boolean;
  /** The size of the LZ77 parse in the same model. */
  lz77: number;
  start: { name: string; size: number };
  seed: number;
  chains: number;
  threads: number;
  hot: number;
  cold: number;
  /** Of the chain that took the most, and of all chains. */
  steps: number;
  totalSteps: number;
  seconds: number;
  secondsToBest: number;
  stop: StopReason;
  /** The last temperatures from the coldest rung up, and the share of swaps made between each two. */
  ladder: { temperatures: number[]; swapRates: number[]; roundTrips: number };
  moves: { kind: string; proposed: number; accepted: number }[];
  warnings: string[];
}

export interface SearchResult extends SearchSummary {
  /** The best scheme ever seen, checked against the text. */
  scheme: Scheme;
}

/** A search failed after it had a scheme. `result` holds the best one up to then. */
export class SearchError extends BimacroError {
  override readonly name: string = "SearchError";
  readonly result: SearchResult;

  constructor(cause: BimacroError, result: SearchResult) {
    super(cause.code, cause.message, { cause });
    this.result = result;
  }
}

export interface RunOptions {
  text: IndexedText;
  threads: Thread[];
  settings: Settings;
  /** When the time began to run, on the clock of `now`. */
  began: number;
  /** Bytes that the search may take, the index included. */
  memory: number;
  signal?: AbortSignal;
  observer?: Observer & { onIndexed?(): void };
  /** For the benchmark. */
  without?: Plan["without"];
  /** Makes it a search for bits. */
  tariff?: Plan["tariff"];
  /** Whether other searches keep the remaining cores busy, so that the bound gets no thread of its own. */
  crowded?: boolean;
  /** Where to go on from. */
  checkpoint?: Checkpoint;
}

/** The share of the time that may be left free for checking and writing the result. */
const MOST_CLOSING_SHARE = 0.2;

/** About how long it takes to check a scheme and write it. */
export function savingSeconds({ length, size }: Scheme): number {
  return 10e-9 * length + 200e-9 * size;
}

/** One search on threads that the caller owns. */
export function runSearch(options: RunOptions): Promise<SearchResult> {
  const { text, threads, settings, signal, observer = {} } = options;
  const seconds = secondsOf(settings);
  return withHalt(options.began + seconds, signal, async (halt) => {
    const began = options.began - (options.checkpoint?.state.seconds ?? 0);
    const { state, chains } = await begin(options, halt, began);
    halt.deadline -= Math.min(savingSeconds(state.best), MOST_CLOSING_SHARE * seconds);
    const prover = new SearchProver(text, settings, options.crowded ? 0 : threads.length, state.bound);
    const proves = settings.bound !== false && state.best.size > Math.max(state.bound.size, settings.target ?? 0);
    const onRound: Observer["onRound"] = (_, progress) => {
      // A search for a target mostly ends early, and is not slowed down before it is half over.
      if (proves && !prover.blocks && (settings.target === undefined || progress >= 0.5)) prover.proveAside(halt);
      state.bound = stronger(state.bound, prover.best);
      observer.onRound?.(state, progress);
    };
    const conclude = (stop: StopReason): SearchResult => resultOf(state, stop, began, options);
    try {
      if (proves && prover.blocks && options.checkpoint === undefined) await prover.prove(threads[0], halt);
      onRound(state, 0);
      const coordinator = new Coordinator(
        { text, threads, settings, halt, began, observer: { ...observer, onRound } },
        state,
      );
      const stop = await coordinator.run(chains);
      return conclude(stop ?? (signal?.aborted ? "interrupted" : "time"));
    } catch (error) {
      throw error instanceof BimacroError ? new SearchError(error, conclude("interrupted")) : error;
    } finally {
      await prover.close();
    }
  });
}

async function begin(options: RunOptions, halt: Halt, began: number): Promise<Checkpoint> {
  const { text, threads, settings, without, tariff, memory, checkpoint } = options;
  await unlessAborted(
    text.build(threads).then(() => true),
    halt,
  );
  if (checkpoint !== undefined) return checkpoint;
  options.observer?.onIndexed?.();
  const opening = await openSearch(text, threads, settings, halt);
  const plan = makePlan(settings, threads.length, opening, memory);
  return firstCheckpoint(opening, { ...plan, without, tariff }, now() - began);
}

function resultOf(
  state: SearchState,
  stop: StopReason,
  began: number,
  { text, threads, settings }: RunOptions,
): SearchResult {
  const { plan, bound, ladder, tally } = state;
  const scheme = text.certify(state.best);
  const wanted = wantedChains(settings, threads.length);
  const warnings = [
    ...(stop === "time" && mostSteps(state) === 0
      ? ["the index and the first parse took all the time, so the result is that parse"]
      : []),
    ...(plan.chains < wanted ? [`the memory allowed only ${plan.chains} of ${wanted} chains`] : []),
  ];
  const rounded = (value: number): number => Number(value.toFixed(4));
  return {
    kind: "search",
    run: null,
    model: scheme.model,
    length: scheme.length,
    size: scheme.size,
    lowerBound: bound.size,
    boundMethod: bound.method,
    optimal: scheme.size <= bound.size,
    twoApproximation: state.wasStuck || pairsAreUnique(text.index, scheme),
    lz77: state.lz77,
    start: state.start,
    seed: plan.seed,
    chains: plan.chains,
    threads: Math.min(threads.length, plan.chains),
    hot: plan.hot,
    cold: plan.cold,
    steps: mostSteps(state),
    totalSteps: state.steps.reduce((sum, steps) => sum + steps),
    seconds: rounded(now() - began),
    secondsToBest: rounded(state.secondsToBest),
    stop,
    ladder: {
      temperatures: state.temperatures.map(rounded),
      swapRates: ladder.swaps.map((swaps, rung) => rounded(swaps / Math.max(1, ladder.attempts[rung]))),
      roundTrips: ladder.roundTrips,
    },
    moves: MOVE_KINDS.map((kind, at) => ({ kind, proposed: tally.proposed[at], accepted: tally.accepted[at] })),
    warnings,
    scheme,
  };
}

export function summaryOf({ scheme: _, ...summary }: SearchResult): SearchSummary {
  return summary;
}
