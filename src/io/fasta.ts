import { createGunzip } from "node:zlib";
import { BimacroError, messageOf } from "../support/errors.js";
import { MAX_TEXT_LENGTH } from "../support/text.js";
import { formatCount } from "../support/wording.js";
import { hasUtf8MarkAt, toUtf8 } from "./encoding.js";
import { collect } from "./read.js";
import { sniff } from "./sniff.js";

/** With its headers and line ends, before and after gunzip. */
export const MAX_FASTA_BYTES = 2_000_000_000;

const [LF, CR, SPACE, HEADER, COMMENT, END_OF_FILE] = [0x0a, 0x0d, 0x20, 0x3e, 0x3b, 0x1a];
const BLANK = 1;

/** What each byte of a sequence line stands for: a symbol, BLANK, or 0 if it has no place there. */
const SYMBOLS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  if (byte === SPACE || character === "\t" || byte === END_OF_FILE) return BLANK;
  return /[A-Za-z*.-]/.test(character) ? character.toUpperCase().charCodeAt(0) : 0;
});

/** The sequences of all records in upper case, one straight after the other. */
export async function fastaSequences(file: Uint8Array, name: string): Promise<Uint8Array> {
  const kind = sniff(file);
  if (kind === "xz") throw notFasta(name, "it is compressed with xz; pipe it through xz -dc");
  const bytes = toUtf8(kind === "gzip" ? await gunzip(file, name) : file);
  const sequences = new Uint8Array(bytes.length);
  let length = 0;
  let records = 0;
  let line = 1;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (SYMBOLS[byte] > BLANK && records > 0) sequences[length++] = SYMBOLS[byte];
    else if (byte === LF || byte === CR) line += Number(byte === LF || bytes[at + 1] !== LF);
    else if (byte === HEADER || byte === COMMENT) {
      records += Number(byte === HEADER);
      while (at + 1 < bytes.length && bytes[at + 1] !== LF && bytes[at + 1] !== CR) at++;
    } else if (hasUtf8MarkAt(bytes, at)) {
      // Files joined with cat keep their byte-order marks.
      at += 2;
    } else if (SYMBOLS[byte] !== BLANK) {
      const fault = records === 0 ? "comes before the first header, a line that starts with >" : `has ${shown(byte)}`;
      throw notFasta(name, `line ${line} ${fault}`);
    }
  }
  if (records === 0) throw notFasta(name, "it has no header, a line that starts with >");
  if (length > MAX_TEXT_LENGTH) {
    throw new BimacroError("TOO_LARGE", `${name} holds more than the limit of ${formatCount(MAX_TEXT_LENGTH)} symbols`);
  }
  const text = new Uint8Array(new SharedArrayBuffer(length));
  text.set(sequences.subarray(0, length));
  return text;
}

function shown(byte: number): string {
  return `${byte > SPACE && byte < 0x7f ? `"${String.fromCharCode(byte)}"` : `the byte ${byte}`} in a sequence`;
}

async function gunzip(file: Uint8Array, name: string): Promise<Uint8Array> {
  async function* chunks(): AsyncIterable<Uint8Array> {
    try {
      yield* createGunzip({ chunkSize: 2 ** 20 }).end(file);
    } catch (error) {
      throw new BimacroError("BAD_FORMAT", `${name} is a damaged gzip file (${messageOf(error)})`);
    }
  }
  return collect(chunks(), `${name}, unpacked,`, MAX_FASTA_BYTES);
}

function notFasta(name: string, reason: string): BimacroError {
  return new BimacroError("BAD_FORMAT", `${name} is not FASTA: ${reason}`);
}
