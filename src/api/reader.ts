import { sourceOf } from "../codec/unpack.js";
import { givenScheme, looksLikeScheme, type SchemeInput } from "../scheme/given.js";
import type { ByteSource } from "../scheme/reader.js";
import { SchemeSource } from "../scheme/reader.js";
import { invalidScheme } from "../scheme/validate.js";
import { badOption, expected } from "../support/options.js";
import { type Bytes, viewOf } from "../support/text.js";
import { formatCount, plural, quote } from "../support/wording.js";
import { allowanceOf } from "./allowance.js";

/** Random access to the text of a scheme or a compressed file. Positions count from 0. */
export interface Reader {
  /** Of the text. */
  readonly length: number;
  /** The byte at a position. */
  at(position: number): number;
  /** The bytes from `from` up to `to`, which is left out; by default all. A range outside the text is an error. */
  slice(from?: number, to?: number): Uint8Array;
}

export interface ReaderOptions {
  /** As for `decompress`, where a file has to be decoded whole. Of any other it limits the phrases. */
  maxLength?: number;
}

/**
 * Opens a scheme, or the bytes of a compressed file. That takes time and memory for the phrases, and none for the text,
 * unless the file was compressed in the adaptive form and without `maxHeight`. A read that meets a cycle throws.
 */
export function openReader(source: SchemeInput | Bytes, options: ReaderOptions = {}): Reader {
  const allowance = allowanceOf(options);
  const bytes = viewOf(source);
  if (bytes !== undefined) return readerOf(sourceOf(bytes, allowance));
  if (looksLikeScheme(source)) return readerOf(new SchemeSource(givenScheme(source)));
  const wayOut = typeof source === "string" ? "; read a file first, with readFileSync or readScheme" : "";
  throw invalidScheme(`a reader needs a scheme or the bytes of a compressed file, not ${quote(source)}${wayOut}`);
}

/** Throws unless [from, to) lies in a text of this length. */
export function checkRange(from: number, to: number, length: number): void {
  if (!Number.isInteger(from)) throw expected("the start of a range", "a whole number", from);
  if (!Number.isInteger(to)) throw expected("the end of a range", "a whole number", to);
  if (from >= 0 && from <= to && to <= length) return;
  const fault =
    from >= 0 && from > to && from <= length
      ? "ends before it begins"
      : `lies outside the text of ${plural(length, "byte")}`;
  throw badOption(`the range ${from}:${to} ${fault}`);
}

function readerOf(source: ByteSource): Reader {
  const { length } = source;
  const one = new Uint8Array(1);
  return {
    length,
    at(position) {
      if (!Number.isInteger(position) || position < 0 || position >= length)
        throw expected("the position", `a whole number below ${formatCount(length)}`, position);
      source.read(position, one);
      return one[0];
    },
    slice(from = 0, to = length) {
      checkRange(from, to, length);
      const bytes = new Uint8Array(to - from);
      source.read(from, bytes);
      return bytes;
    },
  };
}
