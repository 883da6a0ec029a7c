import { MOVE_KINDS } from "../anneal/moves/moves.js";
import type { Evidence } from "../bound/certificate.js";
import { pairsAreUnique } from "../bound/simple-bounds.js";
import type { KernelBuffers } from "../kernel/kernel-index.js";
import { SHORTEST_FOR_KERNEL } from "../kernel/shape.js";
import type { Scheme } from "../scheme/scheme.js";
import type { IndexBuffers } from "../suffix/text-index.js";
import { BimacroError } from "../support/errors.js";
import { usableCores } from "../support/machine.js";
import { type Cancellation, withCancellation } from "./cancellation.js";
import { now } from "./clock.js";
import { Coordinator, type Observer } from "./coordinator.js";
import type { IndexedText } from "./indexed-text.js";
import { chooseKernel, mayUseKernel } from "./kernel-choice.js";
import { makePlan, type Plan, startsOf, threadsUsed } from "./plan.js";
import type { Thread } from "./pool.js";
import type { Phase } from "./prepare.js";
import { buildIndexFor, prepare } from "./prepare.js";
import type { SearchResult } from "./result.js";
import { SearchError, type StopReason } from "./result.js";
import { SearchProver } from "./search-prover.js";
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
  observer?: Observer & {
    /** `seconds` is the time that the search will take, once that is known. */
    onPhase?(phase: Phase | "check", seconds: number | undefined): void;
  };
  /** For the benchmark. */
  without?: Plan["without"];
  /** Makes it a search for bits. */
  bitCosts?: Plan["bitCosts"];
  /** Whether other searches keep the remaining cores busy, so that the bound gets no thread of its own. */
  crowded?: boolean;
  /** Gives the proof all of the time, on a thread of its own, and gets what it rests on at the end. */
  onProof?(proof: Evidence): void;
  /** Where to go on from. */
  checkpoint?: Checkpoint;
}

/** The share of the time that may be left free for checking and writing the result. */
const MOST_CLOSING_SHARE = 0.2;
/** Most targets of short texts are reached within this time. */
const QUICK_SECONDS = 0.3;

/**
 * About how long it takes to check a scheme of a text and write it. Long copies are checked a word at a time,
 * and threads share two thirds of the check.
 */
export function savingSeconds(textLength: number, size: number, threads = 1): number {
  const checking = Math.min(10e-9 * textLength, 1e-9 * textLength + 3e-6 * size);
  return (checking * (1 + 2 / threads)) / 3 + 200e-9 * size;
}

/** One search on threads that the caller owns. */
export function runSearch(options: RunOptions): Promise<SearchResult> {
  const { text, threads, settings, signal, memory, observer = {} } = options;
  return withCancellation(Number.POSITIVE_INFINITY, signal, async (cancellation) => {
    const began = options.began - (options.checkpoint?.state.seconds ?? 0);
    const { state, chains, buffers, seconds } = await begin(options, cancellation, began);
    const closing = savingSeconds(text.length, state.best.size, Math.min(threads.length, usableCores()));
    cancellation.deadline -= Math.min(closing, MOST_CLOSING_SHARE * seconds);
    const prover = new SearchProver({
      text,
      settings: { ...settings, time: seconds },
      state,
      threads: options.crowded ? 0 : threads.length,
      memory,
      isSolving: options.onProof !== undefined,
      onScheme: (scheme) => coordinator.adopt(scheme),
      onSteering: (steering) => {
        coordinator.steering = steering;
      },
    });
    const proves = settings.bound !== false && state.best.size > Math.max(state.bound.size, settings.target ?? 0);
    const onRound: Observer["onRound"] = (_, progress) => {
      // A search for a target mostly ends early, and is not slowed down before that has failed to happen.
      const isDue =
        settings.target === undefined || progress >= 0.5 || (prover.isShort && state.annealedSeconds > QUICK_SECONDS);
      if (proves && !prover.blocks && isDue) prover.proveAside(cancellation);
      state.bound = prover.bound;
      observer.onRound?.(state, progress);
    };
    // The exact solver is what ends a search of a short text, so it gets a core to itself. `solve` has left it one already.
    const cedesCore = proves && prover.isShort && !prover.blocks && options.onProof === undefined;
    const annealers =
      cedesCore && threads.length > 1 && threads.length === usableCores() ? threads.slice(0, -1) : threads;
    const coordinator: Coordinator = new Coordinator(
      { text, buffers, threads: annealers, memory, settings, cancellation, began, observer: { ...observer, onRound } },
      state,
    );
    const conclude = async (stop: StopReason, idle: Thread[]): Promise<SearchResult> => {
      if (text.length >= SHORTEST_FOR_KERNEL.bound) observer.onPhase?.("check", seconds);
      await prover.close();
      state.bound = prover.bound;
      options.onProof?.(prover.best?.size === state.bound.size ? prover.best : (state.bound as Evidence));
      const scheme = await text.certifyOn(idle, state.best, state.kernel);
      return resultOf(scheme, state, stop, began, { ...options, settings: { ...settings, time: seconds } });
    };
    try {
      if (proves && prover.blocks && options.checkpoint === undefined) await prover.prove(threads[0], cancellation);
      onRound(state, 0);
      const stop = await coordinator.run(chains);
      return await conclude(stop ?? (signal?.aborted ? "interrupted" : "time"), coordinator.isIdle ? threads : []);
    } catch (error) {
      throw error instanceof BimacroError ? new SearchError(error, await conclude("interrupted", [])) : error;
    } finally {
      await prover.close();
    }
  });
}

/** Sets the deadline, and builds what the chains start from: anew, or for a checkpoint. */
async function begin(
  options: RunOptions,
  cancellation: Cancellation,
  began: number,
): Promise<Checkpoint & { buffers: IndexBuffers | KernelBuffers; seconds: number }> {
  const { text, threads, settings, without, bitCosts, memory, checkpoint, observer } = options;
  if (checkpoint === undefined && mayUseKernel(settings, text.length)) observer?.onPhase?.("copies", settings.time);
  const shape = checkpoint ? checkpoint.state.kernel?.shape : await chooseKernel(text, threads, settings, cancellation);
  const seconds = secondsOf(settings, text.length, shape !== undefined);
  cancellation.deadline = options.began + seconds;
  const onPhase = (phase: Phase): void => observer?.onPhase?.(phase, seconds);
  const preparation = { text, threads, settings, memory, cancellation, onPhase };
  if (checkpoint !== undefined) return { ...checkpoint, buffers: await buildIndexFor(preparation, shape), seconds };
  const parses = await prepare(preparation, shape);
  const timed = { ...settings, time: seconds };
  const plan = { ...makePlan(timed, threads.length, parses, memory), without, bitCosts };
  const starts = startsOf(parses, plan, timed, threads.length);
  return { ...firstCheckpoint(parses, plan, starts, now() - began), buffers: parses.kernel ?? text.buffers, seconds };
}

function resultOf(
  scheme: Scheme,
  state: SearchState,
  stop: StopReason,
  began: number,
  { text, threads, settings }: RunOptions,
): SearchResult {
  const { plan, bound, ladder, tally, kernel } = state;
  const warnings = [
    ...(stop === "time" && mostSteps(state) === 0
      ? ["the index and the first parse took all the time, so the result is that parse"]
      : []),
    ...(plan.chains < (plan.wantedChains ?? 0)
      ? [`the memory allowed only ${plan.chains} of ${plan.wantedChains} chains`]
      : []),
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
    twoApproximation:
      kernel === undefined ? state.wasStuck || pairsAreUnique(text.index, scheme) : scheme.size <= 2 * bound.size,
    z: state.lz77,
    lz77: state.lz77,
    start: state.start,
    kernel: kernel === undefined ? null : { length: state.best.length, margin: kernel.shape.margin },
    seed: plan.seed,
    chains: plan.chains,
    threads: threadsUsed(settings, plan, threads.length),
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
    races: state.races,
    warnings,
    scheme,
  };
}
