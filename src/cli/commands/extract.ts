import type { Reader } from "../../api/reader.js";
import { MAX_LENGTH_OPTION } from "../../codec/options.js";
import { badFormat } from "../../io/json-rows.js";
import type { Range } from "../../io/ranges.js";
import { onLine, parseRange, parseRanges } from "../../io/ranges.js";
import { nameOf, readBytes } from "../../io/read.js";
import { about } from "../../support/errors.js";
import { badOption } from "../../support/options.js";
import type { FlagSpec, Invocation } from "../command.js";
import { flag, type OutputFlags, outputFlags } from "../flags.js";
import { checkOutput, refuseBinaryOnTerminal, writeOutput, writeText } from "../output/files.js";
import { warn } from "../output/terminal.js";

export const FLAGS: Record<string, FlagSpec> = {
  ranges: flag("also take a range from each line of this file", { value: "FILE" }),
  ...outputFlags("write the bytes here, not to standard output"),
  maxLength: { ...MAX_LENGTH_OPTION, help: "refuse a compressed file that unpacks to more bytes, or phrases" },
};

export const EXAMPLES = ["extract genomes.bmz 1000000:1000100", "extract book.json 0:80 5000: -o parts.txt"];

type Flags = OutputFlags & { ranges?: string; maxLength?: number };

const MAX_RANGES_BYTES = 2 ** 28;
/** Up to this much is read before any is written, so that a fault leaves nothing behind on standard output either. */
const BLOCK = 2 ** 26;

export async function run({ operands: [file, ...typed], flags }: Invocation<Flags>): Promise<void> {
  const { checkRange } = await import("../../api/reader.js");

  if (typed.length === 0 && flags.ranges === undefined)
    throw badOption("name a range, such as 0:100, or give --ranges FILE");
  if (file === "-" && flags.ranges === "-") throw badOption("only one of the two files can be standard input");
  checkOutput(flags, file, flags.ranges);
  const named = typed.map(parseRange);
  const listName = nameOf(flags.ranges ?? "");
  const list = flags.ranges === undefined ? undefined : await readBytes(flags.ranges, MAX_RANGES_BYTES);
  const listed = list === undefined ? [] : about(listName, () => parseRanges(list));
  if (list !== undefined && listed.length === 0) warn(`${listName} holds no range`);
  const reader = await readerOf(file, flags);
  const within = ({ from, to = reader.length }: Range): Required<Range> => {
    checkRange(from, to, reader.length);
    return { from, to };
  };
  const ranges = [
    ...named.map(within),
    ...about(listName, () => listed.map((range) => onLine(range.line, () => within(range)))),
  ];
  const blocks = blocksOf(reader, ranges, nameOf(file));
  const total = ranges.reduce((sum, { from, to }) => sum + to - from, 0);
  if (total <= BLOCK) return writeText(flags, Buffer.concat([...blocks]));
  refuseBinaryOnTerminal(flags);
  await writeOutput(flags, blocks);
}

async function readerOf(file: string, { maxLength }: Flags): Promise<Reader> {
  const { openReader } = await import("../../api/reader.js");
  const { isCompressed } = await import("../../codec/container.js");
  const { MAX_SCHEME_BYTES } = await import("../../scheme/json.js");

  const bytes = await readBytes(file, MAX_SCHEME_BYTES);
  if (isCompressed(bytes)) return about(nameOf(file), () => openReader(bytes, { maxLength }));
  const { parseCheckable } = await import("../checkable-file.js");
  const content = about(nameOf(file), () => parseCheckable(bytes));
  if (content.kind === "certificate") throw badFormat(`${nameOf(file)} is a certificate, which holds no text`);
  return openReader(content.scheme);
}

function* blocksOf(reader: Reader, ranges: Required<Range>[], name: string): Iterable<Uint8Array> {
  for (const { from, to } of ranges) {
    for (let at = from; at < to; at += BLOCK) yield about(name, () => reader.slice(at, Math.min(to, at + BLOCK)));
  }
}
