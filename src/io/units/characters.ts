import type { Ranking } from "../../support/ranking.js";
import { fitsUnit } from "../../support/units.js";
import { formatCount } from "../../support/wording.js";
import { badSymbol, type Decoder } from "./decoder.js";

const LF = 0x0a;
/** By the number of bytes after the first: a smaller code point has a shorter form, and must take it. */
const LEAST = [0, 0x80, 0x800, 0x10000];

/** The code points of UTF-8. A byte-order mark and line ends are characters like any other, so the file can be restored. */
export class CharacterDecoder implements Decoder {
  private line: number;
  private readonly isOneLine: boolean;
  private taken = 0;
  /** Of the character that has begun: its place, its bits so far, its further bytes, and those that are still to come. */
  private start = 0;
  private bits = 0;
  private further = 0;
  private missing = 0;

  /** With a `line`, it reads just that line of a file, and counts bytes from its start. */
  constructor(line?: number) {
    this.line = line ?? 1;
    this.isOneLine = line !== undefined;
  }

  read(piece: Uint8Array, into: Ranking, most: number): void {
    for (let at = 0; at < piece.length && into.length < most; at++) {
      const byte = piece[at];
      if (this.missing > 0) this.goOn(byte, into);
      else if (byte >= 0x80) this.begin(byte, this.taken + at);
      else {
        into.add(byte);
        if (byte === LF) this.line++;
      }
    }
    this.taken += piece.length;
  }

  end(): void {
    if (this.missing > 0) throw this.broken("it ends inside a character");
  }

  private begin(byte: number, start: number): void {
    this.start = start;
    this.further = Math.clz32(~(byte << 24)) - 1;
    if (this.further < 1 || this.further > 3) throw this.broken(`no character begins with 0x${byte.toString(16)}`);
    this.missing = this.further;
    this.bits = byte & (0x3f >> this.further);
  }

  private goOn(byte: number, into: Ranking): void {
    if (byte >> 6 !== 2) throw this.broken("a character is cut short, as in a file saved as Latin-1");
    this.bits = (this.bits << 6) | (byte & 0x3f);
    if (--this.missing > 0) return;
    if (this.bits < LEAST[this.further] || !fitsUnit(this.bits, "char"))
      throw this.broken("these bytes are no character");
    into.add(this.bits);
  }

  private broken(why: string): Error {
    const place = `byte ${formatCount(this.start)}${this.isOneLine ? " of" : ", in"} line ${this.line}`;
    return badSymbol(`broken UTF-8 at ${place}: ${why}`);
  }
}

/** A call takes only so many arguments. */
const AT_ONCE = 2 ** 12;

export function stringOfCodePoints(values: Uint32Array): string {
  let text = "";
  for (let from = 0; from < values.length; from += AT_ONCE)
    text += String.fromCodePoint(...values.subarray(from, from + AT_ONCE));
  return text;
}
