import { listRuns, type RunListing } from "../../api/list-runs.js";
import { DEFAULT_RUNS } from "../../runs/folder.js";
import { formatCount, formatSeconds } from "../../support/wording.js";
import type { Invocation } from "../command.js";
import type { JsonFlag, RunsFlags } from "../flags.js";
import { print, printJson, table, warn } from "../output/terminal.js";

export async function run({ flags: { runs = DEFAULT_RUNS, json } }: Invocation<RunsFlags & JsonFlag>): Promise<void> {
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
