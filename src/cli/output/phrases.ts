import type { Scheme } from "../../scheme/scheme.js";
import { copyLength, NO_SOURCE } from "../../scheme/scheme.js";
import { writeOutput } from "./files.js";

const SHOWN_BYTES = 40;
const LINES_PER_PIECE = 256;
const ESCAPES: Record<number, string> = { 9: "\\t", 10: "\\n", 13: "\\r", 34: '\\"', 92: "\\\\" };

/** The table of the phrases from `from` up to `to`, in pieces, so that a long one is never held whole. */
export function* phraseLines(scheme: Scheme, text: Uint8Array, from: number, to: number): Iterable<string> {
  const width = Math.max(8, String(scheme.length).length);
  const line = (cells: (string | number)[], shown: string): string =>
    `${cells.map((cell) => String(cell).padStart(width)).join("  ")}  ${shown}\n`;
  let piece = `\n${line(["phrase", "start", "source", "copied"], "text")}`;
  for (let phrase = from; phrase < to; phrase++) {
    const start = scheme.starts[phrase];
    const copied = copyLength(scheme, phrase);
    const source = scheme.sources[phrase];
    const explicit =
      start + copied === text.length ? "end marker" : quoted(text.subarray(start + copied, start + copied + 1));
    const parts = [
      ...(source === NO_SOURCE ? [] : [quoted(text.subarray(start, start + copied))]),
      ...(source === NO_SOURCE || scheme.model === "terminated" ? [explicit] : []),
    ];
    piece += line([phrase, start, source === NO_SOURCE ? "explicit" : source, copied], parts.join(" + "));
    if (phrase % LINES_PER_PIECE === 0) {
      yield piece;
      piece = "";
    }
  }
  yield piece;
}

/** Printable ASCII as it is, and every other byte as an escape. A long phrase shows both ends. */
export function quoted(bytes: Uint8Array): string {
  if (bytes.length > SHOWN_BYTES)
    return `${quoted(bytes.subarray(0, SHOWN_BYTES - 16))}…${quoted(bytes.subarray(-12))}`;
  const show = (byte: number): string =>
    ESCAPES[byte] ??
    (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : `\\x${byte.toString(16).padStart(2, "0")}`);
  return `"${Array.from(bytes, show).join("")}"`;
}

/** A summary lists the phrases of a scheme with up to this many. */
const MOST_LISTED = 40;

/** Prints all phrases of a small scheme under a summary. */
export async function printFewPhrases(scheme: Scheme, text: Uint8Array): Promise<void> {
  if (scheme.size > 0 && scheme.size <= MOST_LISTED) await writeOutput({}, phraseLines(scheme, text, 0, scheme.size));
}
