import { IntList } from "../../support/int-list.js";

/** The fields of a run: the bases of each line; where its other bytes lie and how many they are; the lines; and its start in the file and among the bases. */
export const [WIDTH, OTHER, OTHER_LENGTH, LINES, START, FIRST_BASE, RUN_FIELDS] = [0, 1, 2, 3, 4, 5, 6];

/**
 * All of a FASTA file but its bases. The file is a row of *runs* of equal lines, where a line is some bases and then
 * other bytes: as a rule a line end, but also blanks, comments and empty lines. A header is a run without bases.
 */
export class Layout {
  /** Holds the other bytes. */
  readonly bytes: Buffer;
  readonly runs = new IntList();
  /** The run of each record's header, which has its `>` and not its line end. */
  readonly headers = new IntList();
  /** The bases at which lower case begins and ends, in turns. */
  readonly caseChanges = new IntList();
  /** Of the file so far, and of its bases. */
  length = 0;
  bases = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get runCount(): number {
    return this.runs.length / RUN_FIELDS;
  }

  field(run: number, field: number): number {
    return this.runs.items[RUN_FIELDS * run + field];
  }

  otherBytes(run: number): Buffer {
    const from = this.field(run, OTHER);
    return this.bytes.subarray(from, from + this.field(run, OTHER_LENGTH));
  }

  /** Where a record's bases begin; for the number of records, where they all end. */
  firstBase(record: number): number {
    return record < this.headers.length ? this.field(this.headers.items[record], FIRST_BASE) : this.bases;
  }

  addHeader(from: number, length: number): void {
    this.headers.push(this.runCount);
    this.addLines(0, from, length, 1);
  }

  addLines(width: number, other: number, otherLength: number, lines: number): void {
    const last = this.runCount - 1;
    if (width > 0 && last >= 0 && this.field(last, WIDTH) === width && this.hasOther(last, other, otherLength))
      this.runs.items[RUN_FIELDS * last + LINES] += lines;
    else for (const value of [width, other, otherLength, lines, this.length, this.bases]) this.runs.push(value);
    this.length += lines * (width + otherLength);
    this.bases += lines * width;
  }

  /** Whether the other bytes of a run equal these. */
  hasOther(run: number, other: number, length: number): boolean {
    const own = this.field(run, OTHER);
    if (this.field(run, OTHER_LENGTH) !== length) return false;
    for (let at = 0; at < length; at++) if (this.bytes[own + at] !== this.bytes[other + at]) return false;
    return true;
  }
}
