import { formatCount, formatSeconds, plural } from "../../support/wording.js";
import { describeVariant } from "../../sweep/table.js";
import { verdictOf } from "../../sweep/tune-verdict.js";
import type { TuneResult } from "../../sweep/tuning.js";
import { table } from "./terminal.js";

/** The candidates, the verdict, and what to search with. `output` is where the config has gone. */
export function tuneSummary(result: TuneResult, output: string | undefined): string[] {
  const { candidates, winner } = result;
  const raced = `${plural(candidates.length, "candidate")}, ${plural(result.runs, "run")} of ${formatSeconds(result.runTime)}`;
  return [
    ...(candidates.length === 0 ? [] : [...candidateTable(candidates), ""]),
    verdictOf(result),
    ...(candidates.length === 0 ? [] : [`  race         ${raced}`]),
    ...(winner === null ? [] : [`  winner       ${describeVariant(winner)}`]),
    `  search with  ${describeVariant(result.settings) || "the defaults"}`,
    `  config       ${output === undefined ? "write it with -o FILE" : `${output}, for search --config`}`,
    ...(result.run === null ? [] : [`  run          ${result.run}`]),
  ];
}

function candidateTable(candidates: TuneResult["candidates"]): string[] {
  const rows = candidates.map(({ settings, stages, runs, change }) => [
    describeVariant(settings),
    String(stages),
    formatCount(runs),
    `+${Math.abs(100 * change).toFixed(3)}%`,
  ]);
  return table([["candidate", "stages", "runs", "size against the first"], ...rows]);
}
