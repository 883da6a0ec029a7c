import type { Rows } from "../io/json-rows.js";
import { requireMemory } from "../support/memory.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import { fitsUnit, MAX_VALUE, symbolName, unitField, type WideUnit } from "../support/units.js";
import { formatCount, plural, quote } from "../support/wording.js";
import { columnBytes } from "./memory.js";
import { END_MARKER, type Model, NO_SOURCE, type Scheme, symbolColumn, tailOf } from "./scheme.js";
import { invalidScheme } from "./validate.js";

/** A scheme from phrases as the files list them. Their ranges are still to be checked. */
export function schemeFromRows({ values, count, width }: Rows, model: Model, unit?: WideUnit): Scheme {
  const tail = tailOf(model);
  if (count > 0 && width !== 2 + tail) throw invalidScheme(`a ${model} phrase has ${2 + tail} numbers, not ${width}`);
  if (count < tail) throw invalidScheme("a terminated scheme needs a phrase for the end marker");
  requireMemory(`a scheme of ${plural(count, "phrase")}`, columnBytes(count));
  const starts = new Int32Array(count + 1);
  const sources = new Int32Array(count);
  const symbols = symbolColumn(unit === undefined ? new Uint8Array(count) : new Uint32Array(count));
  for (let phrase = 0; phrase < count; phrase++) {
    const source = values[phrase * width];
    const second = values[phrase * width + 1];
    const isLiteral = tail === 0 && source === NO_SOURCE;
    const copied = isLiteral ? 0 : second;
    if (!isLiteral && copied < 1 - tail) throw invalidScheme(`phrase ${phrase} has length ${copied}`);
    if (copied > 0 && (source < 0 || source > MAX_TEXT_LENGTH))
      throw invalidScheme(`phrase ${phrase} is out of range: its source is ${source}`);
    const end = starts[phrase] + Math.max(1, copied + tail);
    if (end > MAX_TEXT_LENGTH + tail)
      throw invalidScheme(`the phrases cover more than ${formatCount(MAX_TEXT_LENGTH)} ${symbolName(unit)}s`);
    starts[phrase + 1] = end;
    sources[phrase] = copied > 0 ? source : NO_SOURCE;
    if (isLiteral || tail === 1) {
      symbols[phrase] = explicitSymbol(
        values[(phrase + 1) * width - 1],
        phrase,
        tail === 1 && phrase === count - 1,
        unit,
      );
    }
  }
  return { model, length: starts[count] - tail, size: count, starts, sources, symbols, ...unitField(unit) };
}

/** The rows of a list of phrases that a program has given. */
export function rowsOf(phrases: unknown): Rows {
  if (!Array.isArray(phrases)) throw invalidScheme(`"phrases" must be a list, not ${quote(phrases)}`);
  const width = phrases[0]?.length === 3 ? 3 : 2;
  const values = new Float64Array(width * phrases.length);
  for (const [at, phrase] of phrases.entries()) {
    if (!Array.isArray(phrase) || phrase.length !== width)
      throw invalidScheme(`phrase ${at} must be a list of ${at > 0 ? width : "2 or 3"} numbers, not ${quote(phrase)}`);
    for (const value of phrase) {
      if (!Number.isInteger(value) || Math.abs(value) > MAX_VALUE)
        throw invalidScheme(`phrase ${at} must hold whole numbers below 2^32, not ${quote(value)}`);
    }
    values.set(phrase, width * at);
  }
  return { values, count: phrases.length, width };
}

function explicitSymbol(symbol: number, phrase: number, endsText: boolean, unit?: WideUnit): number {
  if (endsText && symbol !== END_MARKER)
    throw invalidScheme(`the last phrase must end in -1, the end marker, not in ${symbol}`);
  if (!endsText && !fitsUnit(symbol, unit))
    throw invalidScheme(`phrase ${phrase} has ${symbol} for a ${unit ? `symbol in the unit ${unit}` : "byte"}`);
  return endsText ? 0 : symbol;
}
