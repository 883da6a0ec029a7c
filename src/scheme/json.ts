import { formatWithRows, parseWithRows, type Rows } from "../io/json-rows.js";
import { type Format, namesWideUnit, readFields, readUnit } from "../io/versioned-json.js";
import { integer, oneOf } from "../support/options.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import { plural } from "../support/wording.js";
import { readDigest } from "./digest.js";
import { schemeFromRows } from "./rows.js";
import { MODELS, phraseOf, type Scheme } from "./scheme.js";
import { checkRanges, invalidScheme } from "./validate.js";

/** Version 2 adds the unit. A scheme of bytes is written as version 1. */
const SCHEME_FORMAT: Format = { format: "bimacro-scheme", version: 2 };
export const MAX_SCHEME_BYTES = 4_000_000_000;

export function schemeToJson(scheme: Scheme): Iterable<string | Uint8Array> {
  const { model, unit, length, sha256, size } = scheme;
  const version = unit === undefined ? 1 : 2;
  return formatWithRows({ ...SCHEME_FORMAT, version, model, unit, length, sha256, size }, "phrases", size, (phrase) =>
    phraseOf(scheme, phrase),
  );
}

/** Reads a scheme file and checks its ranges. Cycles and content are left to `verify` and `decode`. */
export function schemeFromJson(file: Uint8Array | string): Scheme {
  const { fields, rows } = parseWithRows(file, "phrases");
  return schemeFromDocument(fields, () => rows(namesWideUnit(fields)));
}

/** The same for a file that has been parsed. `rows` reads its list of phrases. */
export function schemeFromDocument(fields: unknown, rows: (phrases: unknown) => Rows): Scheme {
  const { model, unit, length, sha256, size, phrases } = readFields(fields, SCHEME_FORMAT, {
    model: oneOf(MODELS),
    unit: readUnit,
    length: integer(0, MAX_TEXT_LENGTH),
    sha256: (value, name) => (value === undefined || value === null ? undefined : readDigest(value, name)),
    size: integer(0),
    phrases: rows,
  });
  if (size !== phrases.count)
    throw invalidScheme(`"size" is ${size}, but the file lists ${plural(phrases.count, "phrase")}`);
  const scheme = { ...schemeFromRows(phrases, model, unit), length, ...(sha256 === undefined ? {} : { sha256 }) };
  checkRanges(scheme);
  return scheme;
}
