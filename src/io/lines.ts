import { requireMemory } from "../support/memory.js";
import { badOption, readOptions, words } from "../support/options.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import type { WideUnit } from "../support/units.js";
import { plural } from "../support/wording.js";
import { hasUtf8MarkAt, toUtf8 } from "./encoding.js";
import type { NamedText, ReadOptions, UnitText } from "./input.js";
import { READ_OPTIONS, shapedText } from "./input.js";
import { nameOf, readBytes } from "./read.js";
import { sniff, takenAsItIs } from "./sniff.js";
import { INTEGERS } from "./units/integers.js";

/** One line of a list of texts. */
export interface LineText extends NamedText {
  /** Counted from 1. */
  line: number;
}

/** The same in any unit. */
export type UnitLine = UnitText & Pick<LineText, "line">;

type LineOptions = Omit<ReadOptions, "fasta">;

const [LF, CR] = [0x0a, 0x0d];
const { fasta: _, ...LINE_OPTIONS } = READ_OPTIONS;
const LONGEST_CHARACTER = 4;
/** The objects of a line, before and after it is shaped. */
const LINE_BYTES = 1000;
/** How many times as much a line of wider symbols takes. */
const WIDE_LINE = 3;

/** Reads a file, or standard input for `-`, as one text for each line that is not empty. Each is shaped by itself. */
export function readLines(file: string, options: LineOptions & { unit: WideUnit }): Promise<UnitLine[]>;
export function readLines(file: string, options?: Omit<LineOptions, "unit">): Promise<LineText[]>;
export function readLines(file: string, options?: LineOptions): Promise<(LineText | UnitLine)[]>;
export async function readLines(file: string, given: LineOptions = {}): Promise<(LineText | UnitLine)[]> {
  const options = readOptions<LineOptions>(LINE_OPTIONS, given);
  const lines = linesOf([await readList(words(file, "the file name"), options.onWarning)], options);
  return lines.map((each) =>
    each.values ? each : { bytes: each.symbols as Uint8Array, name: each.name, line: each.line },
  );
}

export async function readList(file: string, onWarning: LineOptions["onWarning"]): Promise<NamedText> {
  const list = { bytes: await readBytes(file, MAX_TEXT_LENGTH), name: nameOf(file) };
  const wrapping = sniff(list.bytes);
  if (wrapping !== undefined && wrapping.name !== "UTF-16") onWarning?.(takenAsItIs(list.name, wrapping));
  return list;
}

/** The lines of all lists, shaped. White space at the ends of lines is kept, with one warning for all of them. */
export function linesOf(lists: NamedText[], { onWarning, ...shape }: LineOptions): UnitLine[] {
  const { unit = "byte" } = shape;
  if (unit in INTEGERS) throw badOption(`a file in the unit ${unit} has no lines; those of byte, char and number have`);
  const files = lists.map(({ bytes, name }) => ({ bytes: toUtf8(bytes), name }));
  let needed = 0;
  for (const { bytes } of files)
    forEachLine(bytes, (from, to) => {
      needed += (unit === "byte" ? 1 : WIDE_LINE) * (LINE_BYTES + Math.min(to - from, shape.prefix ?? to));
    });
  requireMemory("reading the lines", needed);
  const lines: LineText[] = [];
  for (const { bytes, name } of files)
    forEachLine(bytes, (from, to, line) => lines.push({ bytes: bytes.subarray(from, to), name, line }));
  const padded = unit === "number" ? [] : lines.filter(({ bytes }) => isPadded(bytes, shape.prefix));
  if (padded.length > 0) {
    const [{ name, line }, ...others] = padded;
    const more = others.length > 0 ? `; so it does in ${plural(others.length, "more line")}` : "";
    onWarning?.(`line ${line} of ${name} begins or ends with white space, which counts as part of its text${more}`);
  }
  const texts = lines.map(({ bytes, name, line }) => ({
    name,
    line,
    ...shapedText([bytes], name, { ...shape, line }),
  }));
  // A line of numbers may be nothing but spaces or a bracket.
  return unit === "number" && shape.prefix !== 0 ? texts.filter(({ symbols }) => symbols.length > 0) : texts;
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
