import { requireMemory } from "../support/memory.js";
import { readOptions, words } from "../support/options.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import { plural } from "../support/wording.js";
import { hasUtf8MarkAt, toUtf8 } from "./encoding.js";
import type { NamedText, ReadOptions } from "./input.js";
import { READ_OPTIONS } from "./input.js";
import { nameOf, readBytes } from "./read.js";
import { shaped } from "./shape.js";
import { sniff, takenAsItIs } from "./sniff.js";

/** One line of a list of texts. */
export interface LineText extends NamedText {
  /** Counted from 1. */
  line: number;
}

type LineOptions = Omit<ReadOptions, "fasta">;

const [LF, CR] = [0x0a, 0x0d];
const { fasta: _, ...LINE_OPTIONS } = READ_OPTIONS;
const LONGEST_CHARACTER = 4;
/** The objects of a line, before and after it is shaped. */
const LINE_BYTES = 1000;

/** Reads a file, or standard input for `-`, as one text for each line that is not empty. Each is shaped by itself. */
export async function readLines(file: string, given: LineOptions = {}): Promise<LineText[]> {
  const options = readOptions<LineOptions>(LINE_OPTIONS, given);
  return linesOf([await readList(words(file, "the file name"), options.onWarning)], options);
}

export async function readList(file: string, onWarning: LineOptions["onWarning"]): Promise<NamedText> {
  const list = { bytes: await readBytes(file, MAX_TEXT_LENGTH), name: nameOf(file) };
  const wrapping = sniff(list.bytes);
  if (wrapping !== undefined && wrapping.name !== "UTF-16") onWarning?.(takenAsItIs(list.name, wrapping));
  return list;
}

/** The lines of all lists, shaped. White space at the ends of lines is kept, with one warning for all of them. */
export function linesOf(lists: NamedText[], { onWarning, ...shape }: LineOptions): LineText[] {
  const files = lists.map(({ bytes, name }) => ({ bytes: toUtf8(bytes), name }));
  let needed = 0;
  for (const { bytes } of files)
    forEachLine(bytes, (from, to) => {
      needed += LINE_BYTES + Math.min(to - from, shape.prefix ?? to);
    });
  requireMemory("reading the lines", needed);
  const lines: LineText[] = [];
  for (const { bytes, name } of files)
    forEachLine(bytes, (from, to, line) => lines.push({ bytes: bytes.subarray(from, to), name, line }));
  const padded = lines.filter(({ bytes }) => isPadded(bytes, shape.prefix));
  if (padded.length > 0) {
    const [{ name, line }, ...others] = padded;
    const more = others.length > 0 ? `; so it does in ${plural(others.length, "more line")}` : "";
    onWarning?.(`line ${line} of ${name} begins or ends with white space, which counts as part of its text${more}`);
  }
  return lines.map((line) => ({ ...line, bytes: shaped(line.bytes, shape) }));
}

/** Visits the lines that are not empty. */
function forEachLine(bytes: Uint8Array, visit: (from: number, to: number, line: number) => void): void {
  for (let from = 0, line = 1; from < bytes.length; line++) {
    if (hasUtf8MarkAt(bytes, from)) from += 3;
    let to = from;
    while (to < bytes.length && bytes[to] !== LF && bytes[to] !== CR) to++;
    if (to > from) visit(from, to, line);
    from = to + (bytes[to] === CR && bytes[to + 1] === LF ? 2 : 1);
  }
}

/** Whether the first or the last character cannot be seen, and is within the prefix. */
function isPadded(line: Uint8Array, prefix: number = line.length): boolean {
  const first = Buffer.from(line.subarray(0, Math.min(prefix, LONGEST_CHARACTER))).toString();
  const last = prefix < line.length ? "" : Buffer.from(line.subarray(-LONGEST_CHARACTER)).toString();
  return /^[\s\p{Cf}]/u.test(first) || /[\s\p{Cf}]$/u.test(last);
}
