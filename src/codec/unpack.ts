import { crc32 } from "node:zlib";
import { badFormat } from "../io/json-rows.js";
import { BimacroError } from "../support/errors.js";
import { MAX_INDEXED_LENGTH } from "../support/text.js";
import { formatCount, plural } from "../support/wording.js";
import { claimedLength, decodeFile, LEAST_BYTES, MAGIC } from "./container.js";

const DEFAULT_LIMIT = { least: 2 ** 28, timesTheFile: 1000 };
/** The CRC-32 of any bytes that are followed by their own. A file does not state its size, so this is what marks its end. */
const RESIDUE = 0x2144df1c;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => ~crc32(Uint8Array.of(byte), 0xffffffff));

/** The text of a compressed file, or of several that were joined. Checksums and claimed lengths are checked before any memory is taken. */
export function unpack(bytes: Uint8Array, maxLength?: number): Uint8Array {
  const limit = Math.min(
    MAX_INDEXED_LENGTH,
    maxLength ?? Math.max(DEFAULT_LIMIT.least, DEFAULT_LIMIT.timesTheFile * bytes.length),
  );
  const files: Buffer[] = [];
  let [rest, length] = [Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), 0];
  do {
    const end = endBeforeMagic(rest);
    if (end === undefined) refuseStrayBytes(rest, bytes.length, limit);
    const file = rest.subarray(0, end);
    length += claimedLength(file);
    files.push(file);
    rest = rest.subarray(file.length);
  } while (rest.length > 0);
  if (length > limit) {
    const wayOut = length > MAX_INDEXED_LENGTH ? "" : "; raise --max-length if you trust it";
    throw new BimacroError(
      "TOO_LARGE",
      `the file claims a text of ${formatCount(length)} bytes, above the limit of ${formatCount(limit)}${wayOut}`,
    );
  }
  return files.length === 1 ? decodeFile(files[0]) : new Uint8Array(Buffer.concat(files.map(decodeFile)));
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
  if (!MAGIC.equals(bytes.subarray(0, MAGIC.length))) return;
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
