import type { Reader } from "../../api/reader.js";
import { MAX_LENGTH_OPTION } from "../../codec/options.js";
import { badFormat } from "../../io/json-rows.js";
import { type ListedRange, onLine, parseRanges } from "../../io/range-list.js";
import type { Range } from "../../io/ranges.js";
import { parseRange } from "../../io/ranges.js";
import { checkStandardInputOnce, nameOf, readBytes } from "../../io/read.js";
import { encodeValues } from "../../io/units/encode.js";
import { about } from "../../support/errors.js";
import { badOption, listOf, words } from "../../support/options.js";
import { type Unit, type Values, valuesIn } from "../../support/units.js";
import type { FlagSpec, Invocation } from "../command.js";
import { flag, type OutputFlags, outputFlags } from "../flags.js";
import { checkOutput, refuseBinaryOnTerminal, writeOutput, writeText } from "../output/files.js";
import { warn } from "../output/terminal.js";

const MAX_LISTS = 100_000;

export const FLAGS: Record<string, FlagSpec> = {
  ranges: flag("also take a range from each line of this file; may be given several times", {
    value: "FILE",
    read: listOf(words, MAX_LISTS),
    repeatable: true,
  }),
  ...outputFlags("write the symbols here, not to standard output"),
  maxLength: { ...MAX_LENGTH_OPTION, help: "refuse a compressed file that unpacks to more bytes, or phrases" },
};

export const EXAMPLES = ["extract genomes.bmz 1000000:1000100", "extract book.json 0:80 5000: -o parts.txt"];

type Flags = OutputFlags & { ranges?: string[]; maxLength?: number };

type ClosedRange = Required<Pick<Range, "from" | "to">>;

interface RangeList {
  name: string;
  listed: ListedRange[];
}

const MAX_RANGES_BYTES = 2 ** 28;
/** Up to this much is read before any is written, so that a fault leaves nothing behind on standard output either. */
const BLOCK = 2 ** 26;

export async function run({ operands: [file, ...typed], flags }: Invocation<Flags>): Promise<void> {
  const { checkRange } = await import("../../api/reader.js");

  const { ranges: listFiles = [] } = flags;
  if (typed.length + listFiles.length === 0) throw badOption("name a range, such as 0:100, or give --ranges FILE");
  checkStandardInputOnce([file, ...listFiles]);
  checkOutput(flags, file, ...listFiles);
  const named = typed.map(parseRange);
  const lists: RangeList[] = [];
  for (const listFile of listFiles) lists.push(await readList(listFile));
  const reader = await readerOf(file, flags);
  const within = ({ from, to = reader.length }: Range): ClosedRange => {
    checkRange(from, to, reader);
    return { from, to };
  };
  const ranges = [
    ...named.map(within),
    ...lists.flatMap(({ name, listed }) =>
      about(name, () => listed.map((each) => onLine(each.line, () => within(each)))),
    ),
  ];
  const dashed = [...named, ...lists.flatMap(({ listed }) => listed)].find(({ hasDash }) => hasDash);
  if (dashed !== undefined) noteCounting(within(dashed));
  const blocks = blocksOf(reader, ranges, nameOf(file));
  const total = ranges.reduce((sum, { from, to }) => sum + to - from, 0);
  if (total <= BLOCK) return writeText(flags, joined(blocks, valuesIn(reader.unit, total)), reader.unit);
  refuseBinaryOnTerminal(flags);
  await writeOutput(flags, encoded(blocks, reader.unit));
}

async function readList(file: string): Promise<RangeList> {
  const [name, bytes] = [nameOf(file), await readBytes(file, MAX_RANGES_BYTES)];
  const listed = about(name, () => parseRanges(bytes));
  if (listed.length === 0) warn(`${name} holds no range`);
  return { name, listed };
}

/** samtools and genome browsers write a range with a dash too, and mean another one by it. */
function noteCounting({ from, to }: ClosedRange): void {
  const theirs = from > 0 ? `; for what samtools means by it, write ${from - 1}:${to}` : "";
  warn(`${from}-${to} is read as ${from}:${to}, which counts from 0 and leaves out its end${theirs}`);
}

async function readerOf(file: string, { maxLength }: Flags): Promise<Reader> {
  const { openReader } = await import("../../api/reader.js");
  const { isCompressed } = await import("../../codec/container.js");
  const { MAX_SCHEME_BYTES } = await import("../../scheme/json.js");

  const bytes = await readBytes(file, MAX_SCHEME_BYTES);
  if (isCompressed(bytes)) return about(nameOf(file), () => openReader(bytes, { maxLength }));
  const { parseCheckable } = await import("../checkable-file.js");
  const content = about(nameOf(file), () => parseCheckable(bytes, "a scheme or a compressed file"));
  if (content.kind === "certificate") throw badFormat(`${nameOf(file)} is a certificate, which holds no text`);
  return openReader(content.scheme);
}

function* blocksOf(reader: Reader, ranges: ClosedRange[], name: string): Iterable<Values> {
  for (const { from, to } of ranges) {
    for (let at = from; at < to; at += BLOCK) yield about(name, () => reader.slice(at, Math.min(to, at + BLOCK)));
  }
}

function joined(blocks: Iterable<Values>, into: Values): Values {
  let filled = 0;
  for (const block of blocks) {
    into.set(block, filled);
    filled += block.length;
  }
  return into;
}

function* encoded(blocks: Iterable<Values>, unit: Unit): Iterable<Uint8Array> {
  for (const block of blocks) yield* encodeValues(block, unit);
}
