import { fitChains, threadsFor } from "../engine/plan/chains.js";
import { memoryBesideThreads } from "../engine/plan/memory.js";
import type { Choices } from "../engine/plan/plan.js";
import { Planner } from "../engine/plan/planner.js";
import type { Settings } from "../engine/plan/settings.js";
import type { SearchResult } from "../engine/result.js";
import type { SearchObserver } from "../engine/rounds/search.js";
import type { Checkpoint, SearchState } from "../engine/rounds/state.js";
import { mostSteps, ofChains } from "../engine/rounds/state.js";
import { runSearch } from "../engine/run-search.js";
import type { IndexedText } from "../engine/text/indexed-text.js";
import { interruptedEarly } from "../engine/threads/cancellation.js";
import { now } from "../engine/threads/clock.js";
import { Crew } from "../engine/threads/crew.js";
import { threadsOrCores, withPool } from "../engine/threads/pool.js";
import type { Scheme } from "../scheme/scheme.js";
import type { LockedRun } from "./locked-run.js";
import { SearchSaver } from "./search-saver.js";

export type SearchProgress = {
  seconds: number;
  /** The choices so far, each with its reason. */
  plan: Choices;
} & (
  | {
      /** "copies" is the search for long copies, and "check" the validation of a long text's result. */
      phase: "copies" | "index" | "parse" | "check";
      /** The seconds that the search will take, once that is known, and unless only its steps bound it. */
      time?: number;
    }
  | {
      phase: "anneal";
      /** The share of the budget that is spent, from 0 to 1. */
      progress: number;
      size: number;
      lowerBound: number;
      steps: number;
      /** Of the coldest rung. */
      temperature: number;
    }
);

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
export async function launchSearch(text: IndexedText, given: Settings, options: LaunchOptions): Promise<SearchResult> {
  const { began, signal, onProgress, openRun, checkpoint, saved } = options;
  if (signal?.aborted) throw interruptedEarly();
  const settings = checkpoint === undefined ? given : { ...given, chains: checkpoint.chains.length };
  const cores = threadsOrCores(settings.threads);
  const memory = memoryBesideThreads(cores, options.memory);
  const planner = new Planner({ settings, textLength: text.length, threads: cores, memory });
  // With a kernel the memory is only known later. Without one, a text that does not fit is refused at once.
  const mayUseKernel = checkpoint ? ofChains(checkpoint.state).level !== text.whole : planner.looksForCopies();
  if (!mayUseKernel) fitChains(planner, text.whole);

  // Threads that could neither build a kernel nor work on a chain are not started.
  return withPool(mayUseKernel ? cores : threadsFor(planner), async (threads) => {
    // The threads look for long copies during the hashing. If that fails, so does the search when it asks for them.
    if (checkpoint === undefined && mayUseKernel) text.longCopies(new Crew(threads)).catch(() => undefined);
    const sha256 = await text.hash();
    const saver = openRun && new SearchSaver(openRun(sha256), text, settings.maxHeight, saved);
    const observer: SearchObserver = {
      onPhase: (phase) => {
        const time = phase === "copies" ? settings.time : planner.seconds;
        onProgress?.({
          phase,
          seconds: now() - began,
          plan: { ...planner.choices },
          ...(Number.isFinite(time) ? { time } : {}),
        });
      },
      onRound: (state, progress) => {
        saver?.onRound(state);
        onProgress?.(progressOf(state, progress, { ...planner.choices }));
      },
      wantsCheckpoint: (final) => saver?.wantsCheckpoint(final) === true,
      onCheckpoint: (latest) => saver?.onCheckpoint(latest),
    };
    const work = runSearch({ text, threads, planner, began, signal, observer, checkpoint });
    return saver === undefined ? work : saver.saveOutcome(work);
  });
}

function progressOf(state: SearchState, progress: number, plan: Choices): SearchProgress {
  const { seconds, best, bound, temperatures } = state;
  return {
    phase: "anneal",
    seconds,
    plan,
    progress,
    size: best.size,
    lowerBound: bound.size,
    steps: mostSteps(state),
    temperature: temperatures[0],
  };
}
