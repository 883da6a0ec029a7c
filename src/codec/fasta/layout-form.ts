/** The layout of a FASTA file as bytes: its headers, and then numbers, packed by Brotli. docs/formats.md specifies them. */
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { Layout, LINES, OTHER, OTHER_LENGTH, WIDTH } from "../../io/fasta/layout.js";
import { type Allowance, admitLayout } from "../claims.js";
import { damaged } from "../codes/bit-io.js";
import { VarintReader, VarintWriter } from "./varints.js";

const [LF, HEADER] = [0x0a, 0x3e];
/** A layout may be this much longer than its packed bytes. One that packs better is padded, so no small file claims a huge one. */
const EXPANSION = { factor: 256, bytes: 2 ** 16 };
/** Brotli's best quality takes over a second for a megabyte, so a longer layout than this gets the next but one. */
const LONGEST_AT_BEST = 2 ** 24;

/** How the records are written that have no runs of their own: the width of their lines, or 0 for one line; and the line end. */
interface Style {
  width: number;
  end: number;
  endLength: number;
}

const NO_STYLE: Style = { width: 0, end: 0, endLength: 0 };

/** That of the record whose runs, after its header, are those from `first` on. */
function styleOf(layout: Layout, first: number, runs: number): Style {
  if (runs === 0) return NO_STYLE;
  const isWrapped = runs > 2 || (runs === 2 && layout.field(first + 1, LINES) > 1);
  const [end, endLength] = [layout.field(first, OTHER), layout.field(first, OTHER_LENGTH)];
  return { width: isWrapped ? layout.field(first + 1, WIDTH) : 0, end, endLength };
}

/** The width and the number of lines of each run: the end of the header, the full lines, and the rest. */
function runsInStyle(bases: number, { width }: Style): [width: number, lines: number][] {
  const [full, rest] = width === 0 ? [0, bases] : [Math.floor(bases / width), bases % width];
  const runs: [number, number][] = [[0, 1]];
  if (full > 0) runs.push([width, full]);
  if (rest > 0) runs.push([rest, 1]);
  return runs;
}

export function encodeLayout(layout: Layout): Uint8Array {
  const { headers, caseChanges } = layout;
  const numbers = new VarintWriter();
  const writeRuns = (first: number, count: number): void => {
    numbers.number(2 * count + 1);
    for (let run = first; run < first + count; run++) {
      numbers.number(layout.field(run, WIDTH));
      numbers.number(layout.field(run, LINES));
      numbers.counted(layout.otherBytes(run));
    }
  };
  writeRuns(0, headers.items[0]);
  for (let record = 0, style = NO_STYLE; record < headers.length; record++) {
    const first = headers.items[record] + 1;
    const count = (record + 1 < headers.length ? headers.items[record + 1] : layout.runCount) - first;
    const bases = layout.firstBase(record + 1) - layout.firstBase(record);
    const usual = runsInStyle(bases, style);
    const isRun = ([width, lines]: [number, number], at: number): boolean =>
      layout.field(first + at, WIDTH) === width &&
      layout.field(first + at, LINES) === lines &&
      layout.hasOther(first + at, style.end, style.endLength);
    if (usual.length === count && usual.every(isRun)) numbers.number(2 * bases);
    else {
      writeRuns(first, count);
      style = styleOf(layout, first, count);
    }
  }
  for (let at = 0; at < caseChanges.length; at++)
    numbers.number(caseChanges.items[at] - (caseChanges.items[at - 1] ?? 0));
  const text = new VarintWriter();
  text.number(headers.length);
  for (const header of headers.view()) {
    for (const byte of layout.otherBytes(header)) text.push(byte);
    text.push(LF);
  }
  return packed(Buffer.concat([text.view(), numbers.view()]));
}

function packed(plain: Uint8Array): Uint8Array {
  const { BROTLI_PARAM_QUALITY, BROTLI_PARAM_LGWIN, BROTLI_PARAM_SIZE_HINT } = constants;
  const quality = plain.length <= LONGEST_AT_BEST ? 11 : 9;
  const params = { [BROTLI_PARAM_QUALITY]: quality, [BROTLI_PARAM_LGWIN]: 24, [BROTLI_PARAM_SIZE_HINT]: plain.length };
  const bytes = brotliCompressSync(plain, { params });
  return Buffer.concat([bytes], Math.max(bytes.length, Math.ceil((plain.length - EXPANSION.bytes) / EXPANSION.factor)));
}

function unpacked(bytes: Uint8Array, allowance: Allowance): Buffer {
  const most = Math.min(EXPANSION.bytes + EXPANSION.factor * bytes.length, 2 ** 31 - 1);
  let plain: Buffer;
  try {
    plain = brotliDecompressSync(bytes, { maxOutputLength: most });
  } catch {
    throw damaged("its layout does not unpack, or is longer than its size allows");
  }
  admitLayout(allowance, plain.length);
  return plain;
}

/** Throws unless it is the layout of a file of `length` bytes. */
export function decodeLayout(bytes: Uint8Array, length: number, allowance: Allowance): Layout {
  const layout = new Layout(unpacked(bytes, allowance));
  const [text, numbers] = [new VarintReader(layout.bytes), new VarintReader(layout.bytes)];
  const unfit = (): Error => damaged("its layout does not fit its length");
  const addLines = (width: number, other: number, otherLength: number, lines: number): void => {
    const added = lines * (width + otherLength);
    if (added === 0 || added > length - layout.length) throw unfit();
    layout.addLines(width, other, otherLength, lines);
  };
  const readRuns = (tag: number): void => {
    for (let left = tag >> 1; left > 0; left--) {
      const [width, lines, otherLength] = [numbers.number(), numbers.number(), numbers.number()];
      addLines(width, numbers.skip(otherLength), otherLength, lines);
    }
  };
  const headerLength = (reader: VarintReader): number => {
    const end = layout.bytes.indexOf(LF, reader.at);
    if (end < 0 || layout.bytes[reader.at] !== HEADER) throw damaged("its layout lacks a header");
    return end - reader.at;
  };
  const records = text.number();
  for (let left = numbers.number(); left > 0; left--) numbers.skip(headerLength(numbers) + 1);
  readRuns(numbers.number());
  if (records === 0 || layout.bases > 0) throw damaged("its layout lacks a header");
  for (let record = 0, style = NO_STYLE; record < records; record++) {
    const size = headerLength(text);
    layout.addHeader(text.skip(size + 1), size);
    const [tag, first] = [numbers.number(), layout.runCount];
    if (tag % 2 === 0)
      for (const [width, lines] of runsInStyle(tag >> 1, style)) addLines(width, style.end, style.endLength, lines);
    else {
      readRuns(tag);
      style = styleOf(layout, first, layout.runCount - first);
    }
  }
  for (let base = 0; numbers.left > 0; layout.caseChanges.push(base)) {
    base += numbers.number();
    if (base > layout.bases) throw unfit();
  }
  if (layout.length !== length) throw unfit();
  return layout;
}
