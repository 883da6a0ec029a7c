import { basename } from "node:path";
import { isSearched, ONLY_OPTION } from "../../api/analysis-options.js";
import type { MeasureOptions } from "../../api/measure.js";
import { DEFAULT_SECONDS, THREADS_OPTION } from "../../engine/plan/settings.js";
import { blame } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import { formatCount, plural } from "../../support/wording.js";
import { endAtFault, hasNothingToShow } from "../batch.js";
import type { FlagSpec, Invocation } from "../command.js";
import type { InputFlags, JsonFlag, LinesFlags } from "../flags.js";
import { FORCE_FLAG, flag, INPUT_FLAGS, JSON_FLAG, LINES_FLAGS, MEMORY_FLAG, TIME_FLAG } from "../flags.js";
import { eachInput, passOverIn } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { jsonOf, labelsOf, recordOf, workOnLines } from "../lines.js";
import { formatCsv } from "../output/csv.js";
import { checkOutput, writeOutput } from "../output/files.js";
import type { MeasureRow } from "../output/measure-table.js";
import { latexTable, measureTable } from "../output/measure-table.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson, warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...LINES_FLAGS,
  only: ONLY_OPTION,
  time: {
    ...TIME_FLAG,
    help: "for gamma, b and g: time for the whole command",
    otherwise: `${DEFAULT_SECONDS} for each of them and each text`,
  },
  threads: THREADS_OPTION,
  ...MEMORY_FLAG,
  latex: flag("print the table as LaTeX"),
  force: FORCE_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = [
  "measure book.txt",
  "measure book.txt --only all",
  "measure a.txt b.txt --only b,z,r --time 60 --latex",
  "measure words.txt --lines --csv",
];

type Flags = MeasureOptions & InputFlags & LinesFlags & JsonFlag & { latex?: boolean; force?: boolean };

/** The measures of all texts: as a table shows them, and as CSV and JSON do. */
interface Measured {
  rows: MeasureRow[];
  csv: Record<string, unknown>[];
  json: object[];
}

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { csv, force, json, latex, lines } = flags;
  if (latex && (json || csv === "-")) throw badOption("--latex needs standard output to itself");
  const { rows, ...records } = await (lines ? measureLines : measureInputs)(operands, flags);
  if (hasNothingToShow(rows)) return;
  // A CSV file names its input once, under "file".
  const columns = Object.keys(records.csv[0] ?? { file: "" }).filter((column) => column !== "input");
  if (csv !== undefined) await writeOutput({ output: csv, force }, formatCsv(columns, records.csv));
  if (json) return printJson(records.json);
  const headings = lines ? ["line", "text"] : ["file"];
  if (latex) return print(latexTable(headings, withoutFolders(rows)));
  if (csv === "-") return;
  const note = `${flags.reverse ? "Of the reversed text. " : ""}Parses are in the classic model${endMarkerNote(rows)}.`;
  print(measureTable(headings, rows), note);
}

function endMarkerNote(rows: MeasureRow[]): string {
  const marked = ["r", "rReversed", "e", "chi"].filter((name) => rows.some(({ measures = {} }) => name in measures));
  if (marked.length === 0) return "";
  return `; only ${marked.join(", ")} ${marked.length === 1 ? "counts" : "count"} an end marker`;
}

/** A name keeps its folders only where it would otherwise be that of another file. */
function withoutFolders(rows: MeasureRow[]): MeasureRow[] {
  const namesByBase = new Map<string, Set<string>>();
  for (const { labels } of rows)
    namesByBase.set(basename(labels[0]), (namesByBase.get(basename(labels[0])) ?? new Set()).add(labels[0]));
  return rows.map(({ labels: [name, ...rest], measures }) => ({
    labels: [namesByBase.get(basename(name))?.size === 1 ? basename(name) : name, ...rest],
    measures,
  }));
}

/** One input at a time, so that only one is in memory. Each gets an equal share of the time that is left. */
async function measureInputs(operands: string[], flags: Flags): Promise<Measured> {
  const { measure } = await import("../../api/measure.js");

  const { only, time, threads } = flags;
  checkOutput({ ...flags, output: flags.csv }, ...operands);
  const count = flags.join ? 1 : (flags.text ?? operands).length;
  const onFault = passOverIn(operands, flags);
  const rows: MeasureRow[] = [];
  let signal: AbortSignal | undefined;
  for await (const input of eachInput(operands, flags, onFault)) {
    if (only?.some(isSearched)) signal ??= catchInterrupts();
    const share = time && Math.max(0.001, (time - process.uptime()) / (count - rows.length));
    await withStatus("measuring", () => measure(input, { only, time: share, threads, signal }))
      .then((measures) => rows.push({ labels: [input.name], measures }))
      .catch((error: unknown) => (count > 1 ? blame(input.name, error) : endAtFault(error)))
      // After Ctrl-C, the rows so far are still printed.
      .catch((error: unknown) => (signal?.aborted && rows.length > 0) || onFault(error));
    if (signal?.aborted) break;
  }
  if (signal?.aborted && rows.length < count)
    warn(`${formatCount(count - rows.length)} of ${plural(count, "input")} were not reached before the interrupt`);
  const records = rows.map(({ labels: [name], measures }) => ({ file: name, input: name, ...measures }));
  return { rows, csv: records, json: records };
}

async function measureLines(operands: string[], flags: Flags): Promise<Measured> {
  const { measureEach } = await import("../../api/each.js");

  const { only, time, threads } = flags;
  const done = await workOnLines(operands, flags, (lines, options) =>
    measureEach(lines, { ...options, only, time, threads }),
  );
  const labels = labelsOf(done);
  const columns = Object.keys(done.find(({ result }) => result !== undefined)?.result ?? {});
  const records = done.map((each) => ({ file: each.line.name, ...recordOf(each, columns) }));
  const rows = done.map(({ result }, at) => ({ labels: labels[at], measures: result }));
  return { rows, csv: records, json: records.map(jsonOf) };
}
