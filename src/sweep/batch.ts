import { SearchError } from "../engine/result.js";
import type { HashedText } from "../engine/text/hashed-text.js";
import { hashedText } from "../engine/text/hashed-text.js";
import { threadsOrCores } from "../engine/threads/pool.js";
import type { Input } from "../io/input.js";
import { newId } from "../runs/folder.js";
import type { LockedRun } from "../runs/locked-run.js";
import { BimacroError } from "../support/errors.js";
import { badOption, expected } from "../support/options.js";
import { JobResults } from "./job-results.js";
import { LocalRunner } from "./local-runner.js";
import type { Runner, RunnerOptions } from "./runner.js";

/** What a sweep and a tuning have in common: many runs on a runner, whose results are collected and saved. */
interface Batch extends RunnerOptions {
  run: LockedRun | undefined;
  texts: HashedText[];
  /** How many jobs could run at once. */
  mostJobs: number;
  signal?: AbortSignal;
  onNotice(message: string): void;
}

export function hashedTexts(inputs: Input | Input[]): HashedText[] {
  const list = (Array.isArray(inputs) && typeof inputs[0] !== "number" ? inputs : [inputs]) as Input[];
  if (list.length === 0) throw expected("the inputs", "at least one text", inputs);
  const texts = list.map(hashedText);
  // A run knows its texts by their hashes, and the same symbols have the same hash in several units.
  const units = new Map(texts.map(({ sha256, unit }) => [sha256, unit]));
  if (texts.some(({ sha256, unit }) => units.get(sha256) !== unit)) throw badOption("one text is given in two units");
  return texts;
}

/** Opens the runner, does the work, and closes the run. `manifestResult` becomes the result in the run's manifest. */
export async function withBatch<Result>(
  { run, texts, mostJobs, threads, memory, cluster, signal, onNotice }: Batch,
  work: (runner: Runner, results: JobResults) => Promise<{ result: Result; manifestResult: object }>,
): Promise<Result> {
  let runner: Runner | undefined;
  let results: JobResults | undefined;
  try {
    results = new JobResults(run?.folder, texts);
    run?.update({ status: "running" });
    runner =
      (await cluster?.open(run?.folder.id ?? newId(), onNotice, signal)) ??
      new LocalRunner(threadsOrCores(threads), mostJobs, memory, { comparesRuns: true });
    const { result, manifestResult } = await work(runner, results);
    run?.update({ status: signal?.aborted ? "interrupted" : "finished", result: { ...manifestResult } });
    return result;
  } catch (error) {
    if (error instanceof SearchError) saveSchemeOfFailure(error, results, texts);
    if (runner === undefined && results?.rows.size === 0) run?.folder.remove();
    else if (results !== undefined) run?.update({ status: "failed" });
    throw error instanceof SearchError ? new BimacroError(error.code, error.message, { cause: error }) : error;
  } finally {
    await runner?.close();
    run?.release();
  }
}

function saveSchemeOfFailure(
  { result: { scheme, maxHeight } }: SearchError,
  results: JobResults | undefined,
  texts: HashedText[],
): void {
  results?.keepIfBest(
    texts.findIndex(({ sha256 }) => sha256 === scheme.sha256),
    scheme,
    maxHeight ?? undefined,
    Number.POSITIVE_INFINITY,
  );
}
