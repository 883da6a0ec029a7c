/** Regions as samtools reads them. Like names, they are given as their bytes, each as one character. */
import { badOption } from "../../support/options.js";
import { unquoted } from "../cells.js";
import { toUtf8 } from "../encoding.js";
import { readingAs } from "../file-kind.js";
import { EMPTY_ROW, onLine } from "../range-list.js";
import { type RecordNames, shownName } from "./records.js";

/** Bases of a record, from 0 and without `to`, which may lie past the record's end. */
export interface Region {
  /** What the output calls it. */
  label: string;
  record: number;
  from: number;
  to: number;
}

const NUMBER = String.raw` *\+?[\d,]*\d[\d,]*(?:\.\d*)?(?:e[+-]?\d+|[kmg])?`;
const RANGE = new RegExp(`^(${NUMBER})?(?:(-)(${NUMBER})?)?$`, "i");
const COLUMN_NAME = /^(?:regions?|names?|ids?|records?|loc(?:us|i|ation))$/i;

/** `NAME`, `NAME:FROM` or `NAME:FROM-TO`, from 1 and with TO. Braces set a name apart that could be taken for a range. */
export function parseRegion(label: string, names: RecordNames): Region {
  const [name, range] = partsOf(label, names);
  const record = names.numberOf(name);
  const [whole, first, dash, last] = RANGE.exec(range) ?? [];
  if (whole === undefined || range === "-")
    throw badOption(`${shownName(label)} is no region; write NAME, NAME:FROM or NAME:FROM-TO`);
  const [from, to] = [positionOf(first), positionOf(last) || Number.POSITIVE_INFINITY];
  if (from === 0 && first !== undefined && dash !== undefined)
    throw badOption(`${shownName(label)} begins at 0, and regions count from 1; a BED file counts from 0`);
  if (from > to) throw badOption(`the region ${shownName(label)} ends before it begins`);
  return { label, record, from: Math.max(0, from - 1), to };
}

function partsOf(region: string, names: RecordNames): [name: string, range: string] {
  const braced = /^\{(.*)\}(?::([^}]*))?$/s.exec(region);
  if (braced !== null && (names.has(braced[1]) || !names.has(region))) return [braced[1], braced[2] ?? ""];
  const colon = region.lastIndexOf(":");
  const [name, range] = [region.slice(0, colon), region.slice(colon + 1)];
  if (colon < 0 || !names.has(name))
    return colon < 0 || names.has(region) || !RANGE.test(range) ? [region, ""] : [name, range];
  if (!names.has(region)) return [name, range];
  throw badOption(
    `${shownName(region)} is ambiguous: write ${shownName(`{${region}}`)} for the record of that name, or ${shownName(`{${name}}:${range}`)}`,
  );
}

function positionOf(written = "0"): number {
  const plain = written.replaceAll(",", "").replace(/[kmg]$/i, (unit) => `e${3 * " kmg".indexOf(unit.toLowerCase())}`);
  return Math.floor(Number(plain));
}

/** The rows of a list that are not empty, with their numbers. A name may hold a `#`, so a comment needs a space or nothing before it. */
export function rowsOfList(file: Uint8Array, names: RecordNames): { text: string; line: number }[] {
  const isComment = (text: string): boolean => /^"?#/.test(text) && !names.has(/^[^\t :]*/.exec(text)?.[0] ?? "");
  return toUtf8(file)
    .toString("latin1")
    .split(/\r\n?|\n/)
    .map((text, at) => ({ text: text.replace(/^(?:[ \t]|\xef\xbb\xbf)+/, "").replace(/ #.*/s, ""), line: at + 1 }))
    .filter(({ text }) => !EMPTY_ROW.test(text) && !isComment(text));
}

/** A region on each row. Quotes, empty cells after it, and the name of the column above it are passed over. */
export function parseRegions(file: Uint8Array, names: RecordNames): Region[] {
  return readingAs("a list of regions", file, () => {
    const cells = rowsOfList(file, names).map(({ text, line }) => ({ text: cellOf(text, names), line }));
    const isHeading = ({ text }: { text: string }): boolean => COLUMN_NAME.test(text) && !names.has(text);
    const firstRegion = cells.findIndex(({ text }) => names.has(text) || names.has(text.replace(/:[^:]*$/, "")));
    const heading = cells.findIndex(isHeading);
    return cells
      .slice(firstRegion < 0 || heading < firstRegion ? heading + 1 : 0)
      .filter((cell) => !isHeading(cell))
      .map(({ text, line }) => onLine(line, () => parseRegion(text, names)));
  });
}

function cellOf(row: string, names: RecordNames): string {
  let end = row.length;
  while (end > 0 && " \t,;".includes(row[end - 1]) && !names.has(row.slice(0, end))) end--;
  const cell = row.slice(0, end);
  return cell.startsWith('"') && !names.has(cell) ? unquoted(cell) : cell;
}
