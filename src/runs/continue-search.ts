import { secondsOf } from "../engine/plan/default-time.js";
import type { Settings } from "../engine/plan/settings.js";
import type { SearchResult } from "../engine/result.js";
import type { Checkpoint } from "../engine/rounds/state.js";
import { mostSteps, ofChains } from "../engine/rounds/state.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import { IndexedText } from "../engine/text/indexed-text.js";
import { readFile } from "../io/read.js";
import type { Scheme } from "../scheme/scheme.js";
import { about, BimacroError } from "../support/errors.js";
import { validSchemeIn } from "./best-schemes.js";
import { decodeCheckpoint, MAX_CHECKPOINT_BYTES } from "./checkpoint-reader.js";
import { BEST_FILE, CHECKPOINT_FILE, type RunFolder } from "./folder.js";
import type { LaunchOptions } from "./launch-search.js";
import { launchSearch } from "./launch-search.js";
import type { LockedRun } from "./locked-run.js";
import type { Manifest } from "./manifest.js";
import { storable } from "./manifest.js";
import { asStored, unlessDamaged } from "./read-run.js";
import { conform, summarySchema } from "./schemas.js";

function loadCheckpoint(folder: RunFolder, text: IndexedText): Checkpoint | undefined {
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

interface Continuation
  extends Pick<Settings, "time" | "steps" | "target">,
    Pick<LaunchOptions, "began" | "memory" | "signal" | "onProgress"> {
  /** Whether the user asked for more than the run had left to do. */
  extending: boolean;
}

/** Goes on with a search from its checkpoint or, without one, from its best scheme. */
export async function continueSearch(
  text: HashedText,
  original: Settings,
  run: LockedRun,
  options: Continuation,
): Promise<SearchResult> {
  const { folder, manifest } = run;
  const indexed = new IndexedText(text, text.sha256);
  const checkpoint = loadCheckpoint(folder, indexed);
  const saved = folder.has(BEST_FILE)
    ? validSchemeIn(folder, BEST_FILE, text, { maxHeight: original.maxHeight })
    : undefined;
  if (!options.extending && manifest.status === "finished" && saved !== undefined)
    return storedResult(folder, manifest, saved);
  const settings = withRemainingBudget(original, indexed.length, options, checkpoint, saved);
  // Only a run of counted steps has to retrace them; any other simply goes on from the best scheme that there is.
  if (settings.steps === undefined && saved !== undefined) {
    if (checkpoint === undefined) settings.start = saved;
    else if (saved.size < checkpoint.state.best.size && ofChains(checkpoint.state).level === indexed.whole)
      checkpoint.state.best = saved;
  }
  const spent = checkpoint?.state.seconds ?? 0;
  const openRun = (): LockedRun => {
    const time = settings.time === undefined ? undefined : settings.time + spent;
    run.update({ status: "running", settings: storable({ ...settings, start: original.start, time }) });
    return run;
  };
  return launchSearch(indexed, settings, {
    began: options.began,
    memory: options.memory,
    signal: options.signal,
    onProgress: options.onProgress,
    openRun,
    checkpoint,
    saved,
  });
}

/** The budget from here on. `time` is for this part alone, and `steps` for the run as a whole. */
function withRemainingBudget(
  original: Settings,
  length: number,
  options: Continuation,
  checkpoint: Checkpoint | undefined,
  saved: Scheme | undefined,
): Settings {
  const taken = checkpoint === undefined ? 0 : mostSteps(checkpoint.state);
  const stepsAreSpent = options.time !== undefined && original.steps !== undefined && original.steps <= taken;
  const shape = checkpoint?.state.level.shape;
  const planned = original.steps === undefined ? (original.time ?? checkpoint?.state.time) : original.time;
  const seconds = secondsOf({ ...original, time: planned }, length, { shape, onKernel: shape !== undefined });
  const secondsLeft = checkpoint === undefined ? original.time : Math.max(0.001, seconds - checkpoint.state.seconds);
  const targetIsMet =
    original.target !== undefined &&
    saved !== undefined &&
    saved.size <= original.target &&
    (options.time ?? options.steps) !== undefined;
  return {
    ...original,
    steps: options.steps ?? (stepsAreSpent ? undefined : original.steps),
    time: options.time ?? (options.steps === undefined && Number.isFinite(secondsLeft) ? secondsLeft : undefined),
    target: options.target ?? (targetIsMet ? undefined : original.target),
  };
}

function storedResult(folder: RunFolder, manifest: Manifest, scheme: Scheme): SearchResult {
  const summary = asStored(folder, () => conform(summarySchema, manifest.result));
  const warnings = [`run ${folder.id} is finished; more time, or more steps in all, extends it`];
  return { ...summary, run: folder.id, size: scheme.size, scheme, warnings };
}
