import { isAnyArrayBuffer, isDataView, isUint8Array, isUint16Array, isUint32Array } from "node:util/types";
import { BimacroError } from "./errors.js";
import { Ranking } from "./ranking.js";
import { alphabetOf, type Symbols } from "./symbols.js";
import { MAX_VALUE, symbolName, type Unit, type Values, valuesIn, type WideUnit } from "./units.js";
import { formatCount, quote } from "./wording.js";

export const MAX_TEXT_LENGTH = 2_000_000_000;
/** In any other unit than bytes. The four bytes of each symbol then stay within the limit above. */
const MAX_WIDE_LENGTH = 500_000_000;
/** For a text or a kernel that gets an index, and for compressed files and grammars. */
export const MAX_INDEXED_LENGTH = 1_000_000_000;
/** The ordered parse under a general order can take quadratic time, so it refuses longer texts unless it is given another limit. */
export const GENERAL_ORDER_LIMIT = 2 ** 20;

export type Bytes = Uint8Array | ArrayBufferLike | DataView;

/** A string stands for its UTF-8 encoding. */
export type ByteInput = Bytes | string;

/** A text of whole numbers from 0 to 2^32 − 1. Its unit is `u16`, `u32` or `number`, in this order. */
export type Numbers = Uint16Array | Uint32Array | readonly number[];

export type TextInput = ByteInput | Numbers;

/** What is parsed. Only files, and what a user reads, hold the values of a wide text. */
export interface Text {
  /** The bytes or, in any other unit, the ranks of the values among the distinct ones, in the narrowest array. */
  symbols: Symbols;
  /** All symbols are below this. */
  alphabet: number;
  unit: Unit;
  /** In any other unit than bytes: the value that each symbol stands for, in rising order. */
  values?: Uint32Array;
}

/** A text as it is, numbers by their ranks, and anything else as bytes. */
export function textOf(input: Text | TextInput): Text {
  if (typeof input === "object" && input !== null && "alphabet" in input) return input;
  if (isUint16Array(input)) return textOfValues(input, "u16");
  if (isUint32Array(input)) return textOfValues(input, "u32");
  if (Array.isArray(input)) return textOfValues(checkedNumbers(input), "number");
  const symbols = bytesOf(input as ByteInput);
  return { symbols, alphabet: alphabetOf(symbols), unit: "byte" };
}

/** The values must fit the unit. */
export function textOfValues(values: ArrayLike<number>, unit: Unit = "byte"): Text {
  if (unit === "byte") return textOf(isUint8Array(values) ? values : Uint8Array.from(values));
  checkWideLength(values.length, unit);
  const ranking = new Ranking();
  for (let at = 0; at < values.length; at++) ranking.add(values[at]);
  return { ...ranking.finish(), unit };
}

function checkedNumbers(list: readonly unknown[]): number[] {
  const wrong = list.findIndex((item) => typeof item !== "number" || item !== item >>> 0);
  if (wrong < 0) return list as number[];
  const what = `a whole number from 0 to ${formatCount(MAX_VALUE)}`;
  throw new BimacroError("BAD_OPTION", `item ${wrong} of a text must be ${what}, not ${quote(list[wrong])}`);
}

/** The symbols [from, to) as users see them. */
export function valuesOf({ symbols, values, unit }: Text, from = 0, to: number = symbols.length): Values {
  const part = symbols.subarray(from, to);
  if (values === undefined) return part as Uint8Array;
  const result = valuesIn(unit, part.length);
  for (let at = 0; at < part.length; at++) result[at] = values[part[at]];
  return result;
}

/** The same memory as a `Uint8Array`, or undefined for anything but bytes. */
export function viewOf(given: unknown): Uint8Array | undefined {
  if (isUint8Array(given)) return given;
  if (isDataView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  return isAnyArrayBuffer(given) ? new Uint8Array(given) : undefined;
}

export function bytesOf(text: ByteInput): Uint8Array {
  const bytes = typeof text === "string" ? new TextEncoder().encode(text) : viewOf(text);
  if (bytes === undefined) {
    const kinds = "a string, an ArrayBuffer, a Uint8Array, a Uint16Array, a Uint32Array or an array of numbers";
    throw new BimacroError("BAD_OPTION", `a text must be ${kinds}, not ${quote(text)}`);
  }
  checkLength(bytes.length);
  return bytes;
}

export function checkLength(length: number, most: number = MAX_TEXT_LENGTH, unit?: Unit): void {
  if (length <= most) return;
  const limit = formatCount(most);
  throw new BimacroError("TOO_LARGE", `the text is above the limit of ${limit} ${symbolName(unit)}s`);
}

export function checkWideLength(length: number, unit: WideUnit): void {
  checkLength(length, MAX_WIDE_LENGTH, unit);
}

/** For what works on bytes alone. */
export function requireBytes({ symbols, unit }: Text, what: string): Uint8Array {
  if (unit === "byte") return symbols as Uint8Array;
  throw new BimacroError("BAD_OPTION", `${what} takes bytes, and this is a text of ${symbolName(unit)}s`);
}
