import type { Model } from "../scheme/scheme.js";
import { type OptionTable, readOptions } from "../support/values.js";
import { readRows } from "./ledger.js";
import { holderOf } from "./lock.js";
import type { RunKind, RunStatus } from "./record.js";
import { DEFAULT_RUNS, RunFolder } from "./run-folder.js";
import { summarySchema } from "./schemas.js";
import { RUNS_OPTION } from "./search.js";
import { readRecord, readTrace, restoreModel, unlessDamaged } from "./stored-run.js";

export interface RunListing {
  run: string;
  /** "killed" if its process ended without a word. */
  status: RunStatus | "killed" | "damaged";
  kind?: RunKind;
  created?: string;
  files: string[];
  /** Given where the run has one text and one model. */
  model?: Model;
  size?: number;
  seconds?: number;
  /** What is wrong with a damaged run. */
  problem?: string;
}

const LIST_OPTIONS: OptionTable<{ runs?: string }> = { runs: RUNS_OPTION };

/** All runs of a folder, the oldest first. */
export async function listRuns(options: { runs?: string } = {}): Promise<RunListing[]> {
  const listings = RunFolder.all(readOptions(LIST_OPTIONS, options).runs ?? DEFAULT_RUNS).map((folder) => {
    const damaged: RunListing = { run: folder.id, status: "damaged", files: [] };
    return (
      unlessDamaged(
        () => describe(folder),
        ({ message }) => Object.assign(damaged, { problem: message }),
      ) ?? damaged
    );
  });
  return listings.sort((a, b) => (a.created ?? "").localeCompare(b.created ?? ""));
}

function describe(folder: RunFolder): RunListing {
  const record = readRecord(folder);
  const { kind, created, inputs } = record;
  const status = record.status === "running" && holderOf(folder) === undefined ? "killed" : record.status;
  const listing: RunListing = { run: folder.id, status, kind, created, files: inputs.map(({ name }) => name) };
  if (kind === "search") {
    const ended = record.status === "running" ? undefined : summarySchema.safeParse(record.result).data;
    const last = ended === undefined ? readTrace(folder).at(-1) : undefined;
    return {
      ...listing,
      model: ended?.model ?? restoreModel(folder, record),
      size: ended?.size ?? last?.best,
      seconds: (ended ?? last)?.seconds,
    };
  }
  const summaries = readRows(folder).map(({ summary }) => summary);
  const seconds = summaries.reduce((sum, summary) => sum + summary.seconds, 0);
  if (inputs.length > 1 || new Set(summaries.map(({ model }) => model)).size !== 1) return { ...listing, seconds };
  return {
    ...listing,
    model: summaries[0].model,
    size: summaries.reduce((least, { size }) => Math.min(least, size), summaries[0].size),
    seconds,
  };
}
