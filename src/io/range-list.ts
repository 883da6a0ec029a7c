import { about, BimacroError } from "../support/errors.js";
import { quote } from "../support/wording.js";
import { maskQuoted, splitCells } from "./cells.js";
import { toUtf8 } from "./encoding.js";
import { readingAs } from "./file-kind.js";
import { badFormat } from "./json-rows.js";
import { closedRange, parseRange, type Range } from "./ranges.js";

export const MAX_LIST_BYTES = 2 ** 28;

export type ListedRange = Range & { line: number };

interface Row {
  text: string;
  line: number;
}

/** Where a table has the ends of its ranges. */
export interface Header {
  separator: RegExp;
  from: number;
  to: number;
  width: number;
}

/** What a spreadsheet saves for a cell that it could not work out or show: #N/A, #REF!, #### and their translations. */
const FAILED_CELL = /^#(?:(?:N\/[ABD]|NV|Н\/Д|[¡¿]?[\p{Lu}/0]+[!?])\s*(?:$|[-,;|:.#\d])|#+[,;|\t]\s*\d)/u;
export const EMPTY_ROW = /^[\s,;|"]*$|^"?sep=.?"?$|^```\w*$/;
const OPEN_CELL = /(?:^|[,;\t])"(?:[^"]|"")*$/;
const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt):?$/i;
const COLUMN_SEPARATORS = [/\t/, /;/, /,/, /\|/, /:/];
const SPACES = /\s+/;
const NAMES = {
  from: /\b(from|start|begin|beginning|offset|lo|low|left|von)\b/,
  to: /\b(to|end|stop|finish|until|hi|high|right|bis|ende)\b/,
};

/** A range on each row. Empty rows, what follows a `#`, a header and the titles above it are passed over. */
export function parseRanges(file: Uint8Array): ListedRange[] {
  return readingAs("a list of ranges", file, () => {
    const lines = toUtf8(file)
      .toString()
      .split(/\r\n?|\n/);
    return rangesOf(rowsOf(lines).filter(({ text }) => !EMPTY_ROW.test(text)));
  });
}

/** A quoted cell may go on over several lines. */
function rowsOf(lines: string[]): Row[] {
  const rows: Row[] = [];
  for (let at = 0; at < lines.length; at++) {
    const row = { text: withoutComment(lines[at]), line: at + 1 };
    if (hasOddQuotes(row.text) && OPEN_CELL.test(row.text)) {
      const first = at++;
      while (at < lines.length && !hasOddQuotes(lines[at])) at++;
      if (at === lines.length) throw badFormat(`line ${row.line}: a quoted cell is never closed`);
      row.text = withoutComment(lines.slice(first, at + 1).join(" "));
    }
    rows.push(row);
  }
  return rows;
}

function hasOddQuotes(line: string): boolean {
  return line.includes('"') && line.split('"').length % 2 === 0;
}

function withoutComment(line: string): string {
  if (!line.includes("#")) return line;
  const at = maskQuoted(line).indexOf("#");
  if (at < 0) return /^"# /.test(line) ? "" : line;
  return FAILED_CELL.test(line.slice(at)) ? line : line.slice(0, at).trimEnd();
}

function rangesOf(rows: Row[]): ListedRange[] {
  const firstData = rows.findIndex(({ text }) => holdsData(text));
  const above = firstData < 0 ? rows : rows.slice(0, firstData);
  const at = above.findIndex(({ text }) => headerOf(text) !== undefined || /^\W*ranges?\W*$/i.test(text));
  const names = at < 0 ? undefined : rows[at].text.trim();
  const header = at < 0 ? undefined : headerOf(rows[at].text);
  if (at < 0 && firstData > 0) {
    const { text, line } = rows[firstData - 1];
    throw badFormat(`line ${line}: ${quote(text)} is no range, and no header that names the columns from and to`);
  }
  // Lists that were joined with cat repeat their header.
  const body = rows.slice(at + 1).filter(({ text }) => text.trim() !== names);
  return body.map(({ text, line }) => ({ ...onLine(line, () => rangeIn(text, header)), line }));
}

/** Whether a cell starts like a number. A title may hold a number too, but only among words. */
function holdsData(row: string): boolean {
  return /(?:^|[,;|\t])[ "]*[-+:.…]*\d[^\p{L}]*?(?:$|[,;|\t])|^[\s"]*[-+:.…\d]/u.test(row);
}

export function headerOf(row: string): Header | undefined {
  const masked = maskQuoted(row);
  const separator = COLUMN_SEPARATORS.find((each) => each.test(masked)) ?? SPACES;
  const cells = cellsOf(row, separator).map((cell) =>
    cell
      .replace(/(?<=[a-z])(?=[A-Z])|_/g, " ")
      .toLowerCase()
      .trim(),
  );
  const [from, to] = [NAMES.from, NAMES.to].map((name, side) => {
    // "end offset" names the end.
    const columns = cells.flatMap((cell, at) => (name.test(cell) && (side > 0 || !NAMES.to.test(cell)) ? at : []));
    return columns.length === 1 ? columns[0] : -1;
  });
  // Between spaces the two words may be part of a title, such as "Exported from A to B".
  if (from < 0 || to < 0 || (separator === SPACES && Math.abs(from - to) > 1)) return undefined;
  return { separator, from, to, width: cells.length };
}

/** Without the empty ones at the end. */
function cellsOf(row: string, separator: RegExp): string[] {
  const cells = splitCells(separator === SPACES ? row.trim() : row, separator);
  return cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1);
}

/** Under a header of just the two ends in order, a row may take any form that it may take without one. */
function rangeIn(row: string, header: Header | undefined): Range {
  if (header === undefined || (header.width === 2 && header.from === 0)) return parseRange(row);
  const cells = cellsOf(row, header.separator);
  if (cells.length > header.width) throw badFormat(`${quote(row)} has more cells than the header`);
  if (cells.some((cell) => TOTAL.test(cell)))
    throw badFormat(`${quote(row)} looks like a row of totals; delete or rename it`);
  return closedRange([cells[header.from], cells[header.to]], row);
}

/** A fault in a file is one of data, not of usage. */
export function onLine<Result>(line: number, work: () => Result): Result {
  try {
    return about(`line ${line}`, work);
  } catch (error) {
    throw error instanceof BimacroError ? badFormat(error.message) : error;
  }
}
