/** The part of `extract` that answers by the names of records, as samtools and bedtools do. */

import type { RecordReader } from "../codec/fasta/record-reader.js";
import { parseBed } from "../io/fasta/bed.js";
import { asBytes, asText, shownName } from "../io/fasta/records.js";
import { parseRegion, parseRegions, type Region } from "../io/fasta/regions.js";
import { MAX_LIST_BYTES } from "../io/range-list.js";
import { nameOf, readBytes } from "../io/read.js";
import { about } from "../support/errors.js";
import { plural, printable } from "../support/wording.js";
import { warn } from "./output/terminal.js";

export interface RecordFlags {
  region?: string[];
  regions?: string[];
  bed?: string[];
  list?: boolean;
  /** No flag: whether the output goes to a terminal. */
  isForTerminal?: boolean;
}

/** samtools wraps its lines at this width, and bedtools not at all. */
const [SAMTOOLS_WIDTH, ONE_LINE] = [60, Number.POSITIVE_INFINITY];
/** Bases that are read at a time: whole lines of that width. */
const PIECE = SAMTOOLS_WIDTH * 2 ** 18;
const LF = 0x0a;

/** What to print, in pieces. All names and lists have been checked by the time it returns. */
export async function recordOutput(
  records: RecordReader,
  flags: RecordFlags,
  file: string,
): Promise<Iterable<Uint8Array>> {
  const { names, lengths } = records;
  if (flags.list) {
    const shown = (name: string): string => (flags.isForTerminal ? asBytes(printable(asText(name))) : name);
    return [Buffer.from(names.names.map((name, at) => `${shown(name)}\t${lengths[at]}\n`).join(""), "latin1")];
  }
  const read = async (lists: string[] | undefined, parse: typeof parseBed): Promise<Region[]> => {
    const found: Region[][] = [];
    for (const list of lists ?? []) {
      const bytes = await readBytes(list, MAX_LIST_BYTES);
      found.push(about(nameOf(list), () => parse(bytes, names)));
      if (found[found.length - 1].length === 0) warn(`${nameOf(list)} holds no region`);
    }
    return found.flat();
  };
  const typed = (flags.region ?? []).map((region) => parseRegion(asBytes(region), names));
  // samtools takes those of a list first.
  const regions = [...(await read(flags.regions, parseRegions)), ...typed];
  const features = await read(flags.bed, parseBed);
  const isPastEnd = ({ record, from, to }: Region): boolean =>
    Number.isFinite(to) ? to > lengths[record] : from > 0 && from >= lengths[record];
  const isSkipped = (feature: Region): boolean => feature.from === feature.to || isPastEnd(feature);
  note(regions.filter(isPastEnd), "reaches past the end of its record, and is cut off there");
  note(features.filter(isSkipped), "is empty or reaches past the end of its record, and is skipped, as bedtools does");
  return (function* () {
    for (const region of regions) yield* asFasta(records, region, SAMTOOLS_WIDTH, file);
    for (const feature of features) if (!isSkipped(feature)) yield* asFasta(records, feature, ONE_LINE, file);
  })();
}

function note([first, ...more]: Region[], what: string): void {
  if (first !== undefined)
    warn(
      `${shownName(first.label)} ${what}${more.length > 0 ? `; the same holds for ${plural(more.length, "other")}` : ""}`,
    );
}

function* asFasta(
  records: RecordReader,
  { label, record, from, to }: Region,
  width: number,
  file: string,
): Iterable<Uint8Array> {
  yield Buffer.from(`>${label}\n`, "latin1");
  const end = Math.min(to, records.lengths[record]);
  for (let at = from; at < end; at += PIECE) {
    const bases = about(file, () => records.read(record, at, Math.min(end, at + PIECE)));
    yield width === ONE_LINE && at + PIECE < end ? bases : inLines(bases, Math.min(width, bases.length));
  }
}

function inLines(bases: Uint8Array, width: number): Uint8Array {
  const lines = Buffer.allocUnsafe(bases.length + Math.ceil(bases.length / width)).fill(LF);
  for (let from = 0, line = 0; from < bases.length; from += width, line++)
    lines.set(bases.subarray(from, from + width), from + line);
  return lines;
}
