import { MOVE_KINDS } from "../anneal/moves/moves.js";
import { pairsAreUnique, stronger } from "../bound/simple-bounds.js";
import type { Scheme } from "../scheme/scheme.js";
import { BimacroError } from "../support/errors.js";
import { type Cancellation, unlessAborted, withCancellation } from "./cancellation.js";
import { now } from "./clock.js";
import { Coordinator, type Observer } from "./coordinator.js";
import { parseFirst } from "./first-parses.js";
import type { IndexedText } from "./indexed-text.js";
import { makePlan, type Plan, wantedChains } from "./plan.js";
import type { Thread } from "./pool.js";
import { SearchProver } from "./prover.js";
import type { SearchResult } from "./result.js";
import { SearchError, type StopReason } from "./result.js";
import { type Settings, secondsOf } from "./settings.js";
import { type Checkpoint, firstCheckpoint, mostSteps, type SearchState } from "./state.js";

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
  bitCosts?: Plan["bitCosts"];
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
  return withCancellation(options.began + seconds, signal, async (cancellation) => {
    const began = options.began - (options.checkpoint?.state.seconds ?? 0);
    const { state, chains } = await begin(options, cancellation, began);
    cancellation.deadline -= Math.min(savingSeconds(state.best), MOST_CLOSING_SHARE * seconds);
    const prover = new SearchProver(text, settings, options.crowded ? 0 : threads.length, state.bound);
    const proves = settings.bound !== false && state.best.size > Math.max(state.bound.size, settings.target ?? 0);
    const onRound: Observer["onRound"] = (_, progress) => {
      // A search for a target mostly ends early, and is not slowed down before it is half over.
      if (proves && !prover.blocks && (settings.target === undefined || progress >= 0.5))
        prover.proveAside(cancellation);
      state.bound = stronger(state.bound, prover.best);
      observer.onRound?.(state, progress);
    };
    const conclude = (stop: StopReason): SearchResult => resultOf(state, stop, began, options);
    try {
      if (proves && prover.blocks && options.checkpoint === undefined) await prover.prove(threads[0], cancellation);
      onRound(state, 0);
      const coordinator = new Coordinator(
        { text, threads, settings, cancellation, began, observer: { ...observer, onRound } },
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

async function begin(options: RunOptions, cancellation: Cancellation, began: number): Promise<Checkpoint> {
  const { text, threads, settings, without, bitCosts, memory, checkpoint } = options;
  await unlessAborted(
    text.build(threads).then(() => true),
    cancellation,
  );
  if (checkpoint !== undefined) return checkpoint;
  options.observer?.onIndexed?.();
  const parses = await parseFirst(text, threads, settings, cancellation);
  const plan = makePlan(settings, threads.length, parses, memory);
  return firstCheckpoint(parses, { ...plan, without, bitCosts }, now() - began);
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
