import type { Ranking } from "../../support/ranking.js";
import { MAX_VALUE } from "../../support/units.js";
import { formatCount, plural, quote } from "../../support/wording.js";
import { hasUtf8MarkAt, lookAlikeIn } from "../encoding.js";
import { badSymbol, type Decoder } from "./decoder.js";

const [LF, CR, ZERO, OPEN, CLOSE] = Buffer.from("\n\r0[]");
/** White space, commas, the brackets of a list, and the end-of-file mark of DOS. */
const PARTS = new Uint8Array(256);
for (const byte of Buffer.from(" \t\n\r\v\f,[]\x1a")) PARTS[byte] = 1;
/** A longer word is no number, even with zeros before it. */
const LONGEST_WORD = 64;

/** Whole numbers in decimal, between white space or commas. Lists in brackets, also nested ones, are read straight through. */
export class DecimalDecoder implements Decoder {
  private line: number;
  private readonly isOneLine: boolean;
  private count = 0;
  private openLists = 0;
  private previous = 0;
  /** The word that the last piece ended in. */
  private begun: Uint8Array = new Uint8Array(0);

  /** With a `line`, it reads just that line of a file, whose brackets may be closed in another. */
  constructor(line?: number) {
    this.line = line ?? 1;
    this.isOneLine = line !== undefined;
  }

  read(piece: Uint8Array, into: Ranking, most: number): void {
    const bytes = this.begun.length > 0 ? Buffer.concat([this.begun, piece]) : piece;
    let [from, value] = [0, 0];
    for (let at = 0; at < bytes.length && into.length < most; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) value = 10 * value + digit;
      else if (PARTS[bytes[at]] === 1) {
        if (at > from) {
          if (!(value <= MAX_VALUE)) throw this.notANumber(bytes.subarray(from, at));
          into.add(value);
          this.count++;
        }
        this.notePart(bytes[at], at > from ? 0 : this.previous);
        from = at + 1;
        value = 0;
      } else if (at === from && hasUtf8MarkAt(bytes, at)) {
        at += 2;
        from = at + 1;
      } else value = Number.NaN;
    }
    this.begun = bytes.subarray(into.length < most ? from : bytes.length);
    if (this.begun.length > LONGEST_WORD) throw this.notANumber(this.begun);
  }

  end(into: Ranking): void {
    this.read(Buffer.from(" "), into, Number.POSITIVE_INFINITY);
    if (this.openLists > 0 && !this.isOneLine) throw badSymbol("it ends inside a list; it may have been cut short");
  }

  private notePart(byte: number, previous: number): void {
    if (byte === CR || (byte === LF && previous !== CR)) this.line++;
    else if (byte === OPEN) this.openLists++;
    else if (byte === CLOSE && --this.openLists < 0 && !this.isOneLine)
      throw badSymbol(`line ${this.line}: "]" closes a list that was never opened; its start may have been cut off`);
    this.previous = byte;
  }

  private notANumber(bytes: Uint8Array): Error {
    const word = Buffer.from(bytes.subarray(0, LONGEST_WORD)).toString();
    return badSymbol(`line ${this.line}: ${quote(word)}, after ${plural(this.count, "number")}, ${faultOf(word)}`);
  }
}

function faultOf(word: string): string {
  if (/^\d+$/.test(word)) return `is above the limit of ${formatCount(MAX_VALUE)}`;
  if (/^-\.?\d/.test(word)) return "is negative";
  if (/^(\d+\.\d*|\.\d+|\d+(?=e))(e[+-]?\d+)?$/i.test(word)) return "is not written as a whole number";
  const lookAlike = lookAlikeIn(word);
  return lookAlike ? `has ${lookAlike}` : "is not a number; only white space, commas and square brackets may part them";
}
