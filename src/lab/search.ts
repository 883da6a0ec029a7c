import { now } from "../engine/halt.js";
import { IndexedText } from "../engine/indexed-text.js";
import { availableMemory } from "../engine/memory.js";
import { affordableChains } from "../engine/plan.js";
import { threadsOrCores, withPool } from "../engine/pool.js";
import { runSearch, SearchError, type SearchResult } from "../engine/run.js";
import { checkTogether, SETTINGS, type Settings } from "../engine/settings.js";
import { mostSteps, type SearchState } from "../engine/state.js";
import { type Input, namedText } from "../io/input.js";
import { verify } from "../scheme/validate.js";
import { about, BimacroError } from "../support/errors.js";
import { callback, type OptionTable, readOptions, words } from "../support/values.js";
import { TIMED_OPTIONS, type TimedOptions } from "./indexing.js";
import { Recorder } from "./recorder.js";

export type SearchProgress =
  | { phase: "index" | "parse"; seconds: number }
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

export interface SearchOptions extends Settings, TimedOptions {
  onProgress?: (event: SearchProgress) => void;
  /** A folder to keep the run in. Without it nothing is written. */
  runs?: string;
}

const SEARCH_OPTIONS: OptionTable<SearchOptions> = {
  ...SETTINGS,
  ...TIMED_OPTIONS,
  onProgress: callback(),
  runs: { read: words, help: "a folder" },
};

/** Finds a small bidirectional macro scheme of the text, on all cores. */
export async function search(input: Input, options: SearchOptions = {}): Promise<SearchResult> {
  const { signal, onProgress, runs, elapsed = 0, ...settings } = readOptions(SEARCH_OPTIONS, options);
  const began = now() - elapsed;
  const named = namedText(input);
  const { start } = settings;
  checkTogether(settings);
  if (typeof start === "object") about("the start", () => verify(start, named.bytes));
  const memory = availableMemory();
  const cores = threadsOrCores(settings.threads);
  const chains = affordableChains(settings, cores, named.bytes.length, 0, memory);
  const text = new IndexedText(named.bytes);

  return withPool(Math.min(cores, chains), async (threads) => {
    const recorder = runs === undefined ? undefined : new Recorder(runs, named, text, settings);
    const observer = {
      onIndexed: () => onProgress?.({ phase: "parse", seconds: now() - began }),
      onRound: (state: SearchState, progress: number) => {
        recorder?.onRound(state);
        onProgress?.(progressOf(state, progress));
      },
    };
    onProgress?.({ phase: "index", seconds: now() - began });
    const work = runSearch({ text, threads, settings, began, memory, signal, observer });
    return recorder === undefined ? work : recorded(work, recorder);
  });
}

async function recorded(work: Promise<SearchResult>, recorder: Recorder): Promise<SearchResult> {
  const outcome = await work.catch((error: unknown) => {
    if (error instanceof SearchError) return error;
    recorder.abandon();
    throw error;
  });
  const failed = outcome instanceof SearchError;
  const result = failed ? outcome.result : outcome;
  try {
    recorder.finish(result, failed ? "failed" : result.stop === "interrupted" ? "interrupted" : "finished");
  } catch (error) {
    throw error instanceof BimacroError ? new SearchError(error, { ...result, run: null }) : error;
  }
  if (failed) throw outcome;
  return result;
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
