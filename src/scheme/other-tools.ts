import { fromLittleEndian, littleEndian } from "../io/binary.js";
import { toUtf8 } from "../io/encoding.js";
import { badFormat, parseWithRows } from "../io/json-rows.js";
import { requireMemory } from "../support/memory.js";
import { plural, quote } from "../support/wording.js";
import { schemeFromRows } from "./rows.js";
import { NO_SOURCE, phraseOf, type Scheme } from "./scheme.js";

/** The files of other tools. Both hold classic schemes. */

const PHRASES_PER_PIECE = 1 << 8;
const LZRR_BYTES = 16;

export function* inPieces<Piece>(size: number, piece: (phrases: number[]) => Piece): Iterable<Piece> {
  for (let from = 0; from < size; from += PHRASES_PER_PIECE) {
    yield piece(Array.from({ length: Math.min(PHRASES_PER_PIECE, size - from) }, (_, at) => from + at));
  }
}

export function* schemeToSatcomp(scheme: Scheme): Iterable<string> {
  yield `{"factor_size": ${scheme.size}, "factors": [`;
  yield* inPieces(scheme.size, (phrases) =>
    phrases.map((phrase) => `${phrase > 0 ? ", " : ""}[${phraseOf(scheme, phrase).join(", ")}]`).join(""),
  );
  yield "]}\n";
}

/** The solver's other keys, on its timing and its formula, are passed over. Its versions differ in the names of the two that count. */
export function schemeFromSatcomp(file: Uint8Array | string): Scheme {
  const bytes = toUtf8(file);
  const [listKey, sizeKey] =
    bytes.includes('"factors"') || !bytes.includes('"output"') ? ["factors", "factor_size"] : ["output", "output_size"];
  const { fields, rows } = parseWithRows(bytes, listKey);
  const factors = rows();
  const size = (fields as Record<string, unknown>)[sizeKey];
  if (size !== factors.count)
    throw badFormat(`"${sizeKey}" is ${quote(size)}, but the file lists ${plural(factors.count, "factor")}`);
  return schemeFromRows(factors, "classic");
}

/** Source and length as 64-bit integers; an explicit byte has the byte for its source and 2^64 − 1 for its length. */
export function schemeToLzrr(scheme: Scheme): Iterable<Uint8Array> {
  const words = (phrase: number): number[] => {
    const [source, second] = phraseOf(scheme, phrase);
    return source === NO_SOURCE ? [second, 0, -1, -1] : [source, 0, second, 0];
  };
  return inPieces(scheme.size, (phrases) => littleEndian(Int32Array.from(phrases.flatMap(words))));
}

export function schemeFromLzrr(file: Uint8Array | string): Scheme {
  const bytes = typeof file === "string" ? Buffer.from(file) : file;
  if (bytes.length % LZRR_BYTES !== 0)
    throw badFormat(
      `not an lzrr file: ${plural(bytes.length, "byte")} are no whole number of ${LZRR_BYTES}-byte phrases`,
    );
  // The aligned words, and half as much for the rows.
  requireMemory("reading this lzrr file", 1.5 * bytes.length);
  const words = fromLittleEndian(bytes);
  const count = bytes.length / LZRR_BYTES;
  const values = new Int32Array(2 * count);
  for (let phrase = 0; phrase < count; phrase++) {
    const [source, sourceHigh, length, lengthHigh] = words.subarray(4 * phrase, 4 * phrase + 4);
    const isExplicit = length === -1 && lengthHigh === -1;
    if (source < 0 || sourceHigh !== 0 || (!isExplicit && (length < 0 || lengthHigh !== 0)))
      throw badFormat(`not an lzrr file: phrase ${phrase} is out of range`);
    values[2 * phrase] = isExplicit ? NO_SOURCE : source;
    values[2 * phrase + 1] = isExplicit ? source : length;
  }
  return schemeFromRows({ values, count, width: 2 }, "classic");
}
