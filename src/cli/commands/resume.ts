import { dirname } from "node:path";
import { type ResumeOptions, resume } from "../../api/resume.js";
import { DEFAULT_RUNS, RunFolder } from "../../runs/folder.js";
import { readManifest } from "../../runs/read-run.js";
import type { Invocation } from "../command.js";
import { checkOutput } from "../files.js";
import type { ClusterFlags } from "../flags.js";
import { catchInterrupts } from "../interrupt.js";
import { deliverSearch, searchStatus, withPartialResult } from "../output/search-summary.js";
import { withStatusLine } from "../output/status-line.js";
import { checkSweepOutputs, deliverSweep, type SweepOutputFlags, withProgressBar } from "../output/sweep-summary.js";
import { clusterOf } from "../redis.js";

export async function run({
  operands: [id],
  flags,
}: Invocation<ClusterFlags & ResumeOptions & SweepOutputFlags>): Promise<void> {
  const { time, steps, target, threads } = flags;
  const folder = RunFolder.find(flags.runs ?? DEFAULT_RUNS, id);
  const { kind, inputs } = readManifest(folder);
  const paths = inputs.map(({ path }) => path);
  if (kind === "sweep") checkSweepOutputs(flags, paths);
  else checkOutput(flags, ...paths);
  const to = { ...flags, name: inputs[0].name, runs: dirname(folder.path) };
  const options = {
    time,
    steps,
    target,
    threads,
    runs: to.runs,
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
      : withStatusLine((show) =>
          resume(folder.id, { ...options, onProgress: (event) => "seconds" in event && show(searchStatus(event)) }),
        );
  const result = await withPartialResult(work, to);
  await (result.kind === "sweep" ? deliverSweep(result, { ...flags, runs: to.runs }) : deliverSearch(result, to));
}
