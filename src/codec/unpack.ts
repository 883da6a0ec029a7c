import { crc32 } from "node:zlib";
import { badFormat } from "../io/json-rows.js";
import type { SymbolSource } from "../scheme/reader.js";
import { bytesSource, joinedSource } from "../scheme/reader.js";
import { BimacroError } from "../support/errors.js";
import { MAX_INDEXED_LENGTH, MAX_TEXT_LENGTH } from "../support/text.js";
import { plural } from "../support/wording.js";
import { type Allowance, admitPhrases, admitText, checkLongest } from "./claims.js";
import { claimedLength, decodeFile, isCompressed, LEAST_BYTES, MAGIC, sourceIn } from "./container.js";

/** A longer text is not decoded just to choose between two errors. */
const LONGEST_TRIED = 2 ** 28;
/** The CRC-32 of any bytes that are followed by their own. A file does not state its size, so this is what marks its end. */
const RESIDUE = 0x2144df1c;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => ~crc32(Uint8Array.of(byte), 0xffffffff));

/** The text of a compressed file, or of several that were joined. Checksums and claimed lengths are checked before any memory is taken. */
export function unpack(bytes: Uint8Array, allowance: Allowance): Uint8Array {
  const files = filesIn(bytes, allowance);
  const lengths = files.map(claimedLength);
  const length = lengths.reduce((sum, each) => sum + each, 0);
  for (const each of lengths) checkLongest(each, MAX_INDEXED_LENGTH);
  checkLongest(length, MAX_TEXT_LENGTH);
  // The texts of joined files are held twice: apart, and in a row.
  admitText(allowance, length, files.length === 1 ? length : 2 * length);
  const texts = files.map((file) => decodeFile(file, allowance));
  if (texts.length === 1) return texts[0];
  const whole = new Uint8Array(length);
  joinedSource(texts.map(bytesSource)).read(0, whole);
  return whole;
}

/** Random access to each of those files. One whose phrases cannot be read without its text is decoded whole. */
export function sourcesOf(bytes: Uint8Array, allowance: Allowance): SymbolSource[] {
  let [phrases, decoded] = [0, 0];
  const admit = (size: number): void => {
    phrases += size;
    admitPhrases(allowance, phrases, size);
  };
  const files = filesIn(bytes, allowance);
  const sources = files.map((file) => {
    checkLongest(claimedLength(file), MAX_INDEXED_LENGTH);
    const source = sourceIn(file, allowance, admit);
    if (source === undefined) decoded += claimedLength(file);
    return source;
  });
  checkLongest(decoded, MAX_TEXT_LENGTH);
  admitText(allowance, decoded);
  return sources.map((source, at) => source ?? bytesSource(decodeFile(files[at], allowance)));
}

/** Each has had its checksum checked. */
function filesIn(bytes: Uint8Array, allowance: Allowance): Buffer[] {
  const files: Buffer[] = [];
  let rest = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  do {
    const end = endBeforeMagic(rest);
    if (end === undefined) refuseStrayBytes(rest, bytes.length, allowance);
    const file = rest.subarray(0, end);
    claimedLength(file);
    files.push(file);
    rest = rest.subarray(file.length);
  } while (rest.length > 0);
  return files;
}

/** The end of the first file, if it is whole and either another file or nothing follows it. */
function endBeforeMagic(bytes: Buffer): number | undefined {
  for (let [end, checksum] = [0, 0]; end < bytes.length; ) {
    const magic = bytes.indexOf(MAGIC, Math.max(LEAST_BYTES, end + 1));
    const next = magic < 0 ? bytes.length : magic;
    [end, checksum] = [next, crc32(bytes.subarray(end, next), checksum)];
    if (checksum === RESIDUE) return end;
  }
  return undefined;
}

/** Throws if the bytes begin with a whole file. A checksum that fits by chance is told from an end by decoding. */
function refuseStrayBytes(bytes: Buffer, total: number, allowance: Allowance): void {
  if (!isCompressed(bytes)) return;
  for (let [end, state] = [1, -1]; end < bytes.length; end++) {
    state = CRC_TABLE[(state ^ bytes[end - 1]) & 0xff] ^ (state >>> 8);
    if (~state !== RESIDUE || !isWhole(bytes.subarray(0, end), allowance)) continue;
    const stray = bytes.length - end;
    throw badFormat(
      `${plural(stray, "stray byte")} after the end of a whole compressed file; head -c ${total - stray} gives that alone`,
    );
  }
}

function isWhole(file: Buffer, allowance: Allowance): boolean {
  try {
    const length = claimedLength(file);
    admitText(allowance, length);
    if (length <= LONGEST_TRIED) decodeFile(file, allowance);
    return true;
  } catch (error) {
    if (error instanceof BimacroError) return error.code === "TOO_LARGE";
    throw error;
  }
}
