import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { littleEndian } from "../io/binary.js";
import { expected, type Reader } from "../support/options.js";
import { type Text, valuesOf } from "../support/text.js";
import type { Values } from "../support/units.js";

const HASHED_AT_ONCE = 1 << 22;

/** The SHA-256 of the pieces in a row. One call of Node's takes less than 2 GiB, so they go in by chunks. */
export function digestOf(pieces: Uint8Array[], chunk: number = HASHED_AT_ONCE): Buffer {
  const hash = createHash("sha256");
  for (const piece of pieces) {
    for (let from = 0; from < piece.length; from += chunk) hash.update(piece.subarray(from, from + chunk));
  }
  return hash.digest();
}

/** Of some symbols or a text. */
export function sha256Of(text: Values | Text): string {
  const hash = createHash("sha256");
  for (const part of hashedParts(text)) hash.update(part);
  return hash.digest("hex");
}

/** Like `sha256Of`, but lets other events in, so that a long text holds up neither an interrupt nor other threads' tasks. */
export async function sha256InParts(text: Text): Promise<string> {
  const hash = createHash("sha256");
  for (const part of hashedParts(text)) {
    hash.update(part);
    if (text.symbols.length > HASHED_AT_ONCE) await setImmediate();
  }
  return hash.digest("hex");
}

/** What is hashed: bytes as they are, and wider symbols as their values in four bytes each, the lowest first. */
export function* hashedParts(text: Values | Text): Iterable<Uint8Array> {
  const { length } = "alphabet" in text ? text.symbols : text;
  for (let from = 0; from < length; from += HASHED_AT_ONCE) {
    const to = from + HASHED_AT_ONCE;
    const part = "alphabet" in text ? valuesOf(text, from, to) : text.subarray(from, to);
    yield part.BYTES_PER_ELEMENT === 1 ? (part as Uint8Array) : littleEndian(new Int32Array(part));
  }
}

export const readDigest: Reader<string> = (value, name) => {
  if (typeof value === "string" && /^[0-9a-f]{64}$/i.test(value)) return value.toLowerCase();
  throw expected(name, "64 hexadecimal digits", value);
};
