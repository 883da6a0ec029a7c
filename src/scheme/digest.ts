import { createHash } from "node:crypto";
import { expected, type Reader } from "../support/options.js";

export function sha256Of(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

export const readDigest: Reader<string> = (value, name) => {
  if (typeof value === "string" && /^[0-9a-f]{64}$/i.test(value)) return value.toLowerCase();
  throw expected(name, "64 hexadecimal digits", value);
};
