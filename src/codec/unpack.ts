import { crc32 } from "node:zlib";
import { badFormat } from "../io/json-rows.js";
import type { ByteSource } from "../scheme/reader.js";
import { bytesSource, joinedSource, SchemeSource } from "../scheme/reader.js";
import { BimacroError } from "../support/errors.js";
import { MAX_INDEXED_LENGTH } from "../support/text.js";
import { formatCount, plural } from "../support/wording.js";
import { claimedLength, decodeFile, isCompressed, LEAST_BYTES, MAGIC, schemeIn } from "./container.js";

const DEFAULT_LIMIT = { least: 2 ** 28, phrases: 2 ** 24, timesTheFile: 1000 };
/** The CRC-32 of any bytes that are followed by their own. A file does not state its size, so this is what marks its end. */
const RESIDUE = 0x2144df1c;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => ~crc32(Uint8Array.of(byte), 0xffffffff));

/** The text of a compressed file, or of several that were joined. Checksums and claimed lengths are checked before any memory is taken. */
export function unpack(bytes: Uint8Array, maxLength?: number): Uint8Array {
  const limit = limitOf(bytes, maxLength);
  const files = filesIn(bytes, limit);
  const length = files.reduce((sum, file) => sum + claimedLength(file), 0);
  checkClaim("a text of", length, "bytes", limit);
  return files.length === 1 ? decodeFile(files[0]) : new Uint8Array(Buffer.concat(files.map(decodeFile)));
}

/** Random access to the same. A file whose phrases cannot be read without its text is decoded whole. */
export function sourceOf(bytes: Uint8Array, maxLength?: number): ByteSource {
  const limit = limitOf(bytes, maxLength);
  let [phrases, decoded] = [0, 0];
  const admit = (size: number): void => {
    phrases += size;
    checkClaim(
      "a scheme of",
      phrases,
      "phrases",
      maxLength ?? Math.max(DEFAULT_LIMIT.phrases, DEFAULT_LIMIT.timesTheFile * bytes.length),
    );
  };
  const sources = filesIn(bytes, limit).map((file) => {
    checkClaim("a text of", claimedLength(file), "bytes", MAX_INDEXED_LENGTH);
    const scheme = schemeIn(file, admit);
    if (scheme !== undefined) return new SchemeSource(scheme);
    decoded += claimedLength(file);
    checkClaim("a text of", decoded, "bytes", limit);
    return bytesSource(decodeFile(file));
  });
  return joinedSource(sources);
}

function limitOf(bytes: Uint8Array, maxLength: number | undefined): number {
  const usual = Math.max(DEFAULT_LIMIT.least, DEFAULT_LIMIT.timesTheFile * bytes.length);
  return Math.min(MAX_INDEXED_LENGTH, maxLength ?? usual);
}

function checkClaim(what: string, count: number, unit: string, limit: number): void {
  if (count <= limit) return;
  const wayOut = count > MAX_INDEXED_LENGTH ? "" : "; raise --max-length if you trust it";
  const claim = `${what} ${formatCount(count)} ${unit}`;
  throw new BimacroError("TOO_LARGE", `the file claims ${claim}, above the limit of ${formatCount(limit)}${wayOut}`);
}

/** Each has had its checksum checked. */
function filesIn(bytes: Uint8Array, limit: number): Buffer[] {
  const files: Buffer[] = [];
  let rest = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  do {
    const end = endBeforeMagic(rest);
    if (end === undefined) refuseStrayBytes(rest, bytes.length, limit);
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
function refuseStrayBytes(bytes: Buffer, total: number, limit: number): void {
  if (!isCompressed(bytes)) return;
  for (let [end, state] = [1, -1]; end < bytes.length; end++) {
    state = CRC_TABLE[(state ^ bytes[end - 1]) & 0xff] ^ (state >>> 8);
    if (~state !== RESIDUE || !isWhole(bytes.subarray(0, end), limit)) continue;
    const stray = bytes.length - end;
    throw badFormat(
      `${plural(stray, "stray byte")} after the end of a whole compressed file; head -c ${total - stray} gives that alone`,
    );
  }
}

function isWhole(file: Buffer, limit: number): boolean {
  try {
    if (claimedLength(file) <= limit) decodeFile(file);
    return true;
  } catch (error) {
    if (error instanceof BimacroError) return false;
    throw error;
  }
}
