import { sweep } from "../../api/sweep.js";
import type { Design } from "../../sweep/design.js";
import type { Invocation } from "../command.js";
import { readInputs } from "../files.js";
import type { ClusterFlags, InputFlags, RunsFlags } from "../flags.js";
import { catchInterrupts } from "../interrupt.js";
import { checkSweepOutputs, deliverSweep, type SweepOutputFlags, withProgressBar } from "../output/sweep-summary.js";
import { clusterOf } from "../redis.js";
import { runsOf, type SettingsFlags, settingsOf } from "../settings-flags.js";

export async function run({
  operands,
  flags,
}: Invocation<ClusterFlags & SettingsFlags & Design & InputFlags & SweepOutputFlags & RunsFlags>): Promise<void> {
  const { seeds, grid, generations } = flags;
  checkSweepOutputs(flags, operands, grid?.model?.length);
  // A config file that is also used for single searches may name a seed.
  const { seed: _, ...settings } = await settingsOf(flags);
  const inputs = await readInputs(operands, flags);
  const runs = runsOf(flags);
  const options = { ...settings, seeds, grid, generations, runs, cluster: clusterOf(flags), signal: catchInterrupts() };
  await deliverSweep(await withProgressBar((onProgress) => sweep(inputs, { ...options, onProgress })), {
    ...flags,
    runs,
  });
}
