import { SETTINGS } from "../../engine/plan/settings.js";
import { DESIGN_OPTIONS, type Design } from "../../sweep/design.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  CLUSTER_FLAGS,
  type ClusterFlags,
  CSV_FLAGS,
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  MEMORY_FLAG,
  outputFlags,
  type RunsFlags,
  SAVE_FLAGS,
  SEARCH_FLAGS,
} from "../flags.js";
import { passOverIn, readInputs } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import type { SweepOutputFlags } from "../output/sweep-summary.js";
import type { SettingsFlags } from "../settings-flags.js";

// A sweep takes `--seeds` in place of `--seed`.
const { seed: _seed, ...SEARCH_FLAGS_WITHOUT_SEED } = SEARCH_FLAGS;

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...DESIGN_OPTIONS,
  ...SEARCH_FLAGS_WITHOUT_SEED,
  time: { ...SETTINGS.time, help: "time for each run" },
  ...outputFlags("write the best scheme here"),
  ...CSV_FLAGS,
  ...MEMORY_FLAG,
  ...CLUSTER_FLAGS,
  ...SAVE_FLAGS,
  ...JSON_FLAG,
};

export const EXAMPLES = [
  "sweep book.txt --seeds 1..32 --time 5 --csv seeds.csv",
  "sweep a.txt b.txt --steps 1e6 --grid hot=0.1,0.15,0.2",
  "sweep book.txt --seeds 1 --grid max-height=2,4,8,16",
];

type Flags = ClusterFlags & SettingsFlags & Design & InputFlags & SweepOutputFlags & RunsFlags;

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { sweep } = await import("../../api/sweep.js");
  const { checkSweepOutputs, outputSweepResult, withProgressBar } = await import("../output/sweep-summary.js");
  const { clusterOf } = await import("../redis.js");
  const { runsFolderOf, settingsOf } = await import("../settings-flags.js");

  const { seeds, grid, generations } = flags;
  const textCount = flags.join ? 1 : (flags.text ?? operands).length;
  checkSweepOutputs(
    flags,
    [...operands, flags.config],
    textCount * (grid?.model?.length ?? 1) * (grid?.maxHeight?.length ?? 1),
  );
  // A config file that is also used for single searches may name a seed, which a sweep ignores.
  const { seed: _, ...settings } = await settingsOf(flags);
  const inputs = await readInputs(operands, flags, passOverIn(operands, flags));
  if (inputs.length === 0) return;
  const runs = runsFolderOf(flags);
  const options = {
    ...settings,
    seeds,
    grid,
    generations,
    runs,
    cluster: clusterOf(flags),
    signal: catchInterrupts(),
  };
  const result = await withProgressBar((onProgress) => sweep(inputs, { ...options, onProgress }));
  await outputSweepResult(result, { ...flags, runs }, inputs);
}
