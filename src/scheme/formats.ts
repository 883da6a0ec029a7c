import { toUtf8 } from "../io/encoding.js";
import { badOption } from "../support/options.js";
import { schemeFromJson, schemeToJson } from "./json.js";
import { schemeFromLzrr, schemeFromSatcomp, schemeToLzrr, schemeToSatcomp } from "./other-tools.js";
import type { Scheme } from "./scheme.js";
import { schemeFromTsv, schemeToTsv } from "./tsv.js";
import { checkRanges } from "./validate.js";

const CODECS = {
  json: { read: schemeFromJson, write: schemeToJson },
  satcomp: { read: schemeFromSatcomp, write: schemeToSatcomp },
  lzrr: { read: schemeFromLzrr, write: schemeToLzrr },
  tsv: { read: schemeFromTsv, write: schemeToTsv },
};

export type SchemeFormat = keyof typeof CODECS;

export function isClassicOnly(format: SchemeFormat): boolean {
  return format === "satcomp" || format === "lzrr";
}

/** An lzrr file opens with a source below 2^32, which no text file does. */
export function looksLikeLzrr(bytes: Uint8Array): boolean {
  return bytes.length >= 8 && bytes.subarray(4, 8).every((byte) => byte === 0);
}

function detectFormat(bytes: Uint8Array): SchemeFormat {
  if (looksLikeLzrr(bytes)) return "lzrr";
  const text = toUtf8(bytes);
  if (
    /\bsource\b.*[\t,;]|[\t,;].*\bsource\b/i.test(text.toString("latin1", 0, 400)) &&
    !text.subarray(0, 400).includes("{")
  )
    return "tsv";
  const isOurs = text.subarray(0, 400).includes('"bimacro-');
  return !isOurs && (text.includes('"factors"') || text.includes('"output"')) ? "satcomp" : "json";
}

/** Reads a scheme in the given format, or in the one that it looks like, and checks its ranges. */
export function parseScheme(bytes: Uint8Array, format: SchemeFormat = detectFormat(bytes)): Scheme {
  const scheme = CODECS[format].read(bytes);
  checkRanges(scheme);
  return scheme;
}

export function formatScheme(scheme: Scheme, format: SchemeFormat): Iterable<string | Uint8Array> {
  if (scheme.model !== "classic" && isClassicOnly(format)) throw badOption(`${format} files hold only classic schemes`);
  return CODECS[format].write(scheme);
}
