import { checkSettings } from "../engine/plan/check-settings.js";
import { DEFAULT_SEED, SETTINGS, type Settings } from "../engine/plan/settings.js";
import { now } from "../engine/threads/clock.js";
import type { Input } from "../io/input.js";
import { RUNS_OPTION } from "../runs/folder.js";
import { LockedRun } from "../runs/locked-run.js";
import { callback, type OptionTable, readOptions } from "../support/options.js";
import { hashedTexts, withBatch } from "../sweep/batch.js";
import { Race } from "../sweep/race.js";
import { RUNNER_OPTIONS, type RunnerOptions } from "../sweep/runner.js";
import { RUN_TIME_OPTION, TUNE_SECONDS } from "../sweep/tune-candidates.js";
import type { TuneResult } from "../sweep/tuning.js";
import { findWinner, TimeBudget } from "../sweep/tuning.js";
import { TIMED_OPTIONS, type TimedOptions } from "./timed-options.js";

export type TuneProgress =
  { phase: "race" | "comparison"; runs: number; candidates: number } | { phase: "notice"; message: string };

export interface TuneOptions
  extends TimedOptions,
    RunnerOptions,
    Pick<Settings, "model" | "moves" | "kernel" | "maxHeight" | "seed"> {
  /** Seconds for the whole tuning; 60 by default. */
  time?: number;
  /** Seconds for each run. A schedule is best for runs of about the length that it was tuned with. */
  runTime?: number;
  onProgress?: (event: TuneProgress) => void;
  runs?: string;
}

const { model, moves, kernel, maxHeight, seed } = SETTINGS;
const TUNE_OPTIONS: OptionTable<TuneOptions> = {
  ...TIMED_OPTIONS,
  ...RUNNER_OPTIONS,
  model,
  moves,
  kernel,
  maxHeight,
  seed,
  runTime: RUN_TIME_OPTION,
  onProgress: callback(),
  runs: RUNS_OPTION,
};

/** Races schedules and ladders on the texts, dropping half in each stage, and compares the best with the defaults. */
export async function tune(inputs: Input | Input[], given: TuneOptions = {}): Promise<TuneResult> {
  const options = readOptions(TUNE_OPTIONS, given);
  const { time = TUNE_SECONDS, threads, memory, cluster, signal, onProgress, runs } = options;
  const began = now() - (options.elapsed ?? 0);
  const texts = hashedTexts(inputs);
  const fixed: Settings = JSON.parse(
    JSON.stringify({
      model: options.model,
      moves: options.moves,
      kernel: options.kernel,
      maxHeight: options.maxHeight,
    }),
  );
  checkSettings(texts[0], fixed);
  const run = runs === undefined ? undefined : LockedRun.create(runs, "tune", texts, { ...fixed, time });
  const onNotice = (message: string): void => onProgress?.({ phase: "notice", message });

  return withBatch(
    { run, texts, mostJobs: Number.POSITIVE_INFINITY, threads, memory, cluster, signal, onNotice },
    async (runner, results) => {
      const status = { phase: "race" as "race" | "comparison", candidates: 0 };
      const onRun = (): void => onProgress?.({ ...status, runs: results.rows.size });
      const race = new Race({ runner, results, texts, onRun }, options.seed ?? DEFAULT_SEED);
      const budget = new TimeBudget(began, time, signal);
      const finding = await findWinner({
        race,
        budget,
        status,
        fixed,
        slots: runner.slots,
        texts: texts.length,
        runTime: options.runTime,
      });
      const result: TuneResult = {
        kind: "tune",
        run: run?.folder.id ?? null,
        ...finding,
        settings: { ...fixed, ...finding.winner },
        runs: results.rows.size,
        seconds: Number((now() - began).toFixed(4)),
      };
      return { result, manifestResult: result };
    },
  );
}
