import { badFormat, formatWithRows, parseWithRows } from "../io/json-rows.js";
import { type Format, readFields } from "../io/versioned-json.js";
import { readDigest } from "../scheme/digest.js";
import { MODELS } from "../scheme/scheme.js";
import { integer, oneOf } from "../support/options.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import type { Certificate } from "./certificate.js";

export const CERTIFICATE_FORMAT: Format = { format: "bimacro-certificate", version: 1 };
export const MAX_CERTIFICATE_BYTES = 1_000_000_000;

export function certificateToJson({
  model,
  length,
  sha256,
  lowerBound,
  method,
  scale,
  substrings,
}: Certificate): Iterable<string | Uint8Array> {
  const fields = { ...CERTIFICATE_FORMAT, model, length, sha256, lowerBound, method, scale };
  return formatWithRows(fields, "substrings", substrings.length / 3, (at) => [
    substrings[3 * at],
    substrings[3 * at + 1],
    substrings[3 * at + 2],
  ]);
}

export function certificateFromJson(file: Uint8Array | string): Certificate {
  const { fields, rows } = parseWithRows(file, "substrings");
  const { substrings, ...rest } = readFields(fields, CERTIFICATE_FORMAT, {
    model: oneOf(MODELS),
    length: integer(0, MAX_TEXT_LENGTH),
    sha256: readDigest,
    lowerBound: integer(0),
    method: oneOf(["alphabet", "delta", "unique-substrings", "hitting-set"]),
    scale: integer(1, 2 ** 31 - 1),
    substrings: rows,
  });
  if (substrings.count > 0 && substrings.width !== 3)
    throw badFormat("a substring needs three numbers: its start, length and weight");
  if (substrings.count > 0 && rest.method !== "hitting-set")
    throw badFormat(`a bound by ${rest.method} has no substrings`);
  return { ...rest, substrings: substrings.values };
}
