import { BimacroError } from "../support/errors.js";

/** The longest UTF-16 file that fits a string. */
const MAX_UTF16_BYTES = 1_000_000_000;

/** By a byte-order mark or, without one, by the zero byte beside a first ASCII character. */
function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes.length < 2) return undefined;
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return "utf-16be";
  return undefined;
}

export function hasUtf8MarkAt(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf;
}

/** A settings or data file as UTF-8 without a byte-order mark, however an editor has saved it. Never for texts. */
export function toUtf8(file: Uint8Array | string): Buffer {
  let bytes = typeof file === "string" ? Buffer.from(file) : Buffer.from(file.buffer, file.byteOffset, file.length);
  const order = utf16Order(bytes);
  if (order !== undefined) {
    if (bytes.length > MAX_UTF16_BYTES) throw new BimacroError("TOO_LARGE", "too large for UTF-16; save it as UTF-8");
    const units = bytes.subarray(0, bytes.length & ~1);
    bytes = Buffer.from((order === "utf-16le" ? units : Buffer.from(units).swap16()).toString("utf16le"));
  }
  return hasUtf8MarkAt(bytes, 0) ? bytes.subarray(3) : bytes;
}
