import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { expected, type Reader } from "../support/options.js";

export function sha256Of(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

const HASHED_AT_ONCE = 1 << 22;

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
