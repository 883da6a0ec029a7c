import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { expected, type Reader } from "../support/options.js";

const HASHED_AT_ONCE = 1 << 22;

/** The SHA-256 of the pieces in a row. One call of Node's takes less than 2 GiB, so they go in by chunks. */
export function digestOf(pieces: Uint8Array[], chunk: number = HASHED_AT_ONCE): Buffer {
  const hash = createHash("sha256");
  for (const piece of pieces) {
    for (let from = 0; from < piece.length; from += chunk) hash.update(piece.subarray(from, from + chunk));
  }
  return hash.digest();
}

export function sha256Of(bytes: Uint8Array): string {
  return digestOf([bytes]).toString("hex");
}

/** Like `sha256Of`, but lets other events in, so that a long text holds up neither an interrupt nor other threads' tasks. */
export async function sha256InParts(bytes: Uint8Array): Promise<string> {
  const hash = createHash("sha256");
  for (let from = 0; from < bytes.length; from += HASHED_AT_ONCE) {
    if (from > 0) await setImmediate();
    hash.update(bytes.subarray(from, from + HASHED_AT_ONCE));
  }
  return hash.digest("hex");
}

export const readDigest: Reader<string> = (value, name) => {
  if (typeof value === "string" && /^[0-9a-f]{64}$/i.test(value)) return value.toLowerCase();
  throw expected(name, "64 hexadecimal digits", value);
};
