import { checkSettings } from "../engine/plan/check-settings.js";
import type { SearchResult } from "../engine/result.js";
import { IndexedText } from "../engine/text/indexed-text.js";
import { now } from "../engine/threads/clock.js";
import type { Input } from "../io/input.js";
import { namedText } from "../io/input.js";
import { RUNS_OPTION } from "../runs/folder.js";
import type { SearchProgress } from "../runs/launch-search.js";
import { launchSearch } from "../runs/launch-search.js";
import { LockedRun } from "../runs/locked-run.js";
import { callback, type OptionTable, readOptions } from "../support/options.js";
import { GIVEN_SETTINGS, type GivenSettings, type WithStart } from "./scheme-options.js";
import { TIMED_OPTIONS, type TimedOptions } from "./timed-options.js";

export interface SearchOptions extends GivenSettings, TimedOptions {
  onProgress?: (event: SearchProgress) => void;
  /** A folder to keep the run in. Without it nothing is written. */
  runs?: string;
}

const SEARCH_OPTIONS: OptionTable<WithStart<SearchOptions>> = {
  ...GIVEN_SETTINGS,
  ...TIMED_OPTIONS,
  onProgress: callback(),
  runs: RUNS_OPTION,
};

/** Finds a small bidirectional macro scheme of the text, on all cores. */
export async function search(input: Input, options: SearchOptions = {}): Promise<SearchResult> {
  const { signal, onProgress, runs, elapsed, memory, ...given } = readOptions(SEARCH_OPTIONS, options);
  const began = now() - (elapsed ?? 0);
  const text = namedText(input);
  const settings = checkSettings(text, given);
  const openRun =
    runs === undefined
      ? undefined
      : (sha256: string): LockedRun => LockedRun.create(runs, "search", [{ ...text, sha256 }], settings);
  return launchSearch(new IndexedText(text), settings, { began, memory, signal, onProgress, openRun });
}
