import type { FlagSpec, Invocation } from "../command.js";
import { JSON_FLAG, type JsonFlag, type OutputFlags, outputFlags, RUNS_FLAG, type RunsFlags } from "../flags.js";
import { checkOutput, writeOutput } from "../output/files.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...outputFlags("write the page here, not into the run's folder"),
  ...RUNS_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = ["report k3x9q2m7ab -o report.html"];

type Flags = OutputFlags & RunsFlags & JsonFlag;

export async function run({ operands: [id], flags }: Invocation<Flags>): Promise<void> {
  const { report } = await import("../../api/report.js");
  const { DEFAULT_RUNS, RunFolder } = await import("../../runs/folder.js");
  const { sourcesOf } = await import("../../runs/manifest.js");
  const { readManifest } = await import("../../runs/read-run.js");

  const { runs = DEFAULT_RUNS } = flags;
  const folder = RunFolder.find(runs, id);
  // An earlier report in the run's own folder is replaced without `--force`.
  const destination = flags.output === undefined ? { output: folder.file("report.html"), force: true } : flags;
  checkOutput(destination, ...sourcesOf(readManifest(folder)));
  await writeOutput(destination, await report(id, { runs }));
  if (flags.json) printJson({ run: folder.id, outputFile: destination.output, file: destination.output });
  else if (destination.output !== "-") print(`wrote ${destination.output}`);
}
