import { MEMORY_OPTION } from "../engine/plan/settings.js";
import { nameOf, readBytes } from "../io/read.js";
import { writeWhole } from "../io/write.js";
import { formatScheme, parseScheme, type SchemeFormat } from "../scheme/formats.js";
import { givenScheme, type SchemeInput } from "../scheme/given.js";
import { MAX_SCHEME_BYTES } from "../scheme/json.js";
import type { Scheme } from "../scheme/scheme.js";
import { about } from "../support/errors.js";
import { type OptionTable, readOptions, toggle, words } from "../support/options.js";
import { FORMAT_OPTION } from "./analysis-options.js";
import { type MemoryOptions, verify } from "./schemes.js";

interface WriteOptions extends MemoryOptions {
  format?: SchemeFormat;
  force?: boolean;
}

const WRITE_OPTIONS: OptionTable<WriteOptions> = {
  memory: MEMORY_OPTION,
  format: FORMAT_OPTION,
  force: { read: toggle, help: "replace an existing file" },
};

/** Reads a scheme file, or standard input for `-`, and checks its ranges. Without a format, its content decides. */
export async function readScheme(file: string, options: { format?: SchemeFormat } = {}): Promise<Scheme> {
  const { format } = readOptions<typeof options>({ format: FORMAT_OPTION }, options);
  const bytes = await readBytes(words(file, "the file name"), MAX_SCHEME_BYTES);
  return about(nameOf(file), () => parseScheme(bytes, format));
}

/** Checks that the scheme decodes, and writes it whole or not at all. An existing file is replaced only with `force`. */
export async function writeScheme(file: string, given: SchemeInput, options: WriteOptions = {}): Promise<void> {
  const { format = "json", force = false, memory } = readOptions(WRITE_OPTIONS, options);
  const scheme = givenScheme(given);
  verify(scheme, undefined, { memory });
  writeWhole(words(file, "the file name"), formatScheme(scheme, format), force);
}
