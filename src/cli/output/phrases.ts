import type { Scheme } from "../../scheme/scheme.js";
import { copyLength, NO_SOURCE } from "../../scheme/scheme.js";
import { type Text, valuesOf } from "../../support/text.js";
import type { Unit, Values } from "../../support/units.js";
import { printable } from "../../support/wording.js";
import { writeOutput } from "./files.js";

/** A stretch of more than `most` symbols is shown by its first and its last ones. */
const SHOWN = { letters: { most: 40, first: 24, last: 12 }, numbers: { most: 10, first: 6, last: 3 } };
const LINES_PER_PIECE = 256;
const ESCAPES: Record<number, string> = { 9: "\\t", 10: "\\n", 13: "\\r", 34: '\\"', 92: "\\\\" };

/** The table of the phrases from `from` up to `to`, in pieces, so that a long one is never held whole. */
export function* phraseLines(scheme: Scheme, text: Values, from: number, to: number): Iterable<string> {
  const width = Math.max(8, String(scheme.length).length);
  const line = (cells: (string | number)[], shown: string): string =>
    `${cells.map((cell) => String(cell).padStart(width)).join("  ")}  ${shown}\n`;
  let piece = `\n${line(["phrase", "start", "source", "copied"], "text")}`;
  for (let phrase = from; phrase < to; phrase++) {
    const start = scheme.starts[phrase];
    const copied = copyLength(scheme, phrase);
    const source = scheme.sources[phrase];
    const explicit =
      start + copied === text.length
        ? "end marker"
        : quoted(text.subarray(start + copied, start + copied + 1), scheme.unit);
    const parts = [
      ...(source === NO_SOURCE ? [] : [quoted(text.subarray(start, start + copied), scheme.unit)]),
      ...(source === NO_SOURCE || scheme.model === "terminated" ? [explicit] : []),
    ];
    piece += line([phrase, start, source === NO_SOURCE ? "explicit" : source, copied], parts.join(" + "));
    if (phrase % LINES_PER_PIECE === 0) {
      yield piece;
      piece = "";
    }
  }
  yield piece;
}

/** Bytes and characters in quotes, with escapes for what is not printable, and numbers in brackets. A long stretch shows both ends. */
export function quoted(symbols: Values, unit: Unit = "byte"): string {
  const isLetters = unit === "byte" || unit === "char";
  const { most, first, last } = SHOWN[isLetters ? "letters" : "numbers"];
  if (symbols.length > most)
    return `${quoted(symbols.subarray(0, first), unit)}…${quoted(symbols.subarray(-last), unit)}`;
  if (!isLetters) return `[${symbols.join(" ")}]`;
  const show = (symbol: number): string =>
    ESCAPES[symbol] ??
    (symbol < 0x80 || unit === "char" ? printable(String.fromCodePoint(symbol)) : `\\x${symbol.toString(16)}`);
  return `"${Array.from(symbols, show).join("")}"`;
}

/** A summary lists the phrases of a scheme with up to this many. */
const MOST_LISTED = 40;

/** Prints all phrases of a small scheme under a summary. */
export async function printFewPhrases(scheme: Scheme, text: Text): Promise<void> {
  if (scheme.size > 0 && scheme.size <= MOST_LISTED)
    await writeOutput({}, phraseLines(scheme, valuesOf(text), 0, scheme.size));
}
