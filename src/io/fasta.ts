import { BimacroError } from "../support/errors.js";
import { ByteStream } from "./byte-stream.js";
import { utf16Order } from "./encoding.js";
import { gunzip } from "./gzip.js";
import { SNIFFED_BYTES, sniff } from "./sniff.js";

const [LF, CR, SPACE, HEADER, COMMENT, END_OF_FILE] = [0x0a, 0x0d, 0x20, 0x3e, 0x3b, 0x1a];
const BLANK = 1;
const UTF8_MARK = [0xef, 0xbb, 0xbf];

/** What each byte of a sequence line stands for: a symbol, BLANK, or 0 if it has no place there. */
const SYMBOLS = Uint8Array.from({ length: 256 }, (_, byte) => {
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
  let stream = new ByteStream(file);
  if (sniff(await stream.peek(SNIFFED_BYTES))?.name === "gzip")
    stream = new ByteStream(gunzip(stream, name, onWarning));
  const start = await stream.peek(SNIFFED_BYTES);
  const wrapping = sniff(start);
  if (wrapping !== undefined && wrapping.name !== "FASTA" && wrapping.name !== "UTF-16")
    throw notFasta(name, `it starts like ${wrapping.name}; ${wrapping.advice}`);
  const order = utf16Order(start);
  const decoder = order && new TextDecoder(order);
  const reader = new FastaReader(name, most);
  for await (const chunk of stream)
    yield reader.symbolsIn(decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk);
  if (!reader.hasHeader) throw notFasta(name, "it has no header, a line that starts with >");
}

/** Reads a FASTA file piece by piece. */
class FastaReader {
  hasHeader = false;
  private readonly name: string;
  private left: number;
  private line = 1;
  private previous = LF;
  private isSkippingLine = false;
  /** How much of a byte-order mark it has passed. Files joined with cat keep theirs. */
  private markBytes = 0;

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
        this.line += Number(byte === CR || this.previous !== CR);
        this.isSkippingLine = false;
      } else if (!this.isSkippingLine) {
        if (SYMBOLS[byte] > BLANK && this.hasHeader && this.markBytes === 0) symbols[length++] = SYMBOLS[byte];
        else this.passOver(byte);
      }
      this.previous = byte;
    }
    this.left -= length;
    return symbols.subarray(0, length);
  }

  private passOver(byte: number): void {
    if (byte === UTF8_MARK[this.markBytes]) this.markBytes = (this.markBytes + 1) % UTF8_MARK.length;
    else if (this.markBytes > 0) throw this.misplaced(UTF8_MARK[0]);
    else if (byte === HEADER || byte === COMMENT) {
      this.hasHeader ||= byte === HEADER;
      this.isSkippingLine = true;
    } else if (SYMBOLS[byte] !== BLANK) throw this.misplaced(byte);
  }

  private misplaced(byte: number): BimacroError {
    const fault = this.hasHeader ? `has ${shown(byte)}` : "comes before the first header, a line that starts with >";
    return notFasta(this.name, `line ${this.line} ${fault}`);
  }
}

function shown(byte: number): string {
  return `${byte > SPACE && byte < 0x7f ? `"${String.fromCharCode(byte)}"` : `the byte ${byte}`} in a sequence`;
}

function notFasta(name: string, reason: string): BimacroError {
  return new BimacroError("BAD_FORMAT", `${name} is not FASTA: ${reason}`);
}
