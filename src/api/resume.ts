import { checkSettings } from "../engine/plan/check-settings.js";
import { SETTINGS, type Settings } from "../engine/plan/settings.js";
import type { SearchResult } from "../engine/result.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import { now } from "../engine/threads/clock.js";
import { continueSearch } from "../runs/continue-search.js";
import { BEST_FILE, DEFAULT_RUNS, RUNS_OPTION, RunFolder } from "../runs/folder.js";
import type { SearchProgress } from "../runs/launch-search.js";
import { LockedRun } from "../runs/locked-run.js";
import { asStored, readManifest, restoreSettings } from "../runs/read-run.js";
import { recoverText } from "../runs/recover-text.js";
import { badOption, callback, type OptionTable, readOptions } from "../support/options.js";
import { readDesign } from "../sweep/design.js";
import { runSweep, type SweepProgress, type SweepResult } from "../sweep/run-sweep.js";
import { RUNNER_OPTIONS, type RunnerOptions } from "../sweep/runner.js";
import { TIMED_OPTIONS, type TimedOptions } from "./timed-options.js";

export interface ResumeOptions
  extends TimedOptions,
    RunnerOptions,
    Pick<Settings, "target" | "schedule" | "maxHeight"> {
  /** Proposals for each chain in all, those taken so far included. */
  steps?: number;
  /** ./bimacro-runs by default. */
  runs?: string;
  onProgress?: (event: SearchProgress | SweepProgress) => void;
}

const { steps, target, schedule, maxHeight } = SETTINGS;
const RESUME_OPTIONS: OptionTable<ResumeOptions> = {
  ...TIMED_OPTIONS,
  ...RUNNER_OPTIONS,
  steps,
  target,
  schedule,
  maxHeight,
  runs: RUNS_OPTION,
  onProgress: callback(),
};

/** Continues a search or a sweep that was cut short, or extends a search by `time` or to `steps`. */
export async function resume(run: string, given: ResumeOptions = {}): Promise<SearchResult | SweepResult> {
  const options = readOptions(RESUME_OPTIONS, given);
  const began = now() - (options.elapsed ?? 0);
  const folder = RunFolder.find(options.runs ?? DEFAULT_RUNS, run);
  const manifest = readManifest(folder);
  const extending = (options.time ?? options.steps ?? options.target) !== undefined;
  if (manifest.kind === "tune")
    throw badOption(`run ${folder.id} is a tuning, which cannot be resumed; run tune again`);
  if (manifest.kind === "sweep" && extending)
    throw badOption(`run ${folder.id} is a sweep, whose runs keep their time, steps and target`);
  if (options.maxHeight !== undefined && options.maxHeight !== manifest.settings.maxHeight) {
    const wayOut = `search --start ${folder.file(BEST_FILE)} --max-height ${options.maxHeight} goes on under another`;
    throw badOption(
      `run ${folder.id} keeps its limit on the height (${manifest.settings.maxHeight ?? "none"}); ${wayOut}`,
    );
  }
  const opened = new LockedRun(folder, manifest);
  try {
    const texts: HashedText[] = [];
    for (const input of manifest.inputs) texts.push(await recoverText(folder, input, manifest.folder, options.memory));
    const settings = checkSettings(texts[0], {
      ...restoreSettings(folder, manifest, options.schedule),
      threads: options.threads,
    });
    if (manifest.kind === "sweep")
      return await runSweep(
        texts,
        settings,
        asStored(folder, () => readDesign(manifest.design)),
        opened,
        options,
      );
    return await continueSearch(texts[0], settings, opened, { ...options, began, extending });
  } finally {
    opened.release();
  }
}
