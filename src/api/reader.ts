import { isFasta, type RecordReader, recordsIn } from "../codec/fasta/record-reader.js";
import { sourcesOf } from "../codec/unpack.js";
import { asBytes, asText, type FastaRecord } from "../io/fasta/records.js";
import { givenScheme, looksLikeScheme, type SchemeInput } from "../scheme/given.js";
import type { SymbolSource } from "../scheme/reader.js";
import { joinedSource, SchemeSource } from "../scheme/reader.js";
import { invalidScheme } from "../scheme/validate.js";
import { about } from "../support/errors.js";
import { badOption, expected, integer } from "../support/options.js";
import { type Bytes, viewOf } from "../support/text.js";
import { lengthIn, type Unit, type Values, valuesIn } from "../support/units.js";
import { formatCount, quote } from "../support/wording.js";
import { allowanceOf } from "./allowance.js";

/** Random access to the text of a scheme or a compressed file. Positions count from 0. */
export interface Reader<Kind extends Values = Uint8Array> {
  /** Of the text. */
  readonly length: number;
  readonly unit: Unit;
  /** The symbol at a position. */
  at(position: number): number;
  /** The symbols from `from` up to `to`, which is left out; by default all. A range outside the text is an error. */
  slice(from?: number, to?: number): Kind;
  /** Of a file that was compressed with `fasta`, its records in order. Anything else has none. */
  readonly records: readonly FastaRecord[];
  /** The bases of a record from `from` up to `to`, which is left out; by default all. What lies past its end is left out too. */
  region(name: string, from?: number, to?: number): Uint8Array;
}

export interface ReaderOptions {
  /** As for `decompress`, where a file has to be decoded whole. Of any other it limits the phrases. */
  maxLength?: number;
}

/**
 * Opens a scheme, or the bytes of a compressed file. That takes time and memory for the phrases, and none for the text,
 * unless the file was compressed in the adaptive form and without `maxHeight`. A read that meets a cycle throws.
 */
export function openReader<Kind extends Values = Uint8Array>(
  source: SchemeInput | Bytes,
  options: ReaderOptions = {},
): Reader<Kind> {
  const allowance = allowanceOf(options);
  const bytes = viewOf(source);
  if (bytes !== undefined) return readerOf(sourcesOf(bytes, allowance), "byte");
  if (looksLikeScheme(source)) {
    const scheme = givenScheme(source);
    return readerOf([new SchemeSource(scheme)], scheme.unit ?? "byte");
  }
  const wayOut = typeof source === "string" ? "; read a file first, with readFileSync or readScheme" : "";
  throw invalidScheme(`a reader needs a scheme or the bytes of a compressed file, not ${quote(source)}${wayOut}`);
}

/** Throws unless [from, to) lies in a text of this length. */
export function checkRange(from: number, to: number, { length, unit }: Pick<Reader, "length" | "unit">): void {
  if (!Number.isInteger(from)) throw expected("the start of a range", "a whole number", from);
  if (!Number.isInteger(to)) throw expected("the end of a range", "a whole number", to);
  if (from >= 0 && from <= to && to <= length) return;
  const fault =
    from >= 0 && from > to && from <= length
      ? "ends before it begins"
      : `lies outside the text of ${lengthIn({ length, unit })}`;
  throw badOption(`the range ${from}:${to} ${fault}`);
}

function readerOf<Kind extends Values>(sources: SymbolSource[], unit: Unit): Reader<Kind> {
  const source = joinedSource(sources);
  let found: RecordReader | undefined;
  let listed: FastaRecord[] | undefined = sources.every(isFasta) ? undefined : [];
  const records = (): RecordReader => {
    found ??= about("the file", () => recordsIn(sources));
    return found;
  };
  const { length } = source;
  const one = valuesIn(unit, 1);
  return {
    length,
    unit,
    at(position) {
      if (!Number.isInteger(position) || position < 0 || position >= length)
        throw expected("the position", `a whole number below ${formatCount(length)}`, position);
      source.read(position, one);
      return one[0];
    },
    slice(from = 0, to = length) {
      checkRange(from, to, { length, unit });
      const symbols = valuesIn(unit, to - from);
      source.read(from, symbols);
      return symbols as Kind;
    },
    get records() {
      listed ??= records().lengths.map((bases, at) => ({ name: asText(records().names.names[at]), length: bases }));
      return listed;
    },
    region(name, from = 0, to = Number.MAX_SAFE_INTEGER) {
      const { names } = records();
      if (typeof name !== "string") throw expected("the name", "a string", name);
      // A name that is no UTF-8 is listed byte by byte.
      const record = names.numberOf(names.has(asBytes(name)) || !names.has(name) ? asBytes(name) : name);
      const first = integer(0)(from, "the start of a region");
      return records().read(record, first, integer(first)(to, "the end of a region"));
    },
  };
}
