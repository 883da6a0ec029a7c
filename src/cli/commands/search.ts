import { DEFAULT_SECONDS, modelOf } from "../../engine/plan/settings.js";
import { summaryOf } from "../../engine/result.js";
import type { SearchProgress } from "../../runs/launch-search.js";
import { badOption } from "../../support/options.js";
import { formatCount, formatSeconds, plural } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import {
  EXPLAIN_FLAG,
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  type JsonFlag,
  LINES_FLAGS,
  type LinesFlags,
  MEMORY_FLAG,
  type OutputFlags,
  outputFlags,
  type RunsFlags,
  SAVE_FLAGS,
  SEARCH_FLAGS,
} from "../flags.js";
import { readInput } from "../input.js";
import { readWithInterrupts } from "../interrupt.js";
import { outputLines, wantsLines, workOnLines } from "../lines.js";
import { Explanation } from "../output/explanation.js";
import { checkOutput } from "../output/files.js";
import { printFewPhrases } from "../output/phrases.js";
import { withStatusLine } from "../output/status-line.js";
import { warn } from "../output/terminal.js";
import type { SettingsFlags } from "../settings-flags.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...LINES_FLAGS,
  ...outputFlags("write the best scheme here"),
  ...SEARCH_FLAGS,
  explain: EXPLAIN_FLAG,
  ...MEMORY_FLAG,
  ...SAVE_FLAGS,
  ...JSON_FLAG,
};

export const EXAMPLES = ["search book.txt --time 30s -o book.json", "search --text abaababaabaab --model terminated"];

type Flags = SettingsFlags & InputFlags & LinesFlags & OutputFlags & JsonFlag & RunsFlags & { explain?: boolean };

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  if (wantsLines(flags)) return searchLines(operands, flags);
  const { search } = await import("../../api/search.js");
  const { outputSearchResult, searchStatus, outputBestOnFailure } = await import("../output/search-summary.js");
  const { runsFolderOf, settingsOf } = await import("../settings-flags.js");

  checkOutput(flags, ...operands, flags.config);
  const settings = await settingsOf(flags);
  const [input, signal] = await readWithInterrupts(operands, () => readInput(operands, flags));
  const explanation = flags.explain ? new Explanation(flags) : undefined;
  const runs = runsFolderOf(flags);
  const options = { ...settings, runs, signal, elapsed: process.uptime() };
  const destination = { ...flags, name: input.name, runs, explanation };
  let isTimeKnown = settings.time !== undefined;
  const announceTime = (event: SearchProgress): void => {
    if (isTimeKnown || event.phase === "anneal" || event.time === undefined) return;
    isTimeKnown = true;
    if (event.time > DEFAULT_SECONDS && !signal.aborted)
      warn(`searching for ${formatSeconds(event.time)}, to suit the work; --time sets another time`);
  };
  const work = withStatusLine((show) => {
    const onProgress = (event: SearchProgress): void => {
      announceTime(event);
      explanation?.showChoices(event.plan);
      show(searchStatus(event));
    };
    return search(input, { ...options, onProgress });
  });
  const result = await outputBestOnFailure(work, destination);
  await outputSearchResult(result, destination);
  if (flags.text !== undefined && !flags.json && flags.output !== "-") await printFewPhrases(result.scheme, input);
}

async function searchLines(operands: string[], flags: Flags): Promise<void> {
  const { searchEach } = await import("../../api/each.js");
  const { schemeToJson } = await import("../../scheme/json.js");
  const { settingsOf } = await import("../settings-flags.js");

  if (flags.explain) throw badOption("--explain is for one text; with --lines, --json gives the plan of each");
  const settings = await settingsOf(flags);
  const done = await workOnLines(operands, flags, (lines, options) => searchEach(lines, { ...settings, ...options }), [
    { folder: flags.output, key: "schemeFile", contentOf: ({ scheme }) => schemeToJson(scheme) },
  ]);
  await outputLines(
    done,
    {
      rowOf: summaryOf,
      csvColumns: ["model", "length", "size", "lowerBound", "optimal", "z", "steps", "seconds", "stop"],
      cells: {
        length: ({ length }) => formatCount(length),
        size: ({ size }) => formatCount(size),
        bound: ({ lowerBound }) => formatCount(lowerBound),
        LZ77: ({ z }) => formatCount(z),
      },
      note: (rows, total) =>
        `The size meets the bound for ${formatCount(rows.filter(({ optimal }) => optimal).length)} of ${plural(total, "line")} (${modelOf(settings)} model).`,
    },
    flags,
  );
}
