import { existsSync } from "node:fs";
import { now } from "../engine/halt.js";
import type { SearchResult } from "../engine/run.js";
import { SETTINGS, type Settings, secondsOf } from "../engine/settings.js";
import { type Checkpoint, mostSteps } from "../engine/state.js";
import { readText } from "../io/input.js";
import { readFile } from "../io/read.js";
import type { Scheme } from "../scheme/scheme.js";
import { decode } from "../scheme/validate.js";
import { about, BimacroError } from "../support/errors.js";
import { badOption, callback, type OptionTable, readOptions } from "../support/values.js";
import { decodeCheckpoint, MAX_CHECKPOINT_BYTES } from "./checkpoint-reader.js";
import { TIMED_OPTIONS, type TimedOptions } from "./indexing.js";
import { bestFilesOf, validSchemeIn } from "./kept-schemes.js";
import { type InputRecord, type KnownText, OpenRun, type RunRecord, storable } from "./record.js";
import { BEST_FILE, CHECKPOINT_FILE, DEFAULT_RUNS, RunFolder } from "./run-folder.js";
import { RUNNER_OPTIONS, type RunnerOptions } from "./runner.js";
import { conform, summarySchema } from "./schemas.js";
import { checkedFor, conduct, knownText, RUNS_OPTION, type SearchProgress } from "./search.js";
import { asStored, readRecord, readStoredScheme, restoreSettings, unlessDamaged } from "./stored-run.js";
import { continueSweep, type SweepProgress, type SweepResult } from "./sweep.js";
import { readDesign } from "./sweep-design.js";

export interface ResumeOptions extends TimedOptions, RunnerOptions, Pick<Settings, "target" | "schedule"> {
  /** Proposals for each chain in all, those taken so far included. */
  steps?: number;
  /** ./bimacro-runs by default. */
  runs?: string;
  onProgress?: (event: SearchProgress | SweepProgress) => void;
}

const { steps, target, schedule } = SETTINGS;
const RESUME_OPTIONS: OptionTable<ResumeOptions> = {
  ...TIMED_OPTIONS,
  ...RUNNER_OPTIONS,
  steps,
  target,
  schedule,
  runs: RUNS_OPTION,
  onProgress: callback(),
};

/** Continues a search or a sweep that was cut short, or extends a search by `time` or to `steps`. */
export async function resume(run: string, given: ResumeOptions = {}): Promise<SearchResult | SweepResult> {
  const options = readOptions(RESUME_OPTIONS, given);
  const began = now() - (options.elapsed ?? 0);
  const folder = RunFolder.find(options.runs ?? DEFAULT_RUNS, run);
  const record = readRecord(folder);
  const extending = (options.time ?? options.steps ?? options.target) !== undefined;
  if (record.kind === "tune") throw badOption(`run ${folder.id} is a tuning, which cannot be resumed; run tune again`);
  if (record.kind === "sweep" && extending)
    throw badOption(`run ${folder.id} is a sweep, whose runs keep their time, steps and target`);
  const opened = new OpenRun(folder, record);
  try {
    const texts: KnownText[] = [];
    for (const input of record.inputs) texts.push(await recoverText(folder, input));
    const settings = checkedFor(texts[0], {
      ...restoreSettings(folder, record, options.schedule),
      threads: options.threads,
    });
    if (record.kind === "sweep")
      return await continueSweep(
        texts,
        settings,
        asStored(folder, () => readDesign(record.design)),
        opened,
        options,
      );
    return await continueSearch(texts[0], settings, opened, { ...options, began, extending });
  } finally {
    opened.release();
  }
}

/** The input, which must not have changed. One that is gone, or never was a file, is decoded from a saved scheme. */
async function recoverText(folder: RunFolder, input: InputRecord): Promise<KnownText> {
  const { name, path, fasta, sha256 } = input;
  if (path !== undefined && existsSync(path)) {
    const text = knownText({ ...(await readText(path, { fasta })), name });
    if (text.sha256 === sha256) return text;
    throw new BimacroError(
      "WRONG_TEXT",
      `${path} has changed since run ${folder.id} began; its best scheme, for the old text, stays in ${folder.path}`,
    );
  }
  for (const file of bestFilesOf(folder, sha256)) {
    const text = unlessDamaged(() => knownText({ bytes: decode(readStoredScheme(folder, file)), name, path, fasta }));
    if (text?.sha256 === sha256) return text;
  }
  throw new BimacroError(
    "CANNOT_READ",
    `${path ?? name} is gone, and run ${folder.id} holds no scheme to decode it from`,
  );
}

function loadCheckpoint(folder: RunFolder, text: KnownText): Checkpoint | undefined {
  if (!folder.has(CHECKPOINT_FILE)) return undefined;
  const path = folder.file(CHECKPOINT_FILE);
  const read = (): Checkpoint => about(path, () => decodeCheckpoint(readFile(path, MAX_CHECKPOINT_BYTES), text));
  return unlessDamaged(read, (error) => {
    const wayOut = folder.has(BEST_FILE)
      ? `; the best scheme is safe, and search --start ${folder.file(BEST_FILE)} goes on from it`
      : "";
    throw new BimacroError(error.code === "NEWER_VERSION" ? error.code : "BAD_FORMAT", `${error.message}${wayOut}`);
  });
}

type Continuation = ResumeOptions & { began: number; extending: boolean };

async function continueSearch(
  text: KnownText,
  first: Settings,
  run: OpenRun,
  options: Continuation,
): Promise<SearchResult> {
  const { folder, record } = run;
  const checkpoint = loadCheckpoint(folder, text);
  const saved = folder.has(BEST_FILE) ? validSchemeIn(folder, BEST_FILE, text) : undefined;
  if (!options.extending && record.status === "finished" && saved !== undefined) return finished(folder, record, saved);
  const settings = extended(first, options, checkpoint, saved);
  // Only a run of counted steps has to retrace them; any other simply goes on from the best scheme that there is.
  if (settings.steps === undefined && saved !== undefined) {
    if (checkpoint === undefined) settings.start = saved;
    else if (saved.size < checkpoint.state.best.size) checkpoint.state.best = saved;
  }
  const spent = checkpoint?.state.seconds ?? 0;
  const openRun = (): OpenRun => {
    const time = settings.time === undefined ? undefined : settings.time + spent;
    run.update({ status: "running", settings: storable({ ...settings, start: first.start, time }) });
    return run;
  };
  return conduct(text, settings, {
    began: options.began,
    signal: options.signal,
    onProgress: options.onProgress,
    openRun,
    checkpoint,
    saved,
  });
}

/** The budget from here on. `time` is for this part alone, and `steps` for the run as a whole. */
function extended(
  first: Settings,
  options: ResumeOptions,
  checkpoint: Checkpoint | undefined,
  saved: Scheme | undefined,
): Settings {
  const taken = checkpoint === undefined ? 0 : mostSteps(checkpoint.state);
  const stepsAreSpent = options.time !== undefined && first.steps !== undefined && first.steps <= taken;
  const secondsLeft = Math.max(0.001, secondsOf(first) - (checkpoint?.state.seconds ?? 0));
  const targetIsMet =
    first.target !== undefined &&
    saved !== undefined &&
    saved.size <= first.target &&
    (options.time ?? options.steps) !== undefined;
  return {
    ...first,
    steps: options.steps ?? (stepsAreSpent ? undefined : first.steps),
    time: options.time ?? (options.steps === undefined && Number.isFinite(secondsLeft) ? secondsLeft : undefined),
    target: options.target ?? (targetIsMet ? undefined : first.target),
  };
}

function finished(folder: RunFolder, record: RunRecord, scheme: Scheme): SearchResult {
  const summary = asStored(folder, () => conform(summarySchema, record.result));
  const warnings = [`run ${folder.id} is finished; more time, or more steps in all, extends it`];
  return { ...summary, run: folder.id, size: scheme.size, scheme, warnings };
}
