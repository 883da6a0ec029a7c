import { isUtf8 } from "node:buffer";
import { BimacroError } from "../../support/errors.js";
import { ByteStream } from "../byte-stream.js";
import { codePointOf, hasUtf8MarkAt, lookAlikeIn, utf16Order } from "../encoding.js";
import { gunzipped } from "../gzip.js";
import { SNIFFED_BYTES, sniff } from "../sniff.js";

export const [LF, CR, HEADER, COMMENT] = [0x0a, 0x0d, 0x3e, 0x3b];
const [SPACE, END_OF_FILE] = [0x20, 0x1a];
export const BLANK = 1;
export const NO_HEADER = "it has no header, a line that starts with >";
const [FIRST_NON_ASCII, LONGEST_CHARACTER] = [0x80, 4];

/** What each byte of a sequence line stands for: a symbol, BLANK, or 0 if it has no place there. */
export const SYMBOLS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  if (byte === SPACE || character === "\t" || byte === END_OF_FILE) return BLANK;
  return /[A-Za-z*.-]/.test(character) ? character.toUpperCase().charCodeAt(0) : 0;
});

/** The sequences of all records in upper case, one straight after the other, up to `most` symbols. */
export async function* fastaSequences(
  file: AsyncIterable<Uint8Array>,
  name: string,
  most: number,
  onWarning: (message: string) => void,
): AsyncIterable<Uint8Array> {
  const stream = new ByteStream(gunzipped(file, name, onWarning));
  const start = await stream.peek(SNIFFED_BYTES);
  const wrapping = sniff(start);
  if (wrapping !== undefined && wrapping.name !== "FASTA" && wrapping.name !== "UTF-16")
    throw notFasta(name, `it starts like ${wrapping.name}; ${wrapping.advice}`);
  const order = utf16Order(start);
  const decoder = order && new TextDecoder(order);
  const reader = new FastaReader(name, most);
  for await (const chunk of stream)
    yield reader.symbolsIn(decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk);
  reader.checkCharacterEnded();
  if (!reader.hasHeader) throw notFasta(name, NO_HEADER);
}

/** Reads a FASTA file piece by piece. */
class FastaReader {
  hasHeader = false;
  private readonly name: string;
  private left: number;
  private line = 1;
  private previous = LF;
  private isSkippingLine = false;
  /** The bytes so far of a character outside ASCII, which may go on in the next piece. */
  private readonly begun: number[] = [];

  constructor(name: string, most: number) {
    this.name = name;
    this.left = most;
  }

  symbolsIn(bytes: Uint8Array): Uint8Array {
    const symbols = new Uint8Array(Math.min(bytes.length, this.left));
    let length = 0;
    for (let at = 0; at < bytes.length && length < symbols.length; at++) {
      const byte = bytes[at];
      if (byte === LF || byte === CR) {
        this.checkCharacterEnded();
        this.line += Number(byte === CR || this.previous !== CR);
        this.isSkippingLine = false;
      } else if (!this.isSkippingLine) {
        if (SYMBOLS[byte] > BLANK && this.hasHeader && this.begun.length === 0) symbols[length++] = SYMBOLS[byte];
        else this.passOver(byte);
      }
      this.previous = byte;
    }
    this.left -= length;
    return symbols.subarray(0, length);
  }

  checkCharacterEnded(): void {
    if (this.begun.length > 0) throw this.misplaced(strayByte(this.begun[0]));
  }

  /** Only a byte-order mark has a place here. Files joined with cat keep theirs. */
  private passOverNonAscii(byte: number): void {
    this.begun.push(byte);
    const bytes = Buffer.from(this.begun);
    if (hasUtf8MarkAt(bytes, 0)) this.begun.length = 0;
    else if (isUtf8(bytes)) throw this.misplaced(shown(bytes.toString()));
    else if (bytes.length === LONGEST_CHARACTER) this.checkCharacterEnded();
  }

  private passOver(byte: number): void {
    if (byte >= FIRST_NON_ASCII) {
      this.passOverNonAscii(byte);
      return;
    }
    this.checkCharacterEnded();
    if (byte === HEADER || byte === COMMENT) {
      this.hasHeader ||= byte === HEADER;
      this.isSkippingLine = true;
    } else if (SYMBOLS[byte] !== BLANK) throw this.misplaced(shown(String.fromCharCode(byte)));
  }

  private misplaced(what: string): BimacroError {
    return misplaced(this.name, this.line, what, this.hasHeader);
  }
}

/** The error for the character at a position of a whole file. */
export function misplacedAt(name: string, file: Buffer, at: number, hasHeader: boolean): BimacroError {
  let line = 1;
  for (let before = 0; before < at; before++)
    line += Number(file[before] === CR || (file[before] === LF && file[before - 1] !== CR));
  const character = [1, 2, 3, LONGEST_CHARACTER].map((length) => file.subarray(at, at + length)).find(isUtf8);
  return misplaced(name, line, character === undefined ? strayByte(file[at]) : shown(character.toString()), hasHeader);
}

function misplaced(name: string, line: number, what: string, hasHeader: boolean): BimacroError {
  const fault = hasHeader ? `has ${what} in a sequence` : "comes before the first header, a line that starts with >";
  return notFasta(name, `line ${line} ${fault}`);
}

function strayByte(byte: number): string {
  return `the byte 0x${byte.toString(16)}, which is not UTF-8,`;
}

function shown(character: string): string {
  if (/[!-~]/.test(character)) return `"${character}"`;
  if (/\p{Cc}/u.test(character)) return `the control character ${codePointOf(character)}`;
  return `"${character}" (${lookAlikeIn(character) ?? codePointOf(character)})`;
}

export function notFasta(name: string, reason: string): BimacroError {
  return new BimacroError("BAD_FORMAT", `${name} is not FASTA: ${reason}`);
}
