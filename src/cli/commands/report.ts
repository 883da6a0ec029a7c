import { report } from "../../api/report.js";
import { DEFAULT_RUNS, RunFolder } from "../../runs/folder.js";
import type { Invocation } from "../command.js";
import { checkOutput, writeOutput } from "../files.js";
import type { JsonFlag, OutputFlags, RunsFlags } from "../flags.js";
import { print, printJson } from "../output/terminal.js";

export async function run({ operands: [id], flags }: Invocation<OutputFlags & RunsFlags & JsonFlag>): Promise<void> {
  const { runs = DEFAULT_RUNS } = flags;
  const folder = RunFolder.find(runs, id);
  // The report in the run's own folder is ours to replace.
  const to = flags.output === undefined ? { output: folder.file("report.html"), force: true } : flags;
  checkOutput(to);
  await writeOutput(to, await report(id, { runs }));
  if (flags.json) printJson({ run: folder.id, file: to.output });
  else if (to.output !== "-") print(`wrote ${to.output}`);
}
