import { now } from "../engine/halt.js";
import { IndexedText } from "../engine/indexed-text.js";
import { availableMemory } from "../engine/memory.js";
import { affordableChains } from "../engine/plan.js";
import { threadsOrCores, withPool } from "../engine/pool.js";
import { type RunOptions, runSearch, type SearchResult } from "../engine/run.js";
import { checkTogether, SETTINGS, type Settings } from "../engine/settings.js";
import { type Checkpoint, mostSteps, type SearchState } from "../engine/state.js";
import { type Input, namedText } from "../io/input.js";
import { sha256Of } from "../scheme/digest.js";
import type { Scheme } from "../scheme/scheme.js";
import { verify } from "../scheme/validate.js";
import { about } from "../support/errors.js";
import { callback, type OptionSpec, type OptionTable, readOptions, words } from "../support/values.js";
import { TIMED_OPTIONS, type TimedOptions } from "./indexing.js";
import { type KnownText, OpenRun } from "./record.js";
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

export const RUNS_OPTION: OptionSpec<string> = { read: words, help: "a folder" };

const SEARCH_OPTIONS: OptionTable<SearchOptions> = {
  ...SETTINGS,
  ...TIMED_OPTIONS,
  onProgress: callback(),
  runs: RUNS_OPTION,
};

/** Finds a small bidirectional macro scheme of the text, on all cores. */
export async function search(input: Input, options: SearchOptions = {}): Promise<SearchResult> {
  const { signal, onProgress, runs, elapsed, ...given } = readOptions(SEARCH_OPTIONS, options);
  const began = now() - (elapsed ?? 0);
  const known = knownText(input);
  const settings = checkedFor(known, given);
  const openRun = runs === undefined ? undefined : (): OpenRun => OpenRun.create(runs, "search", [known], settings);
  return conduct(known, settings, { began, signal, onProgress, openRun });
}

export function knownText(input: Input): KnownText {
  const named = namedText(input);
  return { ...named, sha256: sha256Of(named.bytes) };
}

/** Throws unless the settings go together and with the text. */
export function checkedFor({ bytes, sha256 }: KnownText, settings: Settings): Settings {
  const { start } = settings;
  checkTogether(settings);
  if (typeof start !== "object") return settings;
  about("the start", () => verify(start, bytes));
  return { ...settings, start: { ...start, sha256 } };
}

export interface Conduct extends Pick<SearchOptions, "signal" | "onProgress"> {
  began: number;
  /** Called once the search is known to fit the memory. */
  openRun?: () => OpenRun;
  /** What an earlier part of the run has left. */
  checkpoint?: Checkpoint;
  saved?: Scheme;
}

/** Runs one search on a pool of its own. */
export function conduct(known: KnownText, settings: Settings, how: Conduct): Promise<SearchResult> {
  const { began, signal, onProgress, openRun, checkpoint, saved } = how;
  const memory = availableMemory();
  const cores = threadsOrCores(settings.threads);
  const fixed = checkpoint === undefined ? settings : { ...settings, chains: checkpoint.chains.length };
  const chains = affordableChains(fixed, cores, known.bytes.length, 0, memory);
  const text = new IndexedText(known.bytes, known.sha256);

  return withPool(Math.min(cores, chains), async (threads) => {
    onProgress?.({ phase: "index", seconds: now() - began });
    const recorder = openRun && new Recorder(openRun(), text, saved);
    const observer: RunOptions["observer"] = {
      onIndexed: () => onProgress?.({ phase: "parse", seconds: now() - began }),
      onRound: (state, progress) => {
        recorder?.onRound(state);
        onProgress?.(progressOf(state, progress));
      },
      wantsCheckpoint: (final) => recorder?.wantsCheckpoint(final) === true,
      onCheckpoint: (latest) => recorder?.onCheckpoint(latest),
    };
    const work = runSearch({ text, threads, settings: fixed, began, memory, signal, observer, checkpoint });
    return recorder === undefined ? work : recorder.record(work);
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
