import type { RunListing } from "../../api/list-runs.js";
import { formatCount, formatSeconds } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import { JSON_FLAG, type JsonFlag, RUNS_FLAG, type RunsFlags } from "../flags.js";
import { print, printJson, table, warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = { ...RUNS_FLAG, ...JSON_FLAG };

export const EXAMPLES = ["runs"];

type Flags = RunsFlags & JsonFlag;

export async function run({ flags }: Invocation<Flags>): Promise<void> {
  const { listRuns } = await import("../../api/list-runs.js");
  const { DEFAULT_RUNS } = await import("../../runs/folder.js");

  const { runs = DEFAULT_RUNS, json } = flags;
  const listings = await listRuns({ runs });
  if (json) return printJson(listings);
  if (listings.length === 0) return print(`no runs in ${runs}`);
  print(
    ...table(
      [["run", "kind", "status", "began (UTC)", "model", "size", "time", "input"], ...listings.map(cellsOf)],
      [0, 1, 2, 3, 4, 7],
    ),
  );
  for (const { problem } of listings) if (problem !== undefined) warn(problem);
}

function cellsOf({ run, kind, status, created, model, size, seconds, files }: RunListing): string[] {
  return [
    run,
    kind ?? "-",
    status,
    created?.slice(0, 16).replace("T", " ") ?? "-",
    model ?? "-",
    size === undefined ? "-" : formatCount(size),
    seconds === undefined ? "-" : formatSeconds(seconds),
    files.length > 2 ? `${files[0]} and ${files.length - 1} more` : files.join(", "),
  ];
}
