import { BimacroError } from "./errors.js";
import { alternatives, formatBytes, formatCount, nearest, quote } from "./wording.js";

/** Reads an option's value, as typed on the command line or as given in a file or a call. `name` is for messages. */
export type Reader<T> = (value: unknown, name: string) => T;

export interface OptionSpec<T = unknown> {
  /** What `--help` calls the value. A switch has none. */
  value?: string;
  read: Reader<T>;
  help: string;
  /** The default, in words. */
  otherwise?: string;
  /** The switch is spelled `--no-…`, and sets its key to false. */
  negated?: boolean;
  /** The flag may be given several times, and its reader gets the list. */
  repeatable?: boolean;
}

export type OptionTable<Options> = { [Key in keyof Options]-?: OptionSpec<NonNullable<Options[Key]>> };

export function badOption(message: string): BimacroError {
  return new BimacroError("BAD_OPTION", message);
}

/** 1.000 is a thousand in some countries and one in others. */
function hasThousandsPoint(value: unknown): boolean {
  return typeof value === "string" && /^\s*\+?[1-9]\d{0,2}(\.\d{3})+\s*$/.test(value);
}

export function expected(name: string, what: string, value: unknown): BimacroError {
  const comma = typeof value === "string" && /^\s*\d+,\d+\s*[a-z]*\s*$/.test(value);
  const point = hasThousandsPoint(value) ? "; its point may mark thousands or decimals, so write it without one" : "";
  const hint = comma ? "; write decimals with a point, and thousands without a comma" : point;
  return badOption(`${name} must be ${what}, not ${quote(value)}${hint}`);
}

/** Checks every key of `given` against the table. `label` spells a key as the user wrote it. */
export function readOptions<Options>(
  table: OptionTable<Options>,
  given: unknown,
  label: (key: string) => string = (key) => key,
): Options {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw expected("the options", "an object", given);
  const specs: Record<string, OptionSpec> = table;
  const options: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(specs, key)) {
      throw badOption(`unknown option ${quote(key)}; the nearest is "${nearest(key, Object.keys(specs))}"`);
    }
    if (value !== undefined) options[key] = specs[key].read(value, label(key));
  }
  return options as Options;
}

/** A number such as `0.5`, `1e6` or `1_000_000`; NaN for anything else. */
export function numberOf(value: unknown): number {
  if (typeof value === "number") return value;
  if (typeof value !== "string") return Number.NaN;
  const digits = value.trim().replace(/(?<=\d)_(?=\d)/g, "");
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(digits) ? Number(digits) : Number.NaN;
}

/** Like `numberOf`, for a count, where a point before three digits is ambiguous. */
export function countOf(value: unknown): number {
  return hasThousandsPoint(value) ? Number.NaN : numberOf(value);
}

export function integer(least: number, most: number = Number.MAX_SAFE_INTEGER): Reader<number> {
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${formatCount(most)}`;
  return (value, name) => {
    const number = countOf(value);
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    throw expected(name, `a whole number ${range}`, value);
  };
}

export function real(least: number, most: number): Reader<number> {
  return (value, name) => {
    const number = numberOf(value);
    if (number >= least && number <= most) return number;
    throw expected(name, `a number from ${least} to ${most}`, value);
  };
}

const SECONDS_IN: Record<string, number> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86_400 };

export const duration: Reader<number> = (value, name) => {
  const unit = typeof value === "string" ? /(ms|s|min|m|h|d)$/.exec(value.trim())?.[0] : undefined;
  const seconds = unit ? numberOf(String(value).trim().slice(0, -unit.length)) * SECONDS_IN[unit] : numberOf(value);
  if (seconds > 0 && Number.isFinite(seconds)) return seconds;
  throw expected(name, "a time above 0, such as 10, 0.5, 90s, 5m or 2h", value);
};

export function oneOf<const Word extends string>(words: readonly Word[]): Reader<Word> {
  return (value, name) => {
    const word = words.find((known) => known === (typeof value === "string" ? value.trim() : value));
    if (word !== undefined) return word;
    throw expected(name, alternatives(words), value);
  };
}

/** An array, or one string with commas between the items. */
export function listOf<T>(item: Reader<T>, most: number): Reader<T[]> {
  return (value, name) => {
    const items = typeof value === "string" ? value.split(",") : Array.isArray(value) ? value : [value];
    if (items.length === 0 || items.length > most)
      throw expected(name, `a list of 1 to ${formatCount(most)} items`, value);
    return items.map((each) => item(each, `each item of ${name}`));
  };
}

export const toggle: Reader<boolean> = (value, name) => {
  if (typeof value === "boolean" || value === "true" || value === "false") return String(value) === "true";
  throw expected(name, "true or false", value);
};

export const words: Reader<string> = (value, name) => {
  if (typeof value === "string" && value !== "") return value;
  throw expected(name, "a string that is not empty", value);
};

/** For options that only a program can give, which `accepts` recognises. */
export function checked<T>(what: string, accepts: (value: unknown) => boolean): OptionSpec<T> {
  const read: Reader<T> = (value, name) => {
    if (accepts(value)) return value as T;
    throw expected(name, what, value);
  };
  return { read, help: what };
}

/** Told by its shape, since a test runner or a DOM library may bring a class of its own. */
export const SIGNAL_OPTION: OptionSpec<AbortSignal> = checked(
  "an AbortSignal",
  (value) => typeof Object(value).aborted === "boolean" && typeof Object(value).addEventListener === "function",
);

export function callback<T>(): OptionSpec<T> {
  return checked("a function", (value) => typeof value === "function");
}

/** A number of bytes, with K, M, G or T for powers of 1024. */
export function byteSize(least: number): Reader<number> {
  return (value, name) => {
    const [, digits = value, unit = ""] =
      (typeof value === "string" && /^(.*?)\s*(?:([KMGT])i?)?B?$/i.exec(value.trim())) || [];
    const bytes = Math.floor((unit ? numberOf : countOf)(digits) * 1024 ** " KMGT".indexOf(unit.toUpperCase() || " "));
    if (bytes >= least && Number.isSafeInteger(bytes)) return bytes;
    throw expected(name, `a size such as 512M or 4G, of at least ${formatBytes(least)}`, value);
  };
}
