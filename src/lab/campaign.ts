import { threadsOrCores } from "../engine/pool.js";
import { SearchError } from "../engine/run.js";
import type { Input } from "../io/input.js";
import { BimacroError } from "../support/errors.js";
import { expected } from "../support/values.js";
import { Ledger } from "./ledger.js";
import { LocalRunner } from "./local-runner.js";
import type { KnownText, OpenRun } from "./record.js";
import { newId } from "./run-folder.js";
import type { Runner, RunnerOptions } from "./runner.js";
import { knownText } from "./search.js";

/** What a sweep and a tuning have in common: many runs on a runner, entered in a ledger. */
export interface Campaign extends RunnerOptions {
  run: OpenRun | undefined;
  texts: KnownText[];
  /** How many jobs could run at once. */
  width: number;
  signal?: AbortSignal;
  onNotice(message: string): void;
}

export function knownTexts(inputs: Input | Input[]): KnownText[] {
  const list = Array.isArray(inputs) ? inputs : [inputs];
  if (list.length === 0) throw expected("the inputs", "at least one text", inputs);
  return list.map(knownText);
}

/** Opens the runner, does the work, and closes the run with what `work` says to record. */
export async function withCampaign<Result>(
  { run, texts, width, threads, cluster, signal, onNotice }: Campaign,
  work: (runner: Runner, ledger: Ledger) => Promise<{ result: Result; recorded: object }>,
): Promise<Result> {
  let runner: Runner | undefined;
  let ledger: Ledger | undefined;
  try {
    ledger = new Ledger(run?.folder, texts);
    run?.update({ status: "running" });
    runner =
      (await cluster?.open(run?.folder.id ?? newId(), onNotice, signal)) ??
      new LocalRunner(threadsOrCores(threads), width);
    const { result, recorded } = await work(runner, ledger);
    run?.update({ status: signal?.aborted ? "interrupted" : "finished", result: { ...recorded } });
    return result;
  } catch (error) {
    if (error instanceof SearchError) keepScheme(error, ledger, texts);
    if (runner === undefined && ledger?.rows.size === 0) run?.folder.remove();
    else if (ledger !== undefined) run?.update({ status: "failed" });
    throw error instanceof SearchError ? new BimacroError(error.code, error.message, { cause: error }) : error;
  } finally {
    await runner?.close();
    run?.release();
  }
}

function keepScheme({ result: { scheme } }: SearchError, ledger: Ledger | undefined, texts: KnownText[]): void {
  ledger?.offer(
    texts.findIndex(({ sha256 }) => sha256 === scheme.sha256),
    scheme,
    Number.POSITIVE_INFINITY,
  );
}
