import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { littleEndian } from "../io/binary.js";
import { expected, type Reader } from "../support/options.js";
import type { Text } from "../support/text.js";

const HASHED_AT_ONCE = 1 << 22;

/** The SHA-256 of the pieces in a row. One call of Node's takes less than 2 GiB, so they go in by chunks. */
export function digestOf(pieces: Uint8Array[], chunk: number = HASHED_AT_ONCE): Buffer {
  const hash = createHash("sha256");
  for (const piece of pieces) {
    for (let from = 0; from < piece.length; from += chunk) hash.update(piece.subarray(from, from + chunk));
  }
  return hash.digest();
}

/** Of some bytes or a text. A wide text is hashed as its values, in four bytes each, the lowest first. */
export function sha256Of(text: Uint8Array | Text): string {
  const hash = createHash("sha256");
  for (const part of partsOf(text)) hash.update(part);
  return hash.digest("hex");
}

/** Like `sha256Of`, but lets other events in, so that a long text holds up neither an interrupt nor other threads' tasks. */
export async function sha256InParts(text: Text): Promise<string> {
  const hash = createHash("sha256");
  for (const part of partsOf(text)) {
    hash.update(part);
    if (text.symbols.length > HASHED_AT_ONCE) await setImmediate();
  }
  return hash.digest("hex");
}

function* partsOf(text: Uint8Array | Text): Iterable<Uint8Array> {
  const { symbols, values } = "alphabet" in text ? text : { symbols: text, values: undefined };
  for (let from = 0; from < symbols.length; from += HASHED_AT_ONCE) {
    const part = symbols.subarray(from, from + HASHED_AT_ONCE);
    if (values === undefined) {
      yield part as Uint8Array;
      continue;
    }
    const wide = new Int32Array(part.length);
    for (let at = 0; at < part.length; at++) wide[at] = values[part[at]];
    yield littleEndian(wide);
  }
}

export const readDigest: Reader<string> = (value, name) => {
  if (typeof value === "string" && /^[0-9a-f]{64}$/i.test(value)) return value.toLowerCase();
  throw expected(name, "64 hexadecimal digits", value);
};
