import { search } from "../../api/search.js";
import type { Invocation } from "../command.js";
import { checkOutput, readInput } from "../files.js";
import type { InputFlags, JsonFlag, OutputFlags, RunsFlags } from "../flags.js";
import { catchInterrupts } from "../interrupt.js";
import { deliverSearch, searchStatus, withPartialResult } from "../output/search-summary.js";
import { withStatusLine } from "../output/status-line.js";
import { runsOf, type SettingsFlags, settingsOf } from "../settings-flags.js";

export async function run({
  operands: [file],
  flags,
}: Invocation<SettingsFlags & InputFlags & OutputFlags & JsonFlag & RunsFlags>): Promise<void> {
  checkOutput(flags, file, flags.config);
  const settings = await settingsOf(flags);
  const input = await readInput(file, flags);
  const runs = runsOf(flags);
  const options = { ...settings, runs, signal: catchInterrupts(), elapsed: process.uptime() };
  const to = { ...flags, name: input.name, runs };
  const work = withStatusLine((show) =>
    search(input, { ...options, onProgress: (event) => show(searchStatus(event)) }),
  );
  await deliverSearch(await withPartialResult(work, to), to);
}
