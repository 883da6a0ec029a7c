import { DEFAULT_SECONDS } from "../../engine/settings.js";
import type { SearchProgress } from "../../runs/launch-search.js";
import { formatSeconds } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  type JsonFlag,
  type OutputFlags,
  outputFlags,
  type RunsFlags,
  SAVE_FLAGS,
  SEARCH_FLAGS,
} from "../flags.js";
import { readInput } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { checkOutput } from "../output/files.js";
import { withStatusLine } from "../output/status-line.js";
import { warn } from "../output/terminal.js";
import type { SettingsFlags } from "../settings-flags.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...outputFlags("write the best scheme here"),
  ...SEARCH_FLAGS,
  ...SAVE_FLAGS,
  ...JSON_FLAG,
};

export const EXAMPLES = ["search book.txt --time 30s -o book.json", "search --text abaababaabaab --model terminated"];

type Flags = SettingsFlags & InputFlags & OutputFlags & JsonFlag & RunsFlags;

export async function run({ operands: [file], flags }: Invocation<Flags>): Promise<void> {
  const { search } = await import("../../api/search.js");
  const { outputSearchResult, searchStatus, outputBestOnFailure } = await import("../output/search-summary.js");
  const { runsFolderOf, settingsOf } = await import("../settings-flags.js");

  checkOutput(flags, file, flags.config);
  const settings = await settingsOf(flags);
  const input = await readInput(file, flags);
  const runs = runsFolderOf(flags);
  const options = { ...settings, runs, signal: catchInterrupts(), elapsed: process.uptime() };
  const destination = { ...flags, name: input.name, runs };
  let isTimeKnown = settings.time !== undefined;
  const announceTime = (event: SearchProgress): void => {
    if (isTimeKnown || event.phase === "anneal" || event.time === undefined) return;
    isTimeKnown = true;
    if (event.time > DEFAULT_SECONDS)
      warn(`searching for ${formatSeconds(event.time)}, to suit the length; --time sets another time`);
  };
  const work = withStatusLine((show) => {
    const onProgress = (event: SearchProgress): void => {
      announceTime(event);
      show(searchStatus(event));
    };
    return search(input, { ...options, onProgress });
  });
  await outputSearchResult(await outputBestOnFailure(work, destination), destination);
}
