import { isDeepStrictEqual } from "node:util";
import type { Settings } from "../engine/plan/settings.js";
import { mergeSettings } from "../engine/plan/settings.js";
import { SearchError } from "../engine/result.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import { now } from "../engine/threads/clock.js";
import type { LockedRun } from "../runs/locked-run.js";
import { storable } from "../runs/manifest.js";
import type { JobKey } from "../runs/rows.js";
import type { Scheme } from "../scheme/scheme.js";
import { MODELS } from "../scheme/scheme.js";
import { BimacroError } from "../support/errors.js";
import { withBatch } from "./batch.js";
import { cellsOf, type SkippedCell } from "./cells.js";
import type { FullDesign } from "./design.js";
import { runGenerations } from "./generations.js";
import type { JobResults } from "./job-results.js";
import type { Job, JobOutcome, RunnerOptions } from "./runner.js";
import { runJobs } from "./runner.js";
import type { SweepGroup, SweepRun } from "./table.js";
import { describeVariant, runOf, summarise, unevenSteps } from "./table.js";

export type SweepProgress =
  | { phase: "sweep"; done: number; total: number; secondsLeft: number | undefined; last: SweepRun | undefined }
  | { phase: "notice"; message: string };

export interface SweepResult {
  kind: "sweep";
  run: string | null;
  /** False after an abort. */
  complete: boolean;
  generations: number;
  seconds: number;
  /** The settings that all runs share. */
  settings: Record<string, unknown>;
  runs: SweepRun[];
  summary: SweepGroup[];
  /** The cells of the grid that were passed over. */
  skipped: SkippedCell[];
  /** The best scheme of each text, model and limit on the height. */
  schemes: { file: string; scheme: Scheme; maxHeight?: number }[];
}

export interface SweepControls extends RunnerOptions {
  /** Ends the sweep with the runs that are finished. */
  signal?: AbortSignal;
  onProgress?: (event: SweepProgress) => void;
}

/** Searches each text with every variant and seed, except for the runs that the folder holds already. */
export function runSweep(
  texts: HashedText[],
  settings: Settings,
  design: FullDesign,
  run: LockedRun | undefined,
  { signal, onProgress, threads, memory, cluster }: SweepControls,
): Promise<SweepResult> {
  const began = now();
  const { variants, skipped } = cellsOf(texts, settings, design);
  const planned = texts
    .flatMap((_, input) =>
      variants.flatMap((variant) => design.seeds.map((seed) => ({ input, variant: { ...variant }, seed }))),
    )
    .map(({ seed, ...key }, job): [JobKey, number] => [{ job, ...key, stage: 0 }, seed]);
  const files = texts.map(({ name }) => name);
  const onNotice = (message: string): void => onProgress?.({ phase: "notice", message });
  const noteSkipped = ({ variant, reason, file }: SkippedCell): void =>
    onNotice(`passed over ${describeVariant(variant)}${file === undefined ? "" : ` for ${file}`}: ${reason}`);
  skipped.forEach(noteSkipped);

  return withBatch(
    { run, texts, mostJobs: planned.length, threads, memory, cluster, signal, onNotice },
    async (runner, results) => {
      const before = results.rows.size;
      let total = planned.length * design.generations;
      const report = (job: number): void => {
        const done = results.rows.size;
        const row = results.rows.get(job);
        const secondsLeft = done > before ? ((now() - began) * (total - done)) / (done - before) : undefined;
        onProgress?.({ phase: "sweep", done, total, secondsLeft, last: row && runOf(row, files) });
      };
      if (before > 0 && before < total)
        onNotice(`going on with sweep ${run?.folder.id}: ${before} of ${total} runs are done`);
      report(-1);
      const jobs = planned
        .filter(([{ job }]) => !results.rows.has(job))
        .map(([{ job, input, variant }, seed]) => ({
          id: job,
          text: texts[input],
          settings: { ...mergeSettings(settings, variant), seed },
        }));
      const onOutcome = ({ id }: Job, outcome: JobOutcome): void => {
        results.add(planned[id][0], outcome);
        report(id);
      };
      let refusal: BimacroError | undefined;
      const excuses = ({ id }: Job, error: unknown): boolean => {
        if (variants.length === 1 || !isRefusalForMemory(error)) return false;
        refusal = error;
        total--;
        const [{ input, variant }] = planned[id];
        const cell = { variant, reason: error.message, file: files[input] };
        if (skipped.some((other) => other.file === cell.file && isDeepStrictEqual(other.variant, variant))) return true;
        skipped.push(cell);
        noteSkipped(cell);
        return true;
      };
      if (design.generations === 1) await runJobs(runner, jobs, signal, onOutcome, excuses);
      else await runGenerations({ runner, results, text: texts[0], settings, ...design, signal, onRun: report });
      if (refusal !== undefined && total === 0) throw refusal;
      for (const notice of unevenSteps(results.inOrder(), files)) onNotice(notice);
      const result: SweepResult = {
        kind: "sweep",
        run: run?.folder.id ?? null,
        complete: results.rows.size >= total,
        generations: design.generations,
        seconds: Number((now() - began).toFixed(4)),
        settings: JSON.parse(JSON.stringify(storable(settings))),
        ...tabulate(results, files),
        skipped,
      };
      return { result, manifestResult: { summary: result.summary } };
    },
  );
}

/** A search that fails after it has begun may have broken its threads, and is no such refusal. */
function isRefusalForMemory(error: unknown): error is BimacroError {
  return error instanceof BimacroError && error.code === "OUT_OF_MEMORY" && !(error instanceof SearchError);
}

function tabulate(results: JobResults, files: string[]): Pick<SweepResult, "runs" | "summary" | "schemes"> {
  const rows = results.inOrder();
  const schemes = files.flatMap((file, input) =>
    MODELS.flatMap((model) =>
      results.limits().flatMap((maxHeight) => {
        const scheme = results.bestOf(input, { model, maxHeight });
        return scheme === undefined ? [] : [{ file, scheme, ...(maxHeight === undefined ? {} : { maxHeight }) }];
      }),
    ),
  );
  return {
    runs: rows.map((row) => runOf(row, files)),
    summary: summarise(rows, files),
    schemes,
  };
}
