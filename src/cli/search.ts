import { type Settings, STARTS } from "../engine/settings.js";
import { DEFAULT_RUNS } from "../lab/run-folder.js";
import { readScheme } from "../lab/scheme-files.js";
import { search } from "../lab/search.js";
import type { Invocation } from "./command.js";
import { checkOutput, readInput } from "./files.js";
import type { InputFlags, JsonFlag, OutputFlags, RunsFlags } from "./flags.js";
import { catchInterrupts } from "./interrupt.js";
import { followSearch } from "./search-output.js";

type Flags = Omit<Settings, "start"> & { start?: string } & InputFlags & OutputFlags & JsonFlag & RunsFlags;

export async function run({ operands: [file], flags }: Invocation<Flags>): Promise<void> {
  const { text, output, force, json, runs = DEFAULT_RUNS, save, start, ...settings } = flags;
  checkOutput(flags, file);
  const input = await readInput(file, flags);
  const from = start === undefined ? undefined : (STARTS.find((name) => name === start) ?? (await readScheme(start)));
  const signal = catchInterrupts();
  await followSearch({ name: input.name, runs, output, force, json }, (onProgress) =>
    search(input, {
      ...settings,
      start: from,
      signal,
      onProgress,
      runs: save === false ? undefined : runs,
      elapsed: process.uptime(),
    }),
  );
}
