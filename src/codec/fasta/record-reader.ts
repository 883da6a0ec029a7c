import { RecordNames } from "../../io/fasta/records.js";
import type { SymbolSource } from "../../scheme/reader.js";
import { badOption } from "../../support/options.js";
import { FastaSource } from "./fasta-form.js";

const NAME = /^>[\t-\r ]*([^\t-\r ]*)/;

/** The records of one compressed FASTA file, or of several that were joined. */
export class RecordReader {
  readonly names: RecordNames;
  /** The bases of each record. */
  readonly lengths: number[] = [];
  private readonly places: { file: FastaSource; first: number }[] = [];

  constructor(files: FastaSource[]) {
    const names: string[] = [];
    for (const file of files) {
      const { layout } = file;
      for (let record = 0; record < layout.headers.length; record++) {
        names.push(NAME.exec(layout.otherBytes(layout.headers.items[record]).toString("latin1"))?.[1] ?? "");
        this.lengths.push(layout.firstBase(record + 1) - layout.firstBase(record));
        this.places.push({ file, first: layout.firstBase(record) });
      }
    }
    this.names = new RecordNames(names);
  }

  /** The bases [from, to) of a record, as far as it has them. */
  read(record: number, from: number, to: number): Uint8Array {
    const { file, first } = this.places[record];
    const bases = new Uint8Array(Math.max(0, Math.min(to, this.lengths[record]) - from));
    if (bases.length > 0) file.readBases(first + from, bases);
    return bases;
  }
}

/** Throws unless all the files have records. */
export function recordsIn(sources: SymbolSource[]): RecordReader {
  if (sources.every(isFasta)) return new RecordReader(sources);
  const which = sources.some(isFasta) ? "a part of it" : "it";
  throw badOption(`it has no records, since ${which} was not made by compress --fasta; it can be read by positions`);
}

export function isFasta(source: SymbolSource): source is FastaSource {
  return source instanceof FastaSource;
}
