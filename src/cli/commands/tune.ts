import type { TuneOptions, TuneProgress } from "../../api/tune.js";
import { SETTINGS, THREADS_OPTION } from "../../engine/plan/settings.js";
import { plural } from "../../support/wording.js";
import { RUN_TIME_OPTION, TUNE_SECONDS } from "../../sweep/tune-candidates.js";
import { verdictOf } from "../../sweep/tune-verdict.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  CLUSTER_FLAGS,
  type ClusterFlags,
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  type JsonFlag,
  MEMORY_FLAG,
  type OutputFlags,
  outputFlags,
  type RunsFlags,
  SAVE_FLAGS,
  TIME_FLAG,
} from "../flags.js";
import { readInputs } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { checkOutput, writeOutput } from "../output/files.js";
import { withStatusLine } from "../output/status-line.js";
import { print, printJson, warn } from "../output/terminal.js";
import { tuneSummary } from "../output/tune-summary.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...outputFlags("write the config here: TOML, or JSON if the name ends in .json"),
  time: { ...TIME_FLAG, otherwise: `${TUNE_SECONDS}` },
  runTime: RUN_TIME_OPTION,
  ...CLUSTER_FLAGS,
  model: SETTINGS.model,
  moves: SETTINGS.moves,
  kernel: SETTINGS.kernel,
  maxHeight: SETTINGS.maxHeight,
  seed: { ...SETTINGS.seed, help: "the first seed" },
  threads: THREADS_OPTION,
  ...MEMORY_FLAG,
  ...SAVE_FLAGS,
  ...JSON_FLAG,
};

export const EXAMPLES = ["tune book.txt --time 5m -o tuned.toml"];

type Flags = ClusterFlags & TuneOptions & InputFlags & OutputFlags & JsonFlag & RunsFlags;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { formatConfig } = await import("../../api/config.js");
  const { tune } = await import("../../api/tune.js");
  const { clusterOf } = await import("../redis.js");
  const { runsFolderOf } = await import("../settings-flags.js");

  const { time, runTime, model, moves, kernel, maxHeight, seed, threads, output } = flags;
  checkOutput(flags, ...operands);
  const inputs = await readInputs(operands, flags);
  const options = {
    time,
    runTime,
    model,
    moves,
    kernel,
    maxHeight,
    seed,
    threads,
    runs: runsFolderOf(flags),
    cluster: clusterOf(flags),
    signal: catchInterrupts(),
    elapsed: process.uptime(),
  };
  const result = await withStatusLine((show) => {
    const onProgress = (event: TuneProgress): void => {
      if (event.phase === "notice") warn(event.message);
      else if (event.phase === "race")
        show(`${plural(event.runs, "run")}; ${plural(event.candidates, "candidate")} racing`);
      else show(`${plural(event.runs, "run")}; comparing the best candidate with the defaults`);
    };
    return tune(inputs, { ...options, onProgress });
  });
  const verdict = verdictOf(result);
  if (output !== undefined)
    await writeOutput(flags, formatConfig(result.settings, [verdict], output.endsWith(".json")));
  if (flags.json) return printJson({ ...result, outputFile: output ?? null });
  if (output === "-") return;
  print(tuneSummary(result, output));
}
