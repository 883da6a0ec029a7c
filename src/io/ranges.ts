import { about, BimacroError } from "../support/errors.js";
import { badOption, integer } from "../support/options.js";
import { quote } from "../support/wording.js";
import { toUtf8 } from "./encoding.js";
import { badFormat } from "./json-rows.js";

/** From 0, and without `to`. If that is missing, it runs to the end. */
export interface Range {
  from: number;
  to?: number;
}

/** What may stand between the two ends. The first that a range has is taken. */
const SEPARATORS = [/\s*:\s*/, /\s*(?:\.\.|…)\s*/, /(?<=\d)\s*[-–—]\s*/, /\s*[;\t]\s*|,?\s+/, /,/];
const THOUSANDS = /^\d{1,3}(,\d{3})+$/;
const POSITION = integer(0);

/** `FROM:TO`, `FROM:` or `:TO`; also with two dots, a dash, spaces or a comma in place of the colon. */
export function parseRange(typed: string): Range {
  const text = typed.trim().replace(/^"(.*)"$/, "$1");
  const ends = text.split(SEPARATORS.find((separator) => separator.test(text)) ?? ":");
  if (ends.length !== 2)
    throw badOption(`${quote(typed)} is no range; write FROM:TO, such as 100:250, or FROM: for the rest`);
  const [from = 0, to] = ends.map((end) =>
    end === ""
      ? undefined
      : POSITION(
          end.replace(THOUSANDS, (number) => number.replaceAll(",", "")),
          `each end of the range ${quote(typed)}`,
        ),
  );
  return { from, to };
}

/** A range on each line. Empty lines and what follows a `#` are passed over. */
export function parseRanges(file: Uint8Array): (Range & { line: number })[] {
  const lines = toUtf8(file)
    .toString()
    .split(/\r\n?|\n/);
  return lines.flatMap((whole, at) => {
    const typed = whole.replace(/#.*/, "");
    return typed.trim() === "" ? [] : { ...onLine(at + 1, () => parseRange(typed)), line: at + 1 };
  });
}

/** A fault in a file is one of data, not of usage. */
export function onLine<Result>(line: number, work: () => Result): Result {
  try {
    return about(`line ${line}`, work);
  } catch (error) {
    throw error instanceof BimacroError ? badFormat(error.message) : error;
  }
}
