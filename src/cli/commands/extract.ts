import type { Reader } from "../../api/reader.js";
import { MAX_LENGTH_OPTION } from "../../codec/options.js";
import { badFormat } from "../../io/json-rows.js";
import { type ListedRange, MAX_LIST_BYTES, onLine, parseRanges } from "../../io/range-list.js";
import type { Range } from "../../io/ranges.js";
import { parseRange } from "../../io/ranges.js";
import { checkStandardInputOnce, nameOf, readBytes } from "../../io/read.js";
import { encodeValues } from "../../io/units/encode.js";
import { about } from "../../support/errors.js";
import { badOption, listOf, words } from "../../support/options.js";
import { type Unit, type Values, valuesIn } from "../../support/units.js";
import { quote } from "../../support/wording.js";
import type { FlagSpec, Invocation } from "../command.js";
import type { RecordFlags } from "../extract-records.js";
import { flag, type OutputFlags, outputFlags } from "../flags.js";
import { checkOutput, goesToTerminal, refuseBinaryOnTerminal, writeOutput, writeText } from "../output/files.js";
import { warn } from "../output/terminal.js";

const MAX_LISTS = 100_000;

const repeatable = (value: string, help: string): FlagSpec =>
  flag(`${help}; may be given several times`, { value, read: listOf(words, MAX_LISTS), repeatable: true });

export const FLAGS: Record<string, FlagSpec> = {
  ranges: repeatable("FILE", "also take a range from each line of this file"),
  region: repeatable(
    "REGION",
    "of a FASTA file: print NAME or NAME:FROM-TO, from 1 and with TO, as samtools faidx does",
  ),
  regions: repeatable("FILE", "the same for each line of this file"),
  bed: repeatable("FILE", "of a FASTA file: print the features of this BED file, as bedtools getfasta does"),
  list: flag("of a FASTA file: print the name and the length of each record"),
  ...outputFlags("write the symbols here, not to standard output"),
  maxLength: { ...MAX_LENGTH_OPTION, help: "refuse a compressed file that unpacks to more bytes, or phrases" },
};

export const EXAMPLES = [
  "extract genomes.fa.bmz --region chr1:1,000-1,100",
  "extract genomes.bmz 1000000:1000100",
  "extract book.json 0:80 5000: -o parts.txt",
];

type Flags = OutputFlags & RecordFlags & { ranges?: string[]; maxLength?: number };

type ClosedRange = Required<Pick<Range, "from" | "to">>;

interface RangeList {
  name: string;
  listed: ListedRange[];
}

/** Up to this much is read before any is written, so that a fault leaves nothing behind on standard output either. */
const BLOCK = 2 ** 26;

export async function run({ operands: [file, ...typed], flags }: Invocation<Flags>): Promise<void> {
  const { checkRange } = await import("../../api/reader.js");

  const { ranges: listFiles = [], region, regions, bed, list } = flags;
  const [byPosition, byName] = [typed.length + listFiles.length > 0, (region ?? regions ?? bed) !== undefined];
  if ([byPosition, byName, list].filter(Boolean).length > 1)
    throw badOption("give one of these at a time: ranges of positions, regions by name, or --list");
  if (byName || list) return extractRecords(file, flags);
  if (!byPosition) throw badOption("name a range, such as 0:100, or give --ranges FILE; for FASTA, --region or --list");
  const byMistake = typed.find((range) => /^[A-Za-z]/.test(range));
  if (byMistake !== undefined)
    throw badOption(`${quote(byMistake)} is no range FROM:TO; a record's name goes after --region`);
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

async function extractRecords(file: string, flags: Flags): Promise<void> {
  const { allowanceOf } = await import("../../api/allowance.js");
  const { recordsIn } = await import("../../codec/fasta/record-reader.js");
  const { MAX_COMPRESSED_BYTES } = await import("../../codec/container.js");
  const { sourcesOf } = await import("../../codec/unpack.js");
  const { recordOutput } = await import("../extract-records.js");

  const inputs = [file, ...(flags.regions ?? []), ...(flags.bed ?? [])];
  checkStandardInputOnce(inputs);
  checkOutput(flags, ...inputs);
  const bytes = await readBytes(file, MAX_COMPRESSED_BYTES);
  const records = about(nameOf(file), () => recordsIn(sourcesOf(bytes, allowanceOf({ maxLength: flags.maxLength }))));
  const blocks = gathered(
    await recordOutput(records, { ...flags, isForTerminal: goesToTerminal(flags) }, nameOf(file)),
  );
  if (!goesToTerminal(flags)) return writeOutput(flags, blocks);
  for (const block of blocks) await writeText(flags, block);
}

/** The pieces, joined to blocks. */
function* gathered(pieces: Iterable<Uint8Array>): Iterable<Uint8Array> {
  let [held, length] = [[] as Uint8Array[], 0];
  for (const piece of pieces) {
    held.push(piece);
    length += piece.length;
    if (length < BLOCK) continue;
    yield Buffer.concat(held);
    [held, length] = [[], 0];
  }
  if (length > 0) yield Buffer.concat(held);
}

async function readList(file: string): Promise<RangeList> {
  const [name, bytes] = [nameOf(file), await readBytes(file, MAX_LIST_BYTES)];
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
