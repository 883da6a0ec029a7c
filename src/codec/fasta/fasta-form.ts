/** The payload of a compressed FASTA file: its layout, and then its bases. */
import { FIRST_BASE, type Layout, LINES, OTHER, OTHER_LENGTH, START, WIDTH } from "../../io/fasta/layout.js";
import type { SymbolSource } from "../../scheme/reader.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { Values } from "../../support/units.js";
import type { Allowance } from "../claims.js";
import { BasesSource, encodeBases } from "./bases-form.js";
import { RecordStarts } from "./block-model.js";
import { decodeLayout, encodeLayout } from "./layout-form.js";
import { VarintReader, VarintWriter } from "./varints.js";

const [FIRST_LETTER, LOWER_CASE] = [0x41, 0x20];

function recordStartsOf(layout: Layout): RecordStarts {
  return new RecordStarts(new Int32Array(layout.headers.length + 1).map((_, record) => layout.firstBase(record)));
}

/** `scheme` is a classic scheme of the bases. */
export function encodeFasta(
  scheme: Scheme,
  bases: Uint8Array,
  layout: Layout,
): [layout: Uint8Array, bases: Uint8Array] {
  const counted = new VarintWriter();
  counted.counted(encodeLayout(layout));
  return [counted.view(), encodeBases(scheme, bases, recordStartsOf(layout))];
}

/** Reads a FASTA file: ranges of the file itself, or of the bases of a record. */
export class FastaSource implements SymbolSource {
  readonly length: number;
  readonly layout: Layout;
  private readonly bases: BasesSource;

  constructor(payload: Uint8Array, length: number, allowance: Allowance, admit: (phrases: number) => void) {
    const reader = new VarintReader(payload);
    this.length = length;
    this.layout = decodeLayout(reader.counted(), length, allowance);
    this.bases = new BasesSource(payload.subarray(reader.at), recordStartsOf(this.layout), admit);
  }

  /** Fills `into` with the joined bases from `from` on, each in its case. */
  readBases(from: number, into: Values): void {
    this.bases.read(from, into);
    const { items, length } = this.layout.caseChanges;
    const to = from + into.length;
    const next = firstWhere(length, (change) => items[change] > from);
    for (let change = next & ~1; change < length && items[change] < to; change += 2) {
      const end = Math.min(to, change + 1 < length ? items[change + 1] : to) - from;
      for (let at = Math.max(0, items[change] - from); at < end; at++)
        if (into[at] >= FIRST_LETTER) into[at] |= LOWER_CASE;
    }
  }

  /** The bases are read into the end of `into`, and then moved forwards to make room for the other bytes. */
  read(from: number, into: Values): void {
    if (into.length === 0) return;
    const { layout } = this;
    const firstBase = this.basesBefore(from);
    let read = into.length - (this.basesBefore(from + into.length) - firstBase);
    this.readBases(firstBase, into.subarray(read));
    for (let run = this.runAt(from), written = 0; written < into.length; run++) {
      const [width, other] = [layout.field(run, WIDTH), layout.field(run, OTHER)];
      const line = width + layout.field(run, OTHER_LENGTH);
      const start = layout.field(run, START) - from;
      const end = Math.min(into.length, start + line * layout.field(run, LINES));
      for (let column = (written - start) % line; written < end; column = 0) {
        const moved = Math.max(0, Math.min(width - column, end - written));
        into.copyWithin(written, read, read + moved);
        read += moved;
        written += moved;
        for (column += moved; column < line && written < end; column++)
          into[written++] = layout.bytes[other + column - width];
      }
    }
  }

  private runAt(position: number): number {
    return firstWhere(this.layout.runCount, (run) => this.layout.field(run, START) > position) - 1;
  }

  private basesBefore(position: number): number {
    const { layout } = this;
    const run = this.runAt(position);
    const [width, within] = [layout.field(run, WIDTH), position - layout.field(run, START)];
    const line = width + layout.field(run, OTHER_LENGTH);
    return layout.field(run, FIRST_BASE) + width * Math.floor(within / line) + Math.min(width, within % line);
  }
}

/** The first number below `count` that passes a test which all later ones pass too, or `count`. */
function firstWhere(count: number, passes: (at: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
