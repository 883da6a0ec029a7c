import { isUtf8 } from "node:buffer";
import { join } from "node:path";
import type { EachOptions } from "../api/each.js";
import type { UnitLine } from "../io/lines.js";
import { spellValues } from "../io/units/encode.js";
import { requireMemory } from "../support/memory.js";
import { badOption } from "../support/options.js";
import { valuesOf } from "../support/text.js";
import { escapeBytes, formatCount, plural } from "../support/wording.js";
import { hasNothingToShow } from "./batch.js";
import type { InputFlags, JsonFlag, LinesFlags, OutputFlags } from "./flags.js";
import { readInputLines } from "./input.js";
import { catchInterrupts } from "./interrupt.js";
import { type LineFolder, prepareFolders, writeLineFiles } from "./line-files.js";
import { formatCsv } from "./output/csv.js";
import { checkOutput, writeOutput } from "./output/files.js";
import { quoted } from "./output/phrases.js";
import { withStatusLine } from "./output/status-line.js";
import { NO_RESULT, print, printJson, table, warn } from "./output/terminal.js";

type Flags = InputFlags & LinesFlags & OutputFlags & JsonFlag & { certificate?: string; config?: string };

/** Bytes for a line's result with its rows and cells, and for each of its symbols in those. */
const ROW_BYTES = { line: 4000, byte: 10, wide: 100 };

interface LineResult<Result> {
  line: UnitLine;
  /** Undefined if the time ran out, or Ctrl-C came, before the line's turn. */
  result: Result | undefined;
  /** The files that were written for it, by their keys in JSON. */
  files?: Record<string, string | null>;
}

/** Whether the command is to work on lines. Throws for flags that do not go with the answer. */
export function wantsLines(flags: Flags): boolean {
  if (!flags.lines && flags.csv !== undefined) throw badOption("--csv takes the rows of --lines");
  return flags.lines === true;
}

/** Reads the lines, and works on them under a status line. */
export async function workOnLines<Result>(
  operands: string[],
  flags: Flags,
  work: (lines: UnitLine[], options: EachOptions) => Promise<(Result | undefined)[]>,
  folders: LineFolder<Result>[] = [],
): Promise<LineResult<Result>[]> {
  checkOutput({ ...flags, output: flags.csv }, ...operands, flags.config);
  const lines = await readInputLines(operands, flags);
  const rowBytes = lines.reduce(
    (sum, { symbols, unit }) => sum + ROW_BYTES.line + ROW_BYTES[unit === "byte" ? "byte" : "wide"] * symbols.length,
    0,
  );
  const requireRows = (): void => requireMemory(`a table of ${plural(lines.length, "line")}`, rowBytes);
  requireRows();
  const force = flags.force === true;
  prepareFolders(folders, lines, force, [...operands, flags.config]);
  const signal = catchInterrupts();
  const results = await withStatusLine((show) =>
    work(lines, {
      signal,
      elapsed: process.uptime(),
      onProgress: ({ done, total }) => show(`${formatCount(done)} of ${formatCount(total)} lines`),
    }),
  );
  const files = lines.map((line, at) => writeLineFiles(folders, line, results[at], force));
  // The work may have kept some of what was free.
  requireRows();
  const left = results.filter((result) => result === undefined).length;
  if (left > 0) {
    const why = signal.aborted ? "before the interrupt" : "in the time; --time gives more";
    warn(`${formatCount(left)} of ${formatCount(lines.length)} lines were not reached ${why}`);
  }
  return lines.map((line, at) => ({ line, result: results[at], files: files[at] }));
}

/** A line's row. One that was not reached has its length, and null under the other `columns`. */
export function recordOf({ line: text, result, files }: LineResult<object>, columns: string[]): LineRecord {
  const { name, line, symbols, unit } = text;
  const fields = result ?? { ...Object.fromEntries(columns.map((column) => [column, null])), length: symbols.length };
  return {
    input: name,
    line,
    text: spellValues(valuesOf(text), unit),
    ...fields,
    ...files,
    reached: result !== undefined,
  };
}

interface LineRecord {
  input: string;
  line: number;
  text: Buffer;
  reached: boolean;
  [column: string]: unknown;
}

/** JSON has no bytes. So `text` is for reading, with escapes if it is not UTF-8, and `hex` is exact. */
export function jsonOf(record: LineRecord): object {
  const { text } = record;
  return { ...record, text: isUtf8(text) ? text.toString() : escapeBytes(text), hex: text.toString("hex") };
}

/** How the results of a command become rows. */
interface RowLayout<Result, Row> {
  /** For JSON. */
  rowOf(result: Result): Row;
  csvColumns: (keyof Row & string)[];
  /** The table's cells by their headings. */
  cells: Record<string, (row: Row) => string>;
  /** Under the table. `total` counts the lines that were not reached too. */
  note(rows: Row[], total: number): string;
}

/** Prints a row for each line: as a table, CSV or JSON. */
export async function outputLines<Result, Row extends object>(
  done: LineResult<Result>[],
  { rowOf, csvColumns, cells, note }: RowLayout<Result, Row>,
  { csv, force, json, output, certificate }: Flags,
): Promise<void> {
  if (hasNothingToShow(done)) return;
  const rows = done.map(({ result }) => (result === undefined ? undefined : rowOf(result)));
  const records = done.map((each, at) => recordOf({ ...each, result: rows[at] }, csvColumns));
  if (csv !== undefined)
    await writeOutput({ output: csv, force }, formatCsv(["input", "line", "text", ...csvColumns, "reached"], records));
  if (json) return printJson(records.map(jsonOf));
  if (csv === "-") return;
  const labels = labelsOf(done);
  const header = ["line", "text", ...Object.keys(cells)];
  const body = rows.map((row, at) => [...labels[at], ...Object.values(cells).map((of) => (row ? of(row) : NO_RESULT))]);
  const reached = rows.filter((row) => row !== undefined);
  print([...table([header, ...body], [1]), note(reached, rows.length)]);
  const files = [output, certificate].flatMap((folder) => (folder === undefined ? [] : join(folder, "LINE.json")));
  if (files.length > 0) print(`written for each line: ${files.join(" and ")}`);
}

/** For a table: the number of each line, after the name of its input if there are several, and its text. */
export function labelsOf(done: LineResult<unknown>[]): string[][] {
  const areMixed = done.some(({ line }) => line.name !== done[0].line.name);
  return done.map(({ line: text }) => [
    areMixed ? `${text.name}:${text.line}` : String(text.line),
    quoted(valuesOf(text), text.unit),
  ]);
}
