import type { EachOptions } from "../api/each.js";
import type { LineText } from "../io/lines.js";
import { badOption } from "../support/options.js";
import { formatCount } from "../support/wording.js";
import { flagName } from "./command.js";
import type { InputFlags, JsonFlag, LinesFlags, OutputFlags } from "./flags.js";
import { readInputLines } from "./input.js";
import { catchInterrupts } from "./interrupt.js";
import { formatCsv } from "./output/csv.js";
import { checkOutput, writeOutput } from "./output/files.js";
import { quoted } from "./output/phrases.js";
import { withStatusLine } from "./output/status-line.js";
import { print, printJson, table, warn } from "./output/terminal.js";

type Flags = InputFlags & LinesFlags & OutputFlags & JsonFlag & { certificate?: string };

/** What tells the rows of `--lines` apart. */
export interface LineKey {
  input: string;
  line: number;
  text: string;
}

export interface LineResult<Result> {
  key: LineKey;
  /** The text as a table shows it. */
  shown: string;
  result: Result;
}

/** Whether the command is to work on lines. Throws for flags that do not go with the answer. */
export function wantsLines(flags: Flags): boolean {
  if (!flags.lines && flags.csv !== undefined) throw badOption("--csv takes the rows of --lines");
  const single = (["output", "certificate"] as const).find((key) => flags[key] !== undefined);
  if (flags.lines && single !== undefined)
    throw badOption(`${flagName(single)} is for one text; the rows of --lines go to --csv or --json`);
  return flags.lines === true;
}

/** Reads the lines, and works on them under a status line. After Ctrl-C, those without a result are left out. */
export async function workOnLines<Result>(
  operands: string[],
  flags: Flags,
  work: (lines: LineText[], options: EachOptions) => Promise<(Result | undefined)[]>,
): Promise<LineResult<Result>[]> {
  checkOutput({ ...flags, output: flags.csv }, ...operands);
  const lines = await readInputLines(operands, flags);
  const signal = catchInterrupts();
  const results = await withStatusLine((show) =>
    work(lines, {
      signal,
      elapsed: process.uptime(),
      onProgress: ({ done, total }) => show(`${formatCount(done)} of ${formatCount(total)} lines`),
    }),
  );
  const done = lines.flatMap(({ name, line, bytes }, at) => {
    const result = results[at];
    return result === undefined
      ? []
      : { key: { input: name, line, text: Buffer.from(bytes).toString() }, shown: quoted(bytes), result };
  });
  if (done.length < lines.length)
    warn(`only ${formatCount(done.length)} of ${formatCount(lines.length)} lines have a result`);
  return done;
}

/** How the results of a command become rows. */
export interface RowLayout<Result, Row> {
  /** For JSON. */
  rowOf(result: Result): Row;
  csvColumns: (keyof Row & string)[];
  /** The table's cells by their headings. */
  cells: Record<string, (row: Row) => string>;
  /** Under the table. */
  note(rows: Row[]): string;
}

/** Prints a row for each line: as a table, CSV or JSON. */
export async function outputLines<Result, Row extends object>(
  done: LineResult<Result>[],
  { rowOf, csvColumns, cells, note }: RowLayout<Result, Row>,
  { csv, force, json }: Flags,
): Promise<void> {
  const rows = done.map(({ key, result }) => ({ ...key, ...rowOf(result) }));
  if (csv !== undefined)
    await writeOutput({ output: csv, force }, formatCsv(["input", "line", "text", ...csvColumns], rows));
  if (json) return printJson(rows);
  if (csv === "-") return;
  const labels = labelsOf(done);
  const header = ["line", "text", ...Object.keys(cells)];
  const body = rows.map((row, at) => [labels[at], done[at].shown, ...Object.values(cells).map((cell) => cell(row))]);
  print([...table([header, ...body], [1]), note(rows)]);
}

/** The number of each line, after the name of its input if there are several. */
export function labelsOf(done: LineResult<unknown>[]): string[] {
  const areMixed = done.some(({ key }) => key.input !== done[0].key.input);
  return done.map(({ key: { input, line } }) => (areMixed ? `${input}:${line}` : String(line)));
}
