import { SingleBar } from "cli-progress";
import type { Origin } from "../../io/input.js";
import { bestFileOf } from "../../runs/best-schemes.js";
import { RunFolder, START_FILE } from "../../runs/folder.js";
import { schemeToJson } from "../../scheme/json.js";
import { badOption } from "../../support/options.js";
import { groupBy } from "../../support/statistics.js";
import { formatSeconds, plural } from "../../support/wording.js";
import type { SweepProgress, SweepResult } from "../../sweep/run-sweep.js";
import { describeVariant, groupTable, type SweepGroup } from "../../sweep/table.js";
import type { InputFlags, JsonFlag, OutputFlags } from "../flags.js";
import { formatCsv } from "./csv.js";
import { checkOutputs, writeOutput } from "./files.js";
import { inputArguments, repeatCommand } from "./repeat-command.js";
import { canRewriteLine, print, printJson, table, warn } from "./terminal.js";

export interface SweepOutputFlags extends OutputFlags, JsonFlag {
  csv?: string;
  summaryCsv?: string;
}

export function checkSweepOutputs(flags: SweepOutputFlags, inputs: (string | undefined)[], schemeCount: number): void {
  if (flags.output !== undefined && schemeCount > 1)
    throw badOption("-o takes one scheme; with several texts, models or heights use bimacro best");
  checkOutputs(flags, [flags.output, flags.csv, flags.summaryCsv], inputs);
}

/** Runs `work` under a progress bar with the time left. Off a terminal there is no bar, but notices are printed. */
export async function withProgressBar<T>(work: (show: (event: SweepProgress) => void) => Promise<T>): Promise<T> {
  const format = "{bar} {value}/{total} runs{left}";
  const bar = canRewriteLine()
    ? new SingleBar({
        format,
        barsize: 30,
        barCompleteChar: "█",
        barIncompleteChar: "░",
        clearOnComplete: true,
        linewrap: true,
      })
    : undefined;
  try {
    return await work((event) => {
      if (event.phase === "notice") return warn(event.message);
      const left = event.secondsLeft === undefined ? "" : `, ${formatSeconds(event.secondsLeft)} left`;
      if (bar?.isActive) bar.update(event.done, { left });
      else bar?.start(event.total, event.done, { left });
    });
  } finally {
    bar?.stop();
  }
}

/** Writes the best scheme and the CSV files that were asked for, and prints the table or its JSON. */
export async function outputSweepResult(
  result: SweepResult,
  flags: SweepOutputFlags & InputFlags & { runs?: string; start?: string },
  inputs: Origin[],
): Promise<void> {
  const { schemes, ...rest } = result;
  const { output, csv, summaryCsv, force, runs } = flags;
  const withSettings = <Row extends { variant: object }>(rows: Row[]) =>
    rows.map((row) => ({ ...row, settings: describeVariant(row.variant) }));
  if (output !== undefined && schemes.length > 0) await writeOutput(flags, schemeToJson(schemes[0].scheme));
  if (csv !== undefined) {
    const content = formatCsv(
      [
        "file",
        "seed",
        "size",
        "steps",
        "seconds",
        "secondsToBest",
        "stop",
        "model",
        "chains",
        "settings",
        ...(schemes.some(({ maxHeight }) => maxHeight !== undefined) ? (["height"] as const) : []),
      ],
      withSettings(result.runs),
    );
    await writeOutput({ output: csv, force }, content);
  }
  if (summaryCsv !== undefined) {
    const content = formatCsv(
      [
        "file",
        "model",
        "settings",
        "runs",
        "best",
        "median",
        "worst",
        "hits",
        "secondsToBest",
        "bestSeed",
        "lz77",
        "lowerBound",
      ],
      withSettings(result.summary),
    );
    await writeOutput({ output: summaryCsv, force }, content);
  }
  const folder = result.run === null || runs === undefined ? undefined : new RunFolder(runs, result.run);
  const bestSchemes = schemes.map(({ file, maxHeight, scheme: { model, size, sha256 = "" } }) => ({
    input: file,
    file,
    model,
    size,
    maxHeight,
    schemeFile: output ?? folder?.file(bestFileOf(sha256, { model, maxHeight })) ?? null,
  }));
  if (!result.complete && folder !== undefined)
    warn(`the same command, or bimacro resume ${folder.id}, goes on from here`);
  if (flags.json) return printJson({ ...rest, schemes: bestSchemes });
  if ([output, csv, summaryCsv].includes("-")) return;
  const { header, lines, textColumns } = groupTable(result.summary);
  const limitOf = ({ variant }: SweepGroup): unknown => variant.maxHeight ?? result.settings.maxHeight;
  const bestGroups = groupBy(result.summary, (group) => `${group.model} ${limitOf(group)} ${group.file}`).map(
    (groups) => groups.toSorted((a, b) => a.best - b.best)[0],
  );
  const start = flags.start ?? folder?.file(START_FILE);
  const commands = (result.generations > 1 ? [] : bestGroups).flatMap((group) => {
    const input = inputs.findIndex(({ name }) => name === group.file);
    const command = repeatCommand(result, group, inputArguments(inputs[input], input, flags), start);
    return command === undefined
      ? []
      : `to repeat the best run${bestGroups.length > 1 ? ` of ${group.file}` : ""}: ${command}`;
  });
  const isLost = commands.length < bestGroups.length && bestSchemes.some(({ schemeFile }) => schemeFile === null);
  const hasBothModels = bestSchemes.some(({ model }) => model !== bestSchemes[0].model);
  print(
    ...table([header, ...lines], [0, 1, 2].slice(0, textColumns)),
    "",
    `${plural(result.runs.length, "run")} in ${formatSeconds(result.seconds)}${folder ? `, kept as run ${folder.id}` : ""}`,
    ...bestSchemes.flatMap(({ file, model, size, maxHeight, schemeFile }) =>
      schemeFile === null
        ? []
        : `best ${hasBothModels ? `${model} ` : ""}scheme of ${file}${maxHeight === undefined ? "" : ` within height ${maxHeight}`}: ${plural(size, "phrase")}, in ${schemeFile}`,
    ),
    commands,
    isLost
      ? "no command repeats the best run, and its scheme was not kept; to keep it, give -o FILE or leave out --no-save"
      : [],
  );
}
