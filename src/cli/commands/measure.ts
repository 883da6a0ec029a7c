import { ONLY_OPTION } from "../../api/analysis-options.js";
import type { MeasureOptions, MeasureResult } from "../../api/measure.js";
import { DEFAULT_SECONDS, THREADS_OPTION } from "../../engine/settings.js";
import { badOption } from "../../support/options.js";
import type { FlagSpec, Invocation } from "../command.js";
import type { InputFlags, JsonFlag, LinesFlags } from "../flags.js";
import { FORCE_FLAG, flag, INPUT_FLAGS, JSON_FLAG, LINES_FLAGS, MEMORY_FLAG, TIME_FLAG } from "../flags.js";
import { eachInput } from "../input.js";
import { catchInterrupts } from "../interrupt.js";
import { labelsOf, workOnLines } from "../lines.js";
import { formatCsv } from "../output/csv.js";
import { checkOutput, writeOutput } from "../output/files.js";
import type { MeasureRow } from "../output/measure-table.js";
import { latexTable, measureTable } from "../output/measure-table.js";
import { withStatus } from "../output/status-line.js";
import { print, printJson } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ...INPUT_FLAGS,
  ...LINES_FLAGS,
  only: ONLY_OPTION,
  time: { ...TIME_FLAG, help: "for b: time for the whole command", otherwise: `${DEFAULT_SECONDS} for each text` },
  threads: THREADS_OPTION,
  ...MEMORY_FLAG,
  latex: flag("print the table as LaTeX"),
  force: FORCE_FLAG,
  ...JSON_FLAG,
};

export const EXAMPLES = [
  "measure book.txt",
  "measure a.txt b.txt --only b,z,r --time 60 --latex",
  "measure words.txt --lines --csv",
];

type Flags = MeasureOptions & InputFlags & LinesFlags & JsonFlag & { latex?: boolean; force?: boolean };

/** `key` says in CSV and JSON which text it is. */
type Row = MeasureRow & { key: { file: string; input: string } };

export async function run({ operands, flags }: Invocation<Flags>): Promise<void> {
  const { csv, force, json, latex, lines } = flags;
  if (latex && (json || csv === "-")) throw badOption("--latex needs standard output to itself");
  const rows = await (lines ? measureLines : measureInputs)(operands, flags);
  const records: Record<string, unknown>[] = rows.map(({ key, measures }) => ({ ...key, ...measures }));
  // A CSV file names its input once, under "file".
  const columns = Object.keys(records[0] ?? { file: "" }).filter((column) => column !== "input");
  if (csv !== undefined) await writeOutput({ output: csv, force }, formatCsv(columns, records));
  if (json) return printJson(records);
  const headings = lines ? ["line", "text"] : ["file"];
  if (latex) return print(latexTable(headings, rows));
  if (csv === "-") return;
  const note = `${flags.reverse ? "Of the reversed text. " : ""}Parses are in the classic model; only r counts an end marker.`;
  print(measureTable(headings, rows), note);
}

/** One input at a time, so that only one is in memory. Each gets an equal share of the time that is left. */
async function measureInputs(operands: string[], flags: Flags): Promise<Row[]> {
  const { measure } = await import("../../api/measure.js");

  const { only, time, threads, memory } = flags;
  checkOutput({ ...flags, output: flags.csv }, ...operands);
  const count = flags.join ? 1 : (flags.text ?? operands).length;
  const rows: Row[] = [];
  let signal: AbortSignal | undefined;
  for await (const input of eachInput(operands, flags)) {
    if (only?.includes("b")) signal ??= catchInterrupts();
    const share = time && Math.max(0.001, (time - process.uptime()) / (count - rows.length));
    const measures: MeasureResult = await withStatus("measuring", () =>
      measure(input, { only, time: share, threads, memory, signal }),
    );
    rows.push({ key: { file: input.name, input: input.name }, labels: [input.name], measures });
    if (signal?.aborted) break;
  }
  return rows;
}

async function measureLines(operands: string[], flags: Flags): Promise<Row[]> {
  const { measureEach } = await import("../../api/each.js");

  const { only, time, threads, memory } = flags;
  const done = await workOnLines(operands, flags, (lines, options) =>
    measureEach(lines, { ...options, only, time, threads, memory }),
  );
  const labels = labelsOf(done);
  return done.map(({ key, shown, result }, at) => ({
    key: { file: key.input, ...key },
    labels: [labels[at], shown],
    measures: result,
  }));
}
