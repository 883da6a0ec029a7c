import { formatConfig } from "../../api/config.js";
import { type TuneOptions, type TuneProgress, tune } from "../../api/tune.js";
import { formatSeconds, plural } from "../../support/wording.js";
import { describeVariant } from "../../sweep/table.js";
import { verdictOf } from "../../sweep/tune-verdict.js";
import type { Invocation } from "../command.js";
import { checkOutput, readInputs, writeOutput } from "../files.js";
import type { ClusterFlags, InputFlags, JsonFlag, OutputFlags, RunsFlags } from "../flags.js";
import { catchInterrupts } from "../interrupt.js";
import { withStatusLine } from "../output/status-line.js";
import { print, printJson, warn } from "../output/terminal.js";
import { clusterOf } from "../redis.js";
import { runsOf } from "../settings-flags.js";

export async function run({
  operands,
  flags,
}: Invocation<ClusterFlags & TuneOptions & InputFlags & OutputFlags & JsonFlag & RunsFlags>): Promise<void> {
  const { time, runTime, model, moves, seed, threads, output } = flags;
  checkOutput(flags, ...operands);
  const inputs = await readInputs(operands, flags);
  const options = {
    time,
    runTime,
    model,
    moves,
    seed,
    threads,
    runs: runsOf(flags),
    cluster: clusterOf(flags),
    signal: catchInterrupts(),
    elapsed: process.uptime(),
  };
  const result = await withStatusLine((show) => {
    const onProgress = (event: TuneProgress): void => {
      if (event.phase === "notice") warn(event.message);
      else if (event.phase === "race")
        show(`${plural(event.runs, "run")}; ${plural(event.candidates, "candidate")} racing`);
      else show(`${plural(event.runs, "run")}; comparing the winner with the defaults`);
    };
    return tune(inputs, { ...options, onProgress });
  });
  const verdict = verdictOf(result);
  if (output !== undefined)
    await writeOutput(flags, formatConfig(result.settings, [verdict], output.endsWith(".json")));
  if (flags.json) return printJson(result);
  if (output === "-") return;
  const raced = `${plural(result.candidates.length, "candidate")}, ${plural(result.runs, "run")} of ${formatSeconds(result.runTime)}`;
  print(
    verdict,
    ...(result.winner === null ? [] : [`  race         ${raced}`, `  winner       ${describeVariant(result.winner)}`]),
    `  search with  ${describeVariant(result.settings) || "the defaults"}`,
    `  config       ${output === undefined ? "write it with -o FILE" : `${output}, for search --config`}`,
    ...(result.run === null ? [] : [`  run          ${result.run}`]),
  );
}
