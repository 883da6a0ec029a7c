import { Readable } from "node:stream";
import type { InflateRaw } from "node:zlib";
import { crc32, createInflateRaw } from "node:zlib";
import { BimacroError, messageOf } from "../support/errors.js";
import { ByteStream } from "./byte-stream.js";
import { systemCode } from "./file-errors.js";
import { collect } from "./read.js";
import { SNIFFED_BYTES, sniff } from "./sniff.js";

const MAGIC = Buffer.of(0x1f, 0x8b);
const FLAGS = { checksum: 2, extra: 4, name: 8, comment: 16 };
const [FIXED_HEADER_BYTES, MOST_HEADER_BYTES, TRAILER_BYTES] = [10, 2 ** 17, 8];

/** The bytes as they are or, if they are gzipped, what they hold. */
export async function* gunzipped(
  file: AsyncIterable<Uint8Array>,
  name: string,
  onWarning: (message: string) => void,
  onGzip?: () => void,
): AsyncIterable<Uint8Array> {
  const stream = new ByteStream(file);
  if (sniff(await stream.peek(SNIFFED_BYTES))?.name !== "gzip") return yield* stream;
  onGzip?.();
  yield* gunzip(stream, name, onWarning);
}

/** The same for bytes in memory, up to `limit` of them. With no one to warn, whatever would be left out is an error. */
export async function gunzippedWhole(bytes: Uint8Array, name: string, limit: number): Promise<Uint8Array> {
  if (sniff(bytes)?.name !== "gzip") return bytes;
  const refuse = (message: string): never => {
    throw new BimacroError("BAD_FORMAT", message);
  };
  return collect(gunzipped(Readable.from([bytes]), name, refuse), name, limit);
}

/**
 * The content of all members of a gzip stream. Like `gzip -d`, it passes over whatever follows the last one.
 * zlib's own gunzip fails there, and drops the end of the content as it does.
 */
async function* gunzip(
  stream: ByteStream,
  name: string,
  onWarning: (message: string) => void,
): AsyncIterable<Uint8Array> {
  const damaged = (why: string): BimacroError =>
    new BimacroError("BAD_FORMAT", `${name} is a damaged gzip file (${why})`);
  // bgzip cuts its content into members, and ends it with an empty one.
  let lacksEndMarker = false;
  const noteCut = (): void =>
    onWarning(`${name} may be cut short: it is a bgzip file without the end marker, and is read as far as it goes`);
  while (MAGIC.equals((await stream.peek(MAGIC.length)).subarray(0, MAGIC.length))) {
    const header = await stream.peek(MOST_HEADER_BYTES);
    if (lacksEndMarker && !isBgzipBlock(header)) noteCut();
    stream.skip(headerLength(header));
    const inflater = createInflateRaw({ chunkSize: 2 ** 17 });
    const feeding = feed(stream, inflater).catch((error: Error) => void inflater.destroy(error));
    let [checksum, length] = [0, 0];
    try {
      for await (const piece of inflater) {
        [checksum, length] = [crc32(piece, checksum), length + piece.length];
        yield piece;
      }
    } catch (error) {
      throw systemCode(error)?.startsWith("Z_") ? damaged(messageOf(error)) : error;
    }
    await feeding;
    const trailer = await stream.peek(TRAILER_BYTES);
    if (trailer.length < TRAILER_BYTES) throw damaged("unexpected end of file");
    if (trailer.readUInt32LE(0) !== checksum || trailer.readUInt32LE(4) !== length >>> 0)
      throw damaged("its checksum is wrong");
    stream.skip(TRAILER_BYTES);
    lacksEndMarker = isBgzipBlock(header) && length > 0;
  }
  if (lacksEndMarker) noteCut();
  if ((await stream.peek(1)).some((byte) => byte !== 0))
    onWarning(`${name} has stray bytes after the end of its gzip data, which are left out`);
}

/** Writes to the inflater until it takes no more, and leaves the rest in the stream. */
async function feed(stream: ByteStream, inflater: InflateRaw): Promise<void> {
  for (let chunk = await stream.peek(1); chunk.length > 0; chunk = await stream.peek(1)) {
    const before = inflater.bytesWritten;
    await new Promise((done) => inflater.write(chunk, done));
    stream.skip(inflater.bytesWritten - before);
    if (inflater.bytesWritten - before < chunk.length) return;
  }
  inflater.end();
}

/** By the SAM specification, section 4.1: the extra field begins with the subfield BC. */
function isBgzipBlock(header: Buffer): boolean {
  const subfield = FIXED_HEADER_BYTES + 2;
  return (header[3] & FLAGS.extra) !== 0 && header.toString("latin1", subfield, subfield + 2) === "BC";
}

/** By RFC 1952. A header that is cut short takes all bytes. */
function headerLength(bytes: Buffer): number {
  const flags = bytes[3];
  let at = FIXED_HEADER_BYTES;
  if (flags & FLAGS.extra) at += 2 + (bytes[at] | (bytes[at + 1] << 8));
  for (const field of [FLAGS.name, FLAGS.comment]) if (flags & field) at = bytes.indexOf(0, at) + 1 || bytes.length;
  return flags & FLAGS.checksum ? at + 2 : at;
}
