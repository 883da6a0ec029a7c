import { readBytes } from "../io/read.js";
import { writeWhole } from "../io/write.js";
import { MAX_SCHEME_BYTES, schemeFromJson, schemeToJson } from "../scheme/json.js";
import type { Scheme } from "../scheme/scheme.js";
import { verify } from "../scheme/validate.js";
import { about } from "../support/errors.js";

/** Reads a scheme file, or standard input for `-`, and checks its ranges. */
export async function readScheme(file: string): Promise<Scheme> {
  const bytes = await readBytes(file, MAX_SCHEME_BYTES);
  return about(file, () => schemeFromJson(bytes));
}

/** Checks that the scheme decodes, and writes it whole or not at all. An existing file is replaced only with `force`. */
export async function writeScheme(file: string, scheme: Scheme, options: { force?: boolean } = {}): Promise<void> {
  verify(scheme);
  writeWhole(file, schemeToJson(scheme), options.force === true);
}
