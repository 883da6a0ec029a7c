import { isAnyArrayBuffer, isDataView, isUint8Array } from "node:util/types";
import { BimacroError } from "./errors.js";
import { alphabetOf, type Symbols } from "./symbols.js";
import { formatCount, quote } from "./wording.js";

export const MAX_TEXT_LENGTH = 2_000_000_000;
/** For a text or a kernel that gets an index, and for compressed files and grammars. */
export const MAX_INDEXED_LENGTH = 1_000_000_000;
/** The ordered parse under a general order can take quadratic time, so it refuses longer texts unless it is given another limit. */
export const GENERAL_ORDER_LIMIT = 2 ** 20;

export type Bytes = Uint8Array | ArrayBufferLike | DataView;

/** A string stands for its UTF-8 encoding. */
export type ByteInput = Bytes | string;

/** What a symbol is in a file. */
export const UNITS = ["byte", "u16", "u32", "u16be", "u32be", "number", "char"] as const;
export type Unit = (typeof UNITS)[number];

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

export function textOfBytes(input: ByteInput): Text & { symbols: Uint8Array } {
  const symbols = bytesOf(input);
  return { symbols, alphabet: alphabetOf(symbols), unit: "byte" };
}

/** A text as it is, and anything else as bytes. */
export function textOf(input: Text | ByteInput): Text {
  return typeof input === "object" && input !== null && "alphabet" in input ? input : textOfBytes(input);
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
    throw new BimacroError("BAD_OPTION", `a text must be a Uint8Array, an ArrayBuffer or a string, not ${quote(text)}`);
  }
  checkLength(bytes.length);
  return bytes;
}

export function checkLength(length: number, most: number = MAX_TEXT_LENGTH): void {
  if (length <= most) return;
  const limit = formatCount(most);
  throw new BimacroError("TOO_LARGE", `the text is above the limit of ${limit} bytes`);
}
