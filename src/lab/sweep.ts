import { isDeepStrictEqual } from "node:util";
import { now } from "../engine/halt.js";
import { SETTINGS, type Settings } from "../engine/settings.js";
import type { Input } from "../io/input.js";
import { MODELS, type Scheme } from "../scheme/scheme.js";
import { badOption, callback, type OptionTable, readOptions, SIGNAL_OPTION } from "../support/values.js";
import { knownTexts, withCampaign } from "./campaign.js";
import { layer } from "./config.js";
import { cooperate } from "./generations.js";
import type { Ledger, Place } from "./ledger.js";
import { holderOf } from "./lock.js";
import { inputRecord, type KnownText, OpenRun, storable } from "./record.js";
import { RunFolder, START_FILE } from "./run-folder.js";
import { type Job, type Outcome, RUNNER_OPTIONS, type RunnerOptions, runJobs } from "./runner.js";
import { checkedFor, RUNS_OPTION } from "./search.js";
import { readRecord, readStoredScheme, unlessDamaged } from "./stored-run.js";
import { DESIGN_OPTIONS, type Design, type FullDesign, readDesign, variantsOf } from "./sweep-design.js";
import { runOf, type SweepGroup, type SweepRun, summarise } from "./sweep-table.js";

export type SweepProgress =
  | { phase: "sweep"; done: number; total: number; secondsLeft: number | undefined; last: SweepRun | undefined }
  | { phase: "notice"; message: string };

export interface SweepOptions extends Omit<Settings, "seed">, Design, RunnerOptions {
  /** Ends the sweep with the runs that are finished. */
  signal?: AbortSignal;
  onProgress?: (event: SweepProgress) => void;
  /** A folder to keep the sweep in. An unfinished one there, of the same texts and settings, is continued. */
  runs?: string;
}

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
  /** The best scheme of each text and model. */
  schemes: { file: string; scheme: Scheme }[];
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
  const { seeds, grid, generations, signal, onProgress, runs, threads, cluster, ...shared } = options;
  const design = readDesign({ seeds, grid, generations });
  const texts = knownTexts(inputs);
  if (typeof shared.start === "object" && texts.length > 1)
    throw badOption("a start scheme fits one text, not several");
  const settings = checkedFor(texts[0], shared);
  for (const variant of variantsOf(design, texts.length)) checkedFor(texts[0], layer(settings, variant));
  const run =
    runs === undefined
      ? undefined
      : (unfinished(runs, texts, settings, design) ?? OpenRun.create(runs, "sweep", texts, settings, { ...design }));
  return continueSweep(texts, settings, design, run, options);
}

/** An earlier sweep of the same thing that did not finish, and that no process holds. */
function unfinished(runs: string, texts: KnownText[], settings: Settings, design: FullDesign): OpenRun | undefined {
  if (typeof settings.schedule === "function") return undefined;
  const wanted = JSON.parse(JSON.stringify([texts.map(inputRecord), storable(settings), design]));
  for (const folder of RunFolder.all(runs)) {
    const run = unlessDamaged(() => {
      const record = readRecord(folder);
      if (record.kind !== "sweep" || record.status === "finished" || holderOf(folder) !== undefined) return undefined;
      if (!isDeepStrictEqual([record.inputs, record.settings, record.design], wanted)) return undefined;
      if (
        typeof settings.start === "object" &&
        !isDeepStrictEqual(readStoredScheme(folder, START_FILE), settings.start)
      )
        return undefined;
      return new OpenRun(folder, record);
    });
    if (run !== undefined) return run;
  }
  return undefined;
}

/** Does the runs that the folder does not hold yet. */
export function continueSweep(
  texts: KnownText[],
  settings: Settings,
  design: FullDesign,
  run: OpenRun | undefined,
  { signal, onProgress, threads, cluster }: Pick<SweepOptions, "signal" | "onProgress" | keyof RunnerOptions>,
): Promise<SweepResult> {
  const began = now();
  const variants = variantsOf(design, texts.length);
  const places = texts
    .flatMap((_, input) =>
      variants.flatMap((variant) => design.seeds.map((seed) => ({ input, variant: { ...variant }, seed }))),
    )
    .map(({ seed, ...place }, job): [Place, number] => [{ job, ...place, stage: 0 }, seed]);
  const files = texts.map(({ name }) => name);
  const onNotice = (message: string): void => onProgress?.({ phase: "notice", message });

  return withCampaign(
    { run, texts, width: places.length, threads, cluster, signal, onNotice },
    async (runner, ledger) => {
      const before = ledger.rows.size;
      const total = places.length * design.generations;
      const report = (job: number): void => {
        const done = ledger.rows.size;
        const row = ledger.rows.get(job);
        const secondsLeft = done > before ? ((now() - began) * (total - done)) / (done - before) : undefined;
        onProgress?.({ phase: "sweep", done, total, secondsLeft, last: row && runOf(row, files) });
      };
      if (before > 0 && before < total)
        onNotice(`going on with sweep ${run?.folder.id}: ${before} of ${total} runs are done`);
      report(-1);
      const jobs = places
        .filter(([{ job }]) => !ledger.rows.has(job))
        .map(([{ job, input, variant }, seed]) => ({
          id: job,
          text: texts[input],
          settings: { ...layer(settings, variant), seed },
        }));
      const enter = ({ id }: Job, outcome: Outcome): void => {
        ledger.enter(places[id][0], outcome);
        report(id);
      };
      if (design.generations === 1) await runJobs(runner, jobs, signal, enter);
      else await cooperate({ runner, ledger, text: texts[0], settings, ...design, signal, onRun: report });
      const result: SweepResult = {
        kind: "sweep",
        run: run?.folder.id ?? null,
        complete: ledger.rows.size >= total,
        generations: design.generations,
        seconds: Number((now() - began).toFixed(4)),
        settings: JSON.parse(JSON.stringify(storable(settings))),
        ...tabulate(ledger, files),
      };
      return { result, recorded: { summary: result.summary } };
    },
  );
}

function tabulate(ledger: Ledger, files: string[]): Pick<SweepResult, "runs" | "summary" | "schemes"> {
  const rows = ledger.inOrder();
  const schemes = files.flatMap((file, input) =>
    MODELS.flatMap((model) => ledger.bestOf(input, model) ?? []).map((scheme) => ({ file, scheme })),
  );
  return {
    runs: rows.map((row) => runOf(row, files)),
    summary: summarise(rows, files),
    schemes,
  };
}
