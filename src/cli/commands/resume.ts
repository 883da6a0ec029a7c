import { dirname } from "node:path";
import type { ResumeOptions } from "../../api/resume.js";
import { SETTINGS, THREADS_OPTION } from "../../engine/plan/settings.js";
import { badOption } from "../../support/options.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  CLUSTER_FLAGS,
  type ClusterFlags,
  CSV_FLAGS,
  EXPLAIN_FLAG,
  JSON_FLAG,
  MEMORY_FLAG,
  outputFlags,
  RUNS_FLAG,
  TIME_FLAG,
} from "../flags.js";
import { catchInterrupts } from "../interrupt.js";
import { Explanation } from "../output/explanation.js";
import { checkOutput } from "../output/files.js";
import { withStatusLine } from "../output/status-line.js";
import type { SweepOutputFlags } from "../output/sweep-summary.js";

export const FLAGS: Record<string, FlagSpec> = {
  time: { ...TIME_FLAG, help: "go on for this long", otherwise: "what the run had left" },
  steps: { ...SETTINGS.steps, help: "go on until each chain has made this many proposals in all" },
  target: SETTINGS.target,
  maxHeight: {
    ...SETTINGS.maxHeight,
    help: "fail unless this is the run's limit on the height",
    otherwise: "the run keeps its own",
  },
  threads: THREADS_OPTION,
  explain: EXPLAIN_FLAG,
  ...MEMORY_FLAG,
  ...outputFlags("write the best scheme here"),
  ...CSV_FLAGS,
  ...CLUSTER_FLAGS,
  ...RUNS_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = ["resume k3x9q2m7ab", "resume k3x9q2m7ab --time 10m -o book.json"];

type Flags = ClusterFlags & ResumeOptions & SweepOutputFlags & { explain?: boolean };

export async function run({ operands: [id], flags }: Invocation<Flags>): Promise<void> {
  const { resume } = await import("../../api/resume.js");
  const { DEFAULT_RUNS, RunFolder } = await import("../../runs/folder.js");
  const { sourcesOf } = await import("../../runs/manifest.js");
  const { readManifest } = await import("../../runs/read-run.js");
  const { outputSearchResult, searchStatus, outputBestOnFailure } = await import("../output/search-summary.js");
  const { checkSweepOutputs, outputSweepResult, withProgressBar } = await import("../output/sweep-summary.js");
  const { clusterOf } = await import("../redis.js");

  const { time, steps, target, maxHeight, threads } = flags;
  const folder = RunFolder.find(flags.runs ?? DEFAULT_RUNS, id);
  const manifest = readManifest(folder);
  const { kind, inputs } = manifest;
  const paths = sourcesOf(manifest);
  if (kind === "sweep") checkSweepOutputs(flags, paths, inputs.length);
  else checkOutput(flags, ...paths);
  // The run may have been named by a path, so its folder of runs need not be that of `--runs`.
  const runs = dirname(folder.path);
  if (flags.explain && kind !== "search") throw badOption(`--explain is for a search, and run ${folder.id} is none`);
  const explanation = flags.explain ? new Explanation(flags) : undefined;
  const destination = { ...flags, name: inputs[0].name, runs, explanation };
  const options = {
    time,
    steps,
    target,
    maxHeight,
    threads,
    runs,
    cluster: clusterOf(flags),
    signal: catchInterrupts(),
    elapsed: process.uptime(),
  };
  const work =
    kind === "sweep"
      ? withProgressBar((show) =>
          resume(folder.id, {
            ...options,
            onProgress: (event) => (event.phase === "sweep" || event.phase === "notice") && show(event),
          }),
        )
      : withStatusLine((show) => {
          const onProgress: ResumeOptions["onProgress"] = (event) => {
            if (!("plan" in event)) return;
            explanation?.showChoices(event.plan);
            show(searchStatus(event));
          };
          return resume(folder.id, { ...options, onProgress });
        });
  const result = await outputBestOnFailure(work, destination);
  await (result.kind === "sweep"
    ? outputSweepResult(result, destination, inputs)
    : outputSearchResult(result, destination));
}
