import { DEFAULT_RUNS, RUNS_OPTION, RunFolder } from "../runs/folder.js";
import { holderOf } from "../runs/lock.js";
import type { RunKind, RunStatus } from "../runs/manifest.js";
import { readManifest, readTrace, restoreModel, unlessDamaged } from "../runs/read-run.js";
import { readRows } from "../runs/rows.js";
import { summarySchema } from "../runs/schemas.js";
import type { Model } from "../scheme/scheme.js";
import { type OptionTable, readOptions } from "../support/options.js";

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
  const manifest = readManifest(folder);
  const { kind, created, inputs } = manifest;
  const status = manifest.status === "running" && holderOf(folder) === undefined ? "killed" : manifest.status;
  const listing: RunListing = { run: folder.id, status, kind, created, files: inputs.map(({ name }) => name) };
  if (kind === "search") {
    const ended = manifest.status === "running" ? undefined : summarySchema.safeParse(manifest.result).data;
    const last = ended === undefined ? readTrace(folder).at(-1) : undefined;
    return {
      ...listing,
      model: ended?.model ?? restoreModel(folder, manifest),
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
