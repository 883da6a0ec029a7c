import { checkSettings } from "../engine/plan/check-settings.js";
import { SETTINGS, type Settings } from "../engine/plan/settings.js";
import type { Input } from "../io/input.js";
import { RUNS_OPTION } from "../runs/folder.js";
import { LockedRun } from "../runs/locked-run.js";
import { badOption, callback, type OptionTable, readOptions, SIGNAL_OPTION } from "../support/options.js";
import { hashedTexts } from "../sweep/batch.js";
import { cellsOf } from "../sweep/cells.js";
import { completeDesign, DESIGN_OPTIONS, type Design } from "../sweep/design.js";
import type { SweepControls, SweepResult } from "../sweep/run-sweep.js";
import { runSweep } from "../sweep/run-sweep.js";
import { RUNNER_OPTIONS } from "../sweep/runner.js";
import { findUnfinished } from "../sweep/unfinished.js";

export interface SweepOptions extends Omit<Settings, "seed">, Design, SweepControls {
  /** A folder to keep the sweep in. An unfinished one there, of the same texts and settings, is continued. */
  runs?: string;
}

const { seed: _, ...SHARED_SETTINGS } = SETTINGS;
const SWEEP_OPTIONS: OptionTable<SweepOptions> = {
  ...SHARED_SETTINGS,
  ...DESIGN_OPTIONS,
  ...RUNNER_OPTIONS,
  signal: SIGNAL_OPTION,
  onProgress: callback(),
  runs: RUNS_OPTION,
};

/** Searches each text with many seeds, and with every combination of a grid of settings. `time` is for each run. */
export async function sweep(inputs: Input | Input[], given: SweepOptions = {}): Promise<SweepResult> {
  const options = readOptions(SWEEP_OPTIONS, given);
  const { seeds, grid, generations, signal, onProgress, runs, threads, memory, cluster, ...shared } = options;
  const design = completeDesign({ seeds, grid, generations });
  const texts = hashedTexts(inputs);
  if (typeof shared.start === "object" && texts.length > 1)
    throw badOption("a start scheme fits one text, not several");
  const settings = checkSettings(texts[0], shared);
  // A grid without a possible cell is refused before it gets a folder.
  cellsOf(texts, settings, design);
  const run =
    runs === undefined
      ? undefined
      : (findUnfinished(runs, texts, settings, design) ??
        LockedRun.create(runs, "sweep", texts, settings, { ...design }));
  return runSweep(texts, settings, design, run, options);
}
