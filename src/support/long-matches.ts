/** Compares two places of a text four bytes at a time, which pays where matches are long. */
export class LongMatches {
  private readonly text: Uint8Array;
  private readonly words: DataView;

  constructor(text: Uint8Array) {
    this.text = text;
    this.words = new DataView(text.buffer, text.byteOffset, text.length);
  }

  /** How many bytes agree from `a` and `b` on: at most `most`, and never past the end of the text. */
  forwards(a: number, b: number, most: number): number {
    const { text, words } = this;
    const limit = Math.min(most, text.length - Math.max(a, b));
    let length = 0;
    while (length + 4 <= limit && words.getInt32(a + length, true) === words.getInt32(b + length, true)) length += 4;
    while (length < limit && text[a + length] === text[b + length]) length++;
    return length;
  }

  /** How many bytes agree just before `a` and `b`: at most `most`. */
  backwards(a: number, b: number, most: number): number {
    const { text, words } = this;
    const limit = Math.min(most, a, b);
    let length = 0;
    while (length + 4 <= limit && words.getInt32(a - length - 4, true) === words.getInt32(b - length - 4, true))
      length += 4;
    while (length < limit && text[a - length - 1] === text[b - length - 1]) length++;
    return length;
  }
}
