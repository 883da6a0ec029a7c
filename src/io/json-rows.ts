import { BimacroError, messageOf } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import { quote } from "../support/wording.js";
import { lookAlikeIn, toUtf8 } from "./encoding.js";

/** A list of equally long lists of 32-bit integers, flattened. Where both -1 and 2^32 − 1 may occur, they are floats. */
export interface Rows {
  values: Int32Array | Float64Array;
  count: number;
  width: number;
}

const MAX_REST_BYTES = 1 << 24;
/** What `JSON.parse` makes of a byte of short lists of numbers. */
const PARSED_BYTES = 12;
const ROWS_PER_PIECE = 1 << 10;
const [QUOTE, BACKSLASH, COMMA, COLON, MINUS, ZERO, LINE_END] = Buffer.from('"\\,:-0\n');
const POWERS_OF_TEN = Int32Array.from({ length: 10 }, (_, power) => 10 ** power);
const MAX_NUMBER_BYTES = "-2147483648,".length;
const [OPEN, CLOSE, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from("[]{}");

export function badFormat(message: string): BimacroError {
  return new BimacroError("BAD_FORMAT", message);
}

/** Writes `fields` and then one long list, a row of 32-bit integers on each line. */
export function* formatWithRows(
  fields: object,
  key: string,
  count: number,
  row: (at: number) => number[],
): Iterable<string | Uint8Array> {
  yield `${JSON.stringify(fields).slice(0, -1)},"${key}":[`;
  for (let from = 0; from < count; from += ROWS_PER_PIECE)
    yield formatRows(from, Math.min(count, from + ROWS_PER_PIECE), row);
  yield "\n]}\n";
}

function formatRows(from: number, to: number, row: (at: number) => number[]): Uint8Array {
  const piece = Buffer.allocUnsafe((to - from) * (3 + MAX_NUMBER_BYTES * row(from).length));
  let end = 0;
  for (let at = from; at < to; at++) {
    if (at > 0) piece[end++] = COMMA;
    piece[end++] = LINE_END;
    piece[end++] = OPEN;
    const values = row(at);
    for (let column = 0; column < values.length; column++) {
      if (values[column] < 0) piece[end++] = MINUS;
      end = putDigits(piece, end, Math.abs(values[column]) >>> 0);
      piece[end++] = COMMA;
    }
    piece[end - 1] = CLOSE;
  }
  return piece.subarray(0, end);
}

function putDigits(piece: Uint8Array, from: number, value: number): number {
  // log10(2) is about 1233 / 4096, which gives the number of digits or one less.
  const guess = ((32 - Math.clz32(value | 1)) * 1233) >> 12;
  const end = from + guess + +((value | 1) >>> 0 >= POWERS_OF_TEN[guess]);
  for (let at = end - 1, rest = value; at >= from; at--) {
    const tens = (rest / 10) | 0;
    piece[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return end;
}

/**
 * Reads a JSON object whose list under `key` may be too long for `JSON.parse`, which gets the rest.
 * `rows` throws if the list is malformed, so that the caller can look at the version first. It takes numbers
 * below 2^31, or with `isUnsigned` below 2^32.
 */
export function parseWithRows(
  file: Uint8Array | string,
  key: string,
  mostRest: number = MAX_REST_BYTES,
): { fields: unknown; rows: (isUnsigned?: boolean) => Rows } {
  const bytes = toUtf8(file);
  const [from, to] = findList(bytes, key, mostRest);
  if (bytes.length - (to - from) > mostRest) throw badFormat(`not a JSON file with a list of "${key}"`);
  requireMemory("reading this JSON", PARSED_BYTES * (bytes.length - (to - from)));
  const rest = to > from ? `${bytes.toString("utf8", 0, from)}[]${bytes.subarray(to).toString()}` : bytes.toString();
  const rows = (isUnsigned = false): Rows => {
    if (to === from) throw badFormat(`"${key}" must be a list`);
    const numbers = 1 + countOfByte(bytes.subarray(from, to), COMMA);
    requireMemory(`reading the list of "${key}"`, (isUnsigned ? 8 : 4) * numbers);
    return new RowScanner(bytes, from, key, isUnsigned ? 32 : 31).rows(numbers);
  };
  return { fields: parseJson(rest), rows };
}

export function parseJson(source: string): unknown {
  if (source.trim() === "") throw badFormat("the file is empty");
  try {
    return JSON.parse(source);
  } catch (error) {
    const lookAlike = lookAlikeIn(source.replace(/"[^"\n]*"/g, ""));
    throw badFormat(lookAlike ? `not valid JSON: it has ${lookAlike}` : `not valid JSON (${messageOf(error)})`);
  }
}

export function countOfByte(bytes: Uint8Array, byte: number): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) count += +(bytes[at] === byte);
  return count;
}

function skipSpace(bytes: Buffer, from: number): number {
  let at = from;
  while (bytes[at] === 0x20 || bytes[at] === 0x0a || bytes[at] === 0x0d || bytes[at] === 0x09) at++;
  return at;
}

/** The range of the list that the outermost object has under `key`; empty if there is none. */
function findList(bytes: Buffer, key: string, mostRest: number): [number, number] {
  let from = -1;
  for (let at = 0, depth = 0; at < bytes.length && (from >= 0 || at < mostRest); at++) {
    const byte = bytes[at];
    if (byte === OPEN || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE || byte === CLOSE_OBJECT) {
      if (--depth === 1 && from >= 0) return [from, at + 1];
    } else if (byte === QUOTE) {
      const first = at + 1;
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
      if (depth !== 1 || at - first !== key.length || bytes.toString("latin1", first, at) !== key) continue;
      const colon = skipSpace(bytes, at + 1);
      if (bytes[colon] === COLON && bytes[skipSpace(bytes, colon + 1)] === OPEN) from = skipSpace(bytes, colon + 1);
    }
  }
  if (from >= 0) throw badFormat(`the file ends inside the list of "${key}"; it may have been cut short`);
  return [0, 0];
}

/** Reads a JSON list of lists of integers straight from the bytes, into a typed array. */
class RowScanner {
  private readonly bytes: Buffer;
  private readonly key: string;
  private readonly bits: number;
  private at: number;
  private count = 0;

  constructor(bytes: Buffer, from: number, key: string, bits: number) {
    this.bits = bits;
    this.bytes = bytes;
    this.at = from + 1;
    this.key = key;
  }

  rows(numbers: number): Rows {
    const values = this.bits > 31 ? new Float64Array(numbers) : new Int32Array(numbers);
    let [width, filled] = [0, 0];
    if (this.take(CLOSE)) return { values: values.subarray(0, 0), count: 0, width };
    do {
      if (!this.take(OPEN)) throw this.fault("a list of numbers");
      do values[filled++] = this.integer();
      while (this.take(COMMA));
      if (!this.take(CLOSE)) throw this.fault('"," or "]"');
      width ||= filled;
      if (filled !== (this.count + 1) * width) {
        throw badFormat(`entry ${this.count} of "${this.key}" does not have ${width} numbers, as the first one has`);
      }
      this.count++;
    } while (this.take(COMMA));
    if (!this.take(CLOSE)) throw this.fault('"," or "]"');
    return { values: values.subarray(0, filled), count: this.count, width };
  }

  private take(byte: number): boolean {
    this.at = skipSpace(this.bytes, this.at);
    if (this.bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  private integer(): number {
    const { bytes } = this;
    const first = skipSpace(bytes, this.at);
    const digits = bytes[first] === MINUS ? first + 1 : first;
    let end = digits;
    let value = 0;
    while (bytes[end] >= ZERO && bytes[end] <= ZERO + 9) value = value * 10 + bytes[end++] - ZERO;
    if (digits > first) value = -value;
    if (bytes[end] !== COMMA && bytes[end] !== CLOSE && bytes[end] > 0x20) {
      // Other programs write whole numbers as 4.0 or 1e3.
      const rest = /^(\.\d+)?(e[+-]?\d+)?/i.exec(bytes.subarray(end, end + 32).toString("latin1"))?.[0] ?? "";
      value = Number(`${value}${rest}`);
      end += rest.length;
    }
    this.at = first;
    const fits = value === (value | 0) || (this.bits > 31 && value === value >>> 0);
    if (end === digits || !fits) throw this.fault(`a whole number below 2^${this.bits}`);
    this.at = end;
    return value;
  }

  private fault(what: string): BimacroError {
    const found = this.bytes.subarray(this.at, this.at + 16).toString();
    const lookAlike = lookAlikeIn(found.slice(0, 1));
    const hint = lookAlike ? `, which has ${lookAlike}` : "";
    return badFormat(`entry ${this.count} of "${this.key}": expected ${what} at ${quote(found)}${hint}`);
  }
}
