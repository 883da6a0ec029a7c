import type { BimacroError } from "../support/errors.js";
import { badOption, integer } from "../support/options.js";
import { quote } from "../support/wording.js";
import { maskQuoted, splitCells, unquoted } from "./cells.js";

/** From 0, and without `to`. If that is missing, it runs to the end. */
export interface Range {
  from: number;
  to?: number;
  /** Written with a dash, as tools that count from 1 write theirs. */
  hasDash?: boolean;
}

/** Only these leave an end open. Beside any other separator, an empty end is a cell that has lost its value. */
const OPEN = [/:/, /\.\.|…/];
/** After a space and straight before a digit, a dash is a minus sign. */
const DASH = /(?<=[\d"])(?:[-–—]| +[-–—](?!\d))/;
/** What may stand between the two ends. The first that a range has is taken. */
const SEPARATORS = [...OPEN, /[;|]|\t\s*/, DASH, /\s*,\s+|\s+,?/, /,/];
const EMPTY_LAST_CELLS = /(?:[\s,;|]|(?<!\d)"")+$/;
/** Any space may group digits, but a tab always parts two cells. */
const THOUSANDS = /^\d{1,3}([,'’]|[^\S\t])\d{3}(?:\1\d{3})*$/;
/** A spreadsheet writes a number that is too wide for its column like this, without its last digits. */
const SCIENTIFIC = /^\d\.(\d+)E\+(\d+)$/;
const LONGEST_RANGE = 1000;
const POSITION = integer(0);

/** `FROM:TO`, `FROM:` or `:TO`, also with two dots; or both ends with a dash, spaces or a comma between them. */
export function parseRange(typed: string): Range {
  if (typed.length > LONGEST_RANGE) throw noRange(typed);
  const row = typed.replace(EMPTY_LAST_CELLS, "").trim();
  const text = unquoted(row);
  // In quotes, or beside an empty cell, 1,500 is one number.
  if (THOUSANDS.test(text) && (text !== row || /[;|\t]/.test(typed))) throw lacksEnd(typed);
  const masked = maskQuoted(text);
  const separator = SEPARATORS.find((each) => each.test(masked));
  if (separator === undefined) throw /^\d+$/.test(text) && text !== typed.trim() ? lacksEnd(typed) : noRange(typed);
  const ends = splitCells(text, separator);
  if (ends.length !== 2) throw noRange(typed);
  if (!OPEN.includes(separator)) return { ...closedRange(ends, typed), ...(separator === DASH && { hasDash: true }) };
  const [from = 0, to] = ends.map((end) => (end === "" ? undefined : positionOf(end, typed)));
  return { from, to };
}

/** The range between two cells of the row `typed`. */
export function closedRange([from, to]: string[], typed: string): Range {
  if (!from || !to) throw lacksEnd(typed);
  return { from: positionOf(from, typed), to: positionOf(to, typed) };
}

function positionOf(end: string, typed: string): number {
  if (/^\d{1,15}$/.test(end)) return Number(end);
  const [, decimals, exponent] = SCIENTIFIC.exec(end) ?? [];
  if (decimals !== undefined && decimals.length < Number(exponent))
    throw badOption(`${quote(end)} in the range ${quote(typed)} may have been rounded; write all of its digits`);
  return POSITION(THOUSANDS.test(end) ? end.replace(/\D/g, "") : end, `each end of the range ${quote(typed)}`);
}

function noRange(typed: string): BimacroError {
  return badOption(`${quote(typed)} is no range; write FROM:TO, such as 100:250, or FROM: for the rest`);
}

function lacksEnd(typed: string): BimacroError {
  return badOption(`the range ${quote(typed)} lacks an end; only a colon or two dots leave one open, as in 100:`);
}
