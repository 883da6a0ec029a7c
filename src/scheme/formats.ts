import { toUtf8 } from "../io/encoding.js";
import { readingAs, readingBinaryAs, readingJsonAs } from "../io/file-kind.js";
import { badOption } from "../support/options.js";
import { schemeFromJson, schemeToJson } from "./json.js";
import { schemeFromLzrr, schemeFromSatcomp, schemeToLzrr, schemeToSatcomp } from "./other-tools.js";
import type { Scheme } from "./scheme.js";
import { schemeFromTsv, schemeToTsv } from "./tsv.js";
import { checkRanges } from "./validate.js";

const CODECS = {
  json: { read: schemeFromJson, write: schemeToJson, reading: readingJsonAs },
  satcomp: { read: schemeFromSatcomp, write: schemeToSatcomp, reading: readingJsonAs },
  lzrr: { read: schemeFromLzrr, write: schemeToLzrr, reading: readingBinaryAs },
  tsv: { read: schemeFromTsv, write: schemeToTsv, reading: readingAs },
};

export type SchemeFormat = keyof typeof CODECS;

export function isClassicOnly(format: SchemeFormat): boolean {
  return format === "satcomp" || format === "lzrr";
}

/** An lzrr file opens with a source below 2^32, which no text file does, and a length above 0, which blank data lacks. */
export function looksLikeLzrr(bytes: Uint8Array): boolean {
  const isZero = (from: number): boolean => bytes.subarray(from, from + 4).every((byte) => byte === 0);
  return bytes.length >= 8 && isZero(4) && (bytes.length < 12 || !isZero(8));
}

function detectFormat(bytes: Uint8Array): SchemeFormat {
  if (looksLikeLzrr(bytes)) return "lzrr";
  const text = toUtf8(bytes);
  if (
    /(^|[\t,;])[ "]*source[ "]*[\t,;]|[\t,;][ "]*source[ "]*$/im.test(text.toString("latin1", 0, 400)) &&
    !text.subarray(0, 400).includes("{")
  )
    return "tsv";
  const isOurs = text.subarray(0, 400).includes('"bimacro-');
  return !isOurs && (text.includes('"factors"') || text.includes('"output"')) ? "satcomp" : "json";
}

/** Reads a scheme in the given format, or in the one that it looks like, and checks its ranges. `wanted` is for messages. */
export function parseScheme(bytes: Uint8Array, format?: SchemeFormat, wanted?: string): Scheme {
  const { read, reading } = CODECS[format ?? detectFormat(bytes)];
  const scheme = reading(wanted ?? (format ? `a scheme in the format ${format}` : "a scheme"), bytes, () =>
    read(bytes),
  );
  checkRanges(scheme);
  return scheme;
}

export function formatScheme(scheme: Scheme, format: SchemeFormat): Iterable<string | Uint8Array> {
  if (scheme.model !== "classic" && isClassicOnly(format)) throw badOption(`${format} files hold only classic schemes`);
  if (scheme.unit !== undefined && isClassicOnly(format))
    throw badOption(
      `${format} files hold only schemes of bytes, and this one is in the unit ${scheme.unit}; json and tsv hold any`,
    );
  return CODECS[format].write(scheme);
}
