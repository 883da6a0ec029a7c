import { badOption } from "../../support/options.js";
import { splitCells } from "../cells.js";
import { readingAs } from "../file-kind.js";
import { type Header, headerOf, onLine } from "../range-list.js";
import { closedRange } from "../ranges.js";
import { asText, type RecordNames, shownName } from "./records.js";
import { type Region, rowsOfList } from "./regions.js";

/** Where a table has the name of a record, and the ends of a range. */
interface Columns {
  /** Without one, it is the first that gives the row its cells. */
  separator?: RegExp;
  name: number;
  from: number;
  to: number;
}

const STANDARD: Columns = { name: 0, from: 1, to: 2 };
const SEPARATORS = [/\t/, / +/, /;/, /,/];
const FOR_BROWSERS = /^(?:track|browser)(?: |$)/;
const NAME_COLUMNS = [/^#?(?:chr|seq|contig|scaffold|record)/i, /name|id/i];

/** The features of a BED file: a name, a start from 0 and an end that is left out. It may have been through a spreadsheet. */
export function parseBed(file: Uint8Array, names: RecordNames): Region[] {
  return readingAs("a BED file", file, () => {
    const rows = rowsOfList(file, names).filter(({ text }) => !FOR_BROWSERS.test(text));
    const firstFeature = rows.findIndex(({ text }) => cellsOf(text, STANDARD) !== undefined);
    // Titles may stand above a header, and lists that were joined with cat repeat it.
    const header = rows.slice(0, firstFeature < 0 ? undefined : firstFeature).findIndex(({ text }) => headerOf(text));
    const columns = header < 0 ? STANDARD : columnsOf(rows[header].text);
    return rows
      .slice(header + 1)
      .filter(({ text }) => text !== rows[header]?.text)
      .map(({ text, line }) => onLine(line, () => featureIn(text, columns, names)));
  });
}

function columnsOf(header: string): Columns {
  const { separator, from, to } = headerOf(header) as Header;
  const cells = splitCells(header, separator).map((cell, at) => (at === from || at === to ? "" : cell));
  const named = NAME_COLUMNS.map((pattern) => cells.findIndex((cell) => pattern.test(cell))).find((at) => at >= 0);
  return { separator, name: named ?? 0, from, to };
}

function cellsOf(row: string, { separator, name, from, to }: Columns): [string, string, string] | undefined {
  for (const each of separator === undefined ? SEPARATORS : [separator]) {
    const cells = splitCells(row, each);
    if ([from, to].every((at) => /^\d/.test(cells[at] ?? "")) && !(each.source === " +" && /[,;]$/.test(cells[from])))
      return [cells[name] ?? "", cells[from], cells[to]];
  }
  return undefined;
}

function featureIn(row: string, columns: Columns, names: RecordNames): Region {
  const [name, ...ends] = cellsOf(row, columns) ?? [];
  if (name === undefined)
    throw badOption(`${shownName(row)} is no feature; write a name, a start and an end, with tabs between them`);
  const { from, to = from } = closedRange(ends.map(asText), asText(row));
  if (from > to) throw badOption(`the feature ${shownName(row)} ends before it begins`);
  return { label: `${name}:${from}-${to}`, record: names.numberOf(name), from, to };
}
