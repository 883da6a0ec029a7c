import type { TextIndex } from "../../suffix/text-index.js";
import type { Random } from "../../support/random.js";
import type { Symbols } from "../../support/symbols.js";
import type { PhraseTable } from "../phrase-table.js";
import { NONE, Occurrences } from "./occurrences.js";

/** How far to either side the text is read for a phrase that is too frequent to scan its ranks. */
const FARTHEST_READ = 2048;

/** Hands out the occurrences by their distance, the nearest first, for a search in which distances cost bits. */
export class NearestOccurrences extends Occurrences {
  private readonly text: Symbols;
  /** Occurrences are ordered by twice their distance, plus one on the right; this is the last one handed out. */
  private handedOut = 0;
  private scanFrom = 0;

  constructor(index: TextIndex, table: PhraseTable, random: Random) {
    super(index, table, random);
    this.text = index.text;
  }

  override open(first: number, low: number, high: number, last: number): void {
    super.open(first, low, high, last);
    this.handedOut = 1;
    this.scanFrom = this.cursor;
  }

  override next(start: number, length: number): number {
    let key = this.count > this.scansLeft ? this.read(start, length) : NONE;
    if (key === NONE) key = this.scanAll(start);
    if (key === NONE) return NONE;
    this.handedOut = key;
    return key & 1 ? start + (key >> 1) : start - (key >> 1);
  }

  private read(start: number, length: number): number {
    const { text } = this;
    for (let key = this.handedOut + 1; key < 2 * FARTHEST_READ; key++) {
      const source = key & 1 ? start + (key >> 1) : start - (key >> 1);
      if (source < 0 || source + length > text.length) continue;
      let matched = 0;
      while (matched < length && text[source + matched] === text[start + matched]) matched++;
      if (matched === length) return key;
      // A long near miss, as in a run, would otherwise be read again from every position.
      if (matched > FARTHEST_READ) break;
    }
    return NONE;
  }

  private scanAll(start: number): number {
    let best = NONE;
    for (let left = this.scansLeft, ordinal = this.scanFrom; left > 0; left--) {
      const source = this.at(ordinal);
      const key = 2 * Math.abs(source - start) + Number(source > start);
      if (key > this.handedOut && (best === NONE || key < best)) best = key;
      if (++ordinal === this.count) ordinal = 0;
    }
    return best;
  }
}
