import { BimacroError } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";

/** The longest UTF-16 file that fits a string. */
const MAX_UTF16_BYTES = 1_000_000_000;

/** By a byte-order mark or, without one, by the zero byte beside a first ASCII character. */
export function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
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
    // The swapped bytes, the string and its UTF-8.
    requireMemory("reading UTF-16", 2.5 * bytes.length);
    const units = bytes.subarray(0, bytes.length & ~1);
    bytes = Buffer.from((order === "utf-16le" ? units : Buffer.from(units).swap16()).toString("utf16le"));
  }
  return hasUtf8MarkAt(bytes, 0) ? bytes.subarray(3) : bytes;
}

const LOOK_ALIKES: [RegExp, string][] = [
  [/[\u00a0\u2007\u202f]/, "a no-break space; type an ordinary space"],
  [
    /[\u1680\u2000-\u200d\u205f\u2060\u3000\ufeff]/,
    "an unusual or invisible space; delete it, or type an ordinary one",
  ],
  [/[\u2018-\u201f]/, "a curly quotation mark; type a straight one"],
  [/[\u2010-\u2015\u2212]/, "a dash; type a hyphen"],
  [/\ufffd/, "a byte that is not UTF-8, such as a no-break space in Latin-1"],
];

/** Names the first character that looks like ASCII and is not, as text pasted from a page may have them. */
export function lookAlikeIn(text: string): string | undefined {
  const found = LOOK_ALIKES.map(([pattern, name]) => ({ at: text.search(pattern), name })).filter(({ at }) => at >= 0);
  const [first] = found.sort((a, b) => a.at - b.at);
  return first && `${codePointOf(text[first.at])}, ${first.name}`;
}

/** Such as U+2013. */
export function codePointOf(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}
