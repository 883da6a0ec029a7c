import type { Symbols } from "./symbols.js";

/** Compares two places of a text four bytes at a time, which pays where matches are long. */
export class LongMatches {
  private readonly bytes: Uint8Array;
  private readonly words: DataView;
  /** A symbol has 2 to the power of this many bytes. */
  private readonly shift: number;

  constructor({ buffer, byteOffset, byteLength, BYTES_PER_ELEMENT }: Symbols) {
    this.bytes = new Uint8Array(buffer, byteOffset, byteLength);
    this.words = new DataView(buffer, byteOffset, byteLength);
    this.shift = BYTES_PER_ELEMENT >> 1;
  }

  /** How many symbols agree from `first` and `second` on: at most `most`, and never past the end of the text. */
  forwards(first: number, second: number, most: number): number {
    const { bytes, words, shift } = this;
    const a = first << shift;
    const b = second << shift;
    const limit = Math.min(most, (bytes.length - Math.max(a, b)) >> shift) << shift;
    let length = 0;
    while (length + 4 <= limit && words.getInt32(a + length, true) === words.getInt32(b + length, true)) length += 4;
    while (length < limit && bytes[a + length] === bytes[b + length]) length++;
    return length >> shift;
  }

  /** How many symbols agree just before `first` and `second`: at most `most`. */
  backwards(first: number, second: number, most: number): number {
    const { bytes, words, shift } = this;
    const a = first << shift;
    const b = second << shift;
    const limit = Math.min(most, first, second) << shift;
    let length = 0;
    while (length + 4 <= limit && words.getInt32(a - length - 4, true) === words.getInt32(b - length - 4, true))
      length += 4;
    while (length < limit && bytes[a - length - 1] === bytes[b - length - 1]) length++;
    return length >> shift;
  }
}
