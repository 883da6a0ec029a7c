import { BimacroError } from "../support/errors.js";
import { type OptionSpec, oneOf, type Reader } from "../support/options.js";
import { WIDE_UNITS, type WideUnit } from "../support/units.js";
import { nearest, quote } from "../support/wording.js";
import { badFormat } from "./json-rows.js";

/** Every stored file names its format and that format's version. */
export interface Format {
  format: string;
  version: number;
}

export function checkFormat(document: unknown, { format, version }: Format): Record<string, unknown> {
  const fields = (typeof document === "object" && document !== null ? document : {}) as Record<string, unknown>;
  if (fields.format !== format) {
    const found = fields.format === undefined ? 'it has no "format"' : `its format is ${quote(fields.format)}`;
    throw badFormat(`not a ${format} file: ${found}`);
  }
  checkVersion(fields.version, { format, version });
  return fields;
}

export function checkVersion(found: unknown, { format, version }: Format): void {
  if (typeof found === "number" && Number.isInteger(found) && found > version) {
    const why = `this is version ${found} of ${format}, and this bimacro reads up to version ${version}; upgrade it`;
    throw new BimacroError("NEWER_VERSION", why);
  }
  if (typeof found !== "number" || !Number.isInteger(found) || found < 1)
    throw badFormat(`"version" must be ${version > 1 ? `from 1 to ${version}` : 1}, not ${quote(found)}`);
}

/** Checks the format, and reads each field with its reader. A reader gets `undefined` for a field that is missing. */
export function readFields<Fields>(
  document: unknown,
  format: Format,
  readers: { [Key in keyof Fields]-?: Reader<Fields[Key]> },
): Fields {
  const given = checkFormat(document, format);
  const known = ["format", "version", ...Object.keys(readers)];
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw badFormat(`unknown key ${quote(unknown)}; the nearest is "${nearest(unknown, known)}"`);
  const read = ([key, reader]: [string, OptionSpec["read"]]): [string, unknown] => {
    try {
      return [key, reader(given[key], `"${key}"`)];
    } catch (error) {
      if (!(error instanceof BimacroError)) throw error;
      throw badFormat(given[key] === undefined ? `"${key}" is missing` : error.message);
    }
  };
  return Object.fromEntries(Object.entries<OptionSpec["read"]>(readers).map(read)) as Fields;
}

/** Reads the "unit" of a file, which one of bytes lacks. */
export const readUnit: Reader<WideUnit | undefined> = (value, name) =>
  value === undefined || value === "byte" ? undefined : oneOf(WIDE_UNITS)(value, name);

/** Whether a parsed file says that its symbols are wider than bytes. */
export function namesWideUnit(document: unknown): boolean {
  return WIDE_UNITS.includes(Object(document).unit);
}
