import { SortedLookup } from "../../support/sorted-lookup.js";
import { bitLength } from "../codes/integer-codes.js";
import { type BitCoder, evenBits } from "../codes/range-coder.js";
import { Counters, NumberModel } from "../models/counters.js";

/** A source is named by one of the latest offsets, by the way from the same place in another record, or by its position. */
export const RECENT = 7;
export const [BY_RECORD, BY_POSITION, WAYS] = [RECENT, RECENT + 1, RECENT + 2];
/** An offset this near to a recent one takes its place, as after an insertion or a deletion. */
const SAME_DIAGONAL = 256;
const NUCLEOTIDES = Buffer.from("ACGT");
const OTHER = NUCLEOTIDES.length;
const CODES = new Uint8Array(256).map((_, byte) => (NUCLEOTIDES.includes(byte) ? NUCLEOTIDES.indexOf(byte) : OTHER));
/** The leading bits of a record's number that are modelled. */
const MODELLED_BITS = 10;

/** Where the records begin among the bases, and then where they end. */
export class RecordStarts extends SortedLookup {
  readonly starts: Int32Array;

  constructor(starts: Int32Array) {
    super(starts, starts[starts.length - 1]);
    this.starts = starts;
  }
}

/** The bits of one block of bases, for both directions: a decoder passes zeros, and gets the values. */
export class BlockModel {
  private readonly records: RecordStarts;
  private readonly kinds = new Counters(8 * 25, 400);
  private readonly others = new Counters(256, 250);
  private readonly runs = new NumberModel(2);
  private readonly lengths = new NumberModel(2);
  private readonly ways = new Counters(16 * 3, 250);
  private readonly shifts = new NumberModel(3);
  private readonly signs = new Counters(3, 250);
  private readonly numbers = new Counters(1 << MODELLED_BITS, 250);
  /** The latest first. */
  private readonly offsets = new Int32Array(RECENT);
  private context = 0;
  private lastRun = 0;

  constructor(records: RecordStarts) {
    this.records = records;
  }

  /** The number of explicit bases before the next copy. */
  run(coder: BitCoder, count: number): number {
    const coded = this.runs.code(coder, Math.min(this.lastRun, 1), count + 1) - 1;
    if (coder.learns) this.lastRun = coded;
    return coded;
  }

  /** In the context of the two explicit bases before it. */
  base(coder: BitCoder, byte: number): number {
    const { kinds } = this;
    const at = 8 * this.context;
    const isOther = kinds.code(coder, at, Number(CODES[byte] === OTHER)) === 1;
    const code = isOther ? OTHER : kinds.codeTree(coder, at, 2, CODES[byte]);
    this.context = 5 * (this.context % 5) + code;
    return isOther ? this.others.codeTree(coder, 0, 8, byte) : NUCLEOTIDES[code];
  }

  way(coder: BitCoder, way: number): number {
    return this.ways.codeTree(coder, 16 * Math.min(this.lastRun, 2), 4, way);
  }

  /** The source of the copy at `start`. A decoder gets one out of range from bits that no encoder has written. */
  source(coder: BitCoder, way: number, start: number, source: number): number {
    const { starts } = this.records;
    let coded = -1;
    if (way < RECENT) coded = this.near(coder, Math.min(way, 1), start + this.offsets[way], source);
    else if (way === BY_POSITION) coded = evenBits(coder, bitLength(starts[starts.length - 1]), source);
    else if (way === BY_RECORD) {
      const record = this.record(coder, this.records.lastUpTo(source));
      const place = start - starts[this.records.lastUpTo(start)];
      if (record < starts.length) coded = this.near(coder, 2, starts[record] + place, source);
    }
    if (coder.learns) this.remember(coded - start);
    return coded;
  }

  length(coder: BitCoder, way: number, length: number): number {
    return this.lengths.code(coder, Number(way >= RECENT), length);
  }

  private record(coder: BitCoder, record: number): number {
    const width = bitLength(this.records.starts.length - 1);
    const rest = Math.max(0, width - MODELLED_BITS);
    return (this.numbers.codeTree(coder, 0, width - rest, record >> rest) << rest) + evenBits(coder, rest, record);
  }

  private near(coder: BitCoder, context: number, origin: number, source: number): number {
    const distance = this.shifts.code(coder, context, Math.abs(source - origin) + 1) - 1;
    const isForward = distance > 0 && this.signs.code(coder, context, Number(source > origin)) === 1;
    return isForward ? origin + distance : origin - distance;
  }

  private remember(offset: number): void {
    const { offsets } = this;
    let place = 0;
    while (place < RECENT - 1 && Math.abs(offsets[place] - offset) > SAME_DIAGONAL) place++;
    offsets.copyWithin(1, 0, place);
    offsets[0] = offset;
  }
}
