import { now } from "../engine/clock.js";
import { IndexedText } from "../engine/indexed-text.js";
import { mayUseKernel } from "../engine/kernel-choice.js";
import { availableMemory } from "../engine/memory.js";
import { chainsThatFit, mayShareChains } from "../engine/plan.js";
import { threadsOrCores, withPool } from "../engine/pool.js";
import type { SearchResult } from "../engine/result.js";
import type { RunOptions } from "../engine/run-search.js";
import { runSearch } from "../engine/run-search.js";
import type { Settings } from "../engine/settings.js";
import type { Checkpoint, SearchState } from "../engine/state.js";
import { mostSteps } from "../engine/state.js";
import type { Scheme } from "../scheme/scheme.js";
import type { LockedRun } from "./locked-run.js";
import { SearchSaver } from "./search-saver.js";

export type SearchProgress =
  | {
      /** "copies" is the search for long copies, and "check" the validation of a long text's result. */
      phase: "copies" | "index" | "parse" | "check";
      seconds: number;
      /** The seconds that the search will take, once that is known, and unless only its steps bound it. */
      time?: number;
    }
  | {
      phase: "anneal";
      seconds: number;
      /** The share of the budget that is spent, from 0 to 1. */
      progress: number;
      size: number;
      lowerBound: number;
      steps: number;
      /** Of the coldest rung. */
      temperature: number;
    };

export interface LaunchOptions {
  memory?: number;
  signal?: AbortSignal;
  onProgress?: (event: SearchProgress) => void;
  /** When the time began to run, on the clock of `now`. */
  began: number;
  /** Called once the threads are started and the text is hashed. */
  openRun?: (sha256: string) => LockedRun;
  /** What an earlier part of the run has left. */
  checkpoint?: Checkpoint;
  saved?: Scheme;
}

/** Runs one search on a pool of its own, and keeps its folder up to date if it has one. */
export function launchSearch(
  input: { bytes: Uint8Array; sha256?: string },
  settings: Settings,
  options: LaunchOptions,
): Promise<SearchResult> {
  const { began, signal, onProgress, openRun, checkpoint, saved } = options;
  const memory = availableMemory(options.memory);
  const cores = threadsOrCores(settings.threads);
  const fixed = checkpoint === undefined ? settings : { ...settings, chains: checkpoint.chains.length };
  // With a kernel the memory is only known later. Without one, a text that does not fit is refused at once.
  const { length } = input.bytes;
  const chains = mayUseKernel(fixed, length) ? cores : chainsThatFit(fixed, cores, length, 0, memory);
  const text = new IndexedText(input.bytes, input.sha256);

  return withPool(mayShareChains(fixed) ? cores : Math.min(cores, chains), async (threads) => {
    // The threads look for long copies during the hashing. If that fails, so does the search when it asks for them.
    if (checkpoint === undefined && mayUseKernel(fixed, length)) text.kernels.shapes(threads).catch(() => undefined);
    const sha256 = await text.hash();
    const saver = openRun && new SearchSaver(openRun(sha256), text, saved);
    const observer: RunOptions["observer"] = {
      onPhase: (phase, time) =>
        onProgress?.({ phase, seconds: now() - began, ...(Number.isFinite(time) ? { time } : {}) }),
      onRound: (state, progress) => {
        saver?.onRound(state);
        onProgress?.(progressOf(state, progress));
      },
      wantsCheckpoint: (final) => saver?.wantsCheckpoint(final) === true,
      onCheckpoint: (latest) => saver?.onCheckpoint(latest),
    };
    const work = runSearch({ text, threads, settings: fixed, began, memory, signal, observer, checkpoint });
    return saver === undefined ? work : saver.saveOutcome(work);
  });
}

function progressOf(state: SearchState, progress: number): SearchProgress {
  const { seconds, best, bound, temperatures } = state;
  return {
    phase: "anneal",
    seconds,
    progress,
    size: best.size,
    lowerBound: bound.size,
    steps: mostSteps(state),
    temperature: temperatures[0],
  };
}
