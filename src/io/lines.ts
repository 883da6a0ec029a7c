import { readOptions } from "../support/options.js";
import { hasUtf8MarkAt, toUtf8 } from "./encoding.js";
import type { NamedText, ReadOptions } from "./input.js";
import { READ_OPTIONS, readText } from "./input.js";
import type { Shape } from "./shape.js";
import { shaped } from "./shape.js";

/** One line of a list of texts. */
export interface LineText extends NamedText {
  /** Counted from 1. */
  line: number;
}

const [LF, CR] = [0x0a, 0x0d];
const { fasta: _, ...LINE_OPTIONS } = READ_OPTIONS;

/** Reads a file, or standard input for `-`, as one text for each line that is not empty. Each is shaped by itself. */
export async function readLines(file: string, options: Omit<ReadOptions, "fasta"> = {}): Promise<LineText[]> {
  const { onWarning, ...shape } = readOptions<typeof options>(LINE_OPTIONS, options);
  const warnings: string[] = [];
  const list = await readText(file, { onWarning: (message) => warnings.push(message) });
  // A list in UTF-16 is decoded, and so needs no warning.
  for (const message of warnings) if (!message.includes("starts like UTF-16")) onWarning?.(message);
  return linesOf(list, shape);
}

export function linesOf({ bytes: file, name }: NamedText, shape: Shape): LineText[] {
  const bytes = toUtf8(file);
  const lines: LineText[] = [];
  for (let from = 0, line = 1; from < bytes.length; line++) {
    if (hasUtf8MarkAt(bytes, from)) from += 3;
    let to = from;
    while (to < bytes.length && bytes[to] !== LF && bytes[to] !== CR) to++;
    if (to > from) lines.push({ bytes: shaped(bytes.subarray(from, to), shape), name, line });
    from = to + (bytes[to] === CR && bytes[to + 1] === LF ? 2 : 1);
  }
  return lines;
}
