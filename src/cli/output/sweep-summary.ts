import { SingleBar } from "cli-progress";
import { STANDARD_INPUT } from "../../io/read.js";
import { bestFileOf } from "../../runs/best-schemes.js";
import { RunFolder } from "../../runs/folder.js";
import { schemeToJson } from "../../scheme/json.js";
import { badOption } from "../../support/options.js";
import { formatSeconds, plural } from "../../support/wording.js";
import type { SweepProgress, SweepResult } from "../../sweep/run-sweep.js";
import { describeVariant, groupTable, type SweepGroup, spellValue } from "../../sweep/table.js";
import type { InputFlags, JsonFlag, OutputFlags } from "../flags.js";
import { formatCsv } from "./csv.js";
import { checkOutputs, writeOutput } from "./files.js";
import { canRewriteLine, print, printJson, table, warn } from "./terminal.js";

export interface SweepOutputFlags extends OutputFlags, JsonFlag {
  csv?: string;
  summaryCsv?: string;
}

export function checkSweepOutputs(flags: SweepOutputFlags, inputs: (string | undefined)[], modelCount = 1): void {
  if (flags.output !== undefined && (inputs.length > 1 || modelCount > 1))
    throw badOption("-o takes one scheme; with several texts or models use bimacro best");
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
): Promise<void> {
  const { schemes, ...rest } = result;
  const { output, csv, summaryCsv, force, runs } = flags;
  const withSettings = <Row extends { variant: object }>(rows: Row[]) =>
    rows.map((row) => ({ ...row, settings: describeVariant(row.variant) }));
  if (output !== undefined && schemes.length > 0) await writeOutput(flags, schemeToJson(schemes[0].scheme));
  if (csv !== undefined) {
    const content = formatCsv(
      ["file", "seed", "size", "steps", "seconds", "secondsToBest", "stop", "model", "chains", "settings"],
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
  const bestSchemes = schemes.map(({ file, scheme: { model, size, sha256 = "" } }) => ({
    file,
    model,
    size,
    schemeFile: output ?? folder?.file(bestFileOf(sha256, model)) ?? null,
  }));
  if (!result.complete && folder !== undefined)
    warn(`the same command, or bimacro resume ${folder.id}, goes on from here`);
  if (flags.json) return printJson({ ...rest, schemes: bestSchemes });
  if ([output, csv, summaryCsv].includes("-")) return;
  const { header, lines, textColumns } = groupTable(result.summary);
  const [bestGroup] = result.summary
    .filter(({ file }) => file === result.summary[0].file)
    .sort((a, b) => a.best - b.best);
  print(
    ...table([header, ...lines], [0, 1, 2].slice(0, textColumns)),
    "",
    `${plural(result.runs.length, "run")} in ${formatSeconds(result.seconds)}${folder ? `, kept as run ${folder.id}` : ""}`,
    ...bestSchemes.flatMap(({ file, size, schemeFile }) =>
      schemeFile === null ? [] : `best scheme of ${file}: ${plural(size, "phrase")}, in ${schemeFile}`,
    ),
    ...(bestGroup === undefined || result.generations > 1
      ? []
      : [`to repeat the best run: ${repeatCommand(result, bestGroup, flags)}`]),
  );
}

/** The `bimacro search` command line that repeats the best run of `group`. */
function repeatCommand(
  { settings, runs }: SweepResult,
  group: SweepGroup,
  flags: InputFlags & { start?: string },
): string {
  const chains = runs.find(({ file }) => file === group.file)?.chains;
  const repeated: Record<string, unknown> = { ...settings, ...group.variant, seed: group.bestSeed };
  if (repeated.start === "scheme") repeated.start = flags.start ?? "SCHEME";
  // A timed run is repeated on as many threads as it had; its scheme still depends on the clock.
  if (repeated.steps === undefined && repeated.chains === undefined && repeated.ladder === undefined)
    repeated.threads = chains;
  const settingFlags = Object.entries(repeated).flatMap(([key, value]) =>
    value === true ? [] : value === false ? `--no-${key}` : [`--${key}`, spellValue(value)],
  );
  const operand = group.file === STANDARD_INPUT ? "-" : group.file.replace(/^-/, "./-");
  const input = flags.text === undefined ? [operand] : ["--text", flags.text];
  const shellQuoted = (word: string): string =>
    /^[\w./:,@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ["bimacro", "search", ...input, ...settingFlags].map(shellQuoted).join(" ");
}
