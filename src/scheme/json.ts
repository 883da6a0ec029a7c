import { formatWithRows, parseWithRows, type Rows } from "../io/json-rows.js";
import { type Format, readFields } from "../io/versioned-json.js";
import { integer, oneOf, type Reader } from "../support/options.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import { plural } from "../support/wording.js";
import { readDigest } from "./digest.js";
import { schemeFromRows } from "./rows.js";
import { MODELS, phraseOf, type Scheme } from "./scheme.js";
import { checkRanges, invalidScheme } from "./validate.js";

const SCHEME_FORMAT: Format = { format: "bimacro-scheme", version: 1 };
export const MAX_SCHEME_BYTES = 4_000_000_000;

export function schemeToJson(scheme: Scheme): Iterable<string | Uint8Array> {
  const { model, length, sha256, size } = scheme;
  return formatWithRows({ ...SCHEME_FORMAT, model, length, sha256, size }, "phrases", size, (phrase) =>
    phraseOf(scheme, phrase),
  );
}

/** Reads a scheme file and checks its ranges. Cycles and content are left to `verify` and `decode`. */
export function schemeFromJson(file: Uint8Array | string): Scheme {
  const { fields, rows } = parseWithRows(file, "phrases");
  return schemeFromDocument(fields, rows);
}

/** The same for a file that has been parsed. `rows` reads its list of phrases. */
export function schemeFromDocument(fields: unknown, rows: Reader<Rows>): Scheme {
  const { model, length, sha256, size, phrases } = readFields(fields, SCHEME_FORMAT, {
    model: oneOf(MODELS),
    length: integer(0, MAX_TEXT_LENGTH),
    sha256: (value, name) => (value === undefined || value === null ? undefined : readDigest(value, name)),
    size: integer(0),
    phrases: rows,
  });
  if (size !== phrases.count)
    throw invalidScheme(`"size" is ${size}, but the file lists ${plural(phrases.count, "phrase")}`);
  const scheme = { ...schemeFromRows(phrases, model), length, ...(sha256 === undefined ? {} : { sha256 }) };
  checkRanges(scheme);
  return scheme;
}
