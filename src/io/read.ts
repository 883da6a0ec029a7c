import { closeSync, createReadStream, fstatSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { BimacroError } from "../support/errors.js";
import { requireMemory } from "../support/memory.js";
import { formatBytes, formatCount } from "../support/wording.js";
import { fileFault, onFile } from "./file-errors.js";

export const STANDARD_INPUT = "standard input";
const [CHUNK, STREAMED_CHUNK] = [1 << 24, 1 << 20];

/** The bytes of a regular file. One call of Node's reads less than 2 GiB, so they come in chunks. */
export function readFile(path: string, limit: number, chunk: number = CHUNK): Uint8Array {
  return withFile(path, (file) => {
    const { size } = fstatSync(file);
    if (size > limit) throw tooLarge(path, limit);
    requireMemory(`reading ${path}`, size);
    // A device has no size, and may have no end, so no more than the size is read.
    const bytes = Buffer.allocUnsafeSlow(size);
    let filled = 0;
    while (filled < size) {
      const count = readSync(file, bytes.subarray(filled, filled + chunk));
      if (count === 0) break;
      filled += count;
    }
    return bytes.subarray(0, filled);
  });
}

/**
 * The bytes of a regular file, in shared memory, so that an index can take them without a copy.
 * Most of the time goes into touching that memory, so the chunks are read side by side.
 */
async function readShared(path: string, limit: number, prefix: number = Number.POSITIVE_INFINITY): Promise<Uint8Array> {
  const file = await open(path);
  try {
    let length = Math.min((await file.stat()).size, prefix);
    if (length > limit) throw tooLarge(path, limit);
    requireMemory(`reading ${path}`, length);
    const bytes = new Uint8Array(new SharedArrayBuffer(length));
    const readChunk = async (from: number): Promise<void> => {
      for (let at = from; at < Math.min(from + CHUNK, length); ) {
        const { bytesRead } = await file.read(bytes, at, Math.min(from + CHUNK, length) - at, at);
        // The file is shorter than it said.
        if (bytesRead === 0) length = Math.min(length, at);
        at += bytesRead;
      }
    };
    await Promise.all(Array.from({ length: Math.ceil(length / CHUNK) }, (_, chunk) => readChunk(chunk * CHUNK)));
    return bytes.subarray(0, length);
  } finally {
    await file.close();
  }
}

export function nameOf(path: string): string {
  return path === "-" ? STANDARD_INPUT : path;
}

export function checkStandardInputOnce(files: string[]): void {
  if (files.indexOf("-") !== files.lastIndexOf("-"))
    throw new BimacroError("BAD_OPTION", "standard input can be read only once");
}

/** Whether it is a file of known size, and not a pipe or a device. Throws for a folder. */
export function isRegularFile(path: string): boolean {
  const stats = onFile("read", nameOf(path), () => (path === "-" ? fstatSync(0) : statSync(path)));
  if (stats.isDirectory()) throw fileFault("read", nameOf(path), { code: "EISDIR" });
  return path !== "-" && stats.isFile() && stats.size > 0;
}

export function isFolder(path: string): boolean {
  return path !== "-" && onFile("read", path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory() === true;
}

/** The files of a folder by name, without hidden ones and subfolders. Anything else stands for itself. */
export function filesIn(path: string): string[] {
  return onFile("read", path, () => {
    if (!isFolder(path)) return [path];
    const names = readdirSync(path).filter((name) => !name.startsWith("."));
    return names
      .sort()
      .map((name) => join(path, name))
      .filter((file) => !isFolder(file));
  });
}

/** The bytes of a file, a pipe or a device, or the first `prefix` of them; `-` is standard input. */
export async function readBytes(path: string, limit: number, prefix?: number): Promise<Uint8Array> {
  if (!isRegularFile(path)) return readThrough(path, (chunks) => chunks, limit, prefix);
  return readShared(path, limit, prefix).catch((error: unknown) => {
    throw fileFault("read", path, error);
  });
}

/** Like `readBytes`, for what `filter` makes of the bytes. It reads no further than it has to. */
export async function readThrough(
  path: string,
  filter: (chunks: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>,
  limit: number,
  prefix: number = Number.POSITIVE_INFINITY,
): Promise<Uint8Array> {
  return withStream(path, (stream) => collect(filter(stream), nameOf(path), limit, prefix));
}

/** The first `prefix` bytes of the pieces, in shared memory. */
export async function collect(
  pieces: AsyncIterable<Uint8Array>,
  name: string,
  limit: number,
  prefix: number = Number.POSITIVE_INFINITY,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let [length, admitted] = [0, 0];
  for await (const chunk of pieces) {
    chunks.push(chunk.subarray(0, Math.min(chunk.length, prefix - length)));
    length = Math.min(prefix, length + chunk.length);
    if (length > limit) throw tooLarge(name, limit);
    if (length - admitted >= STREAMED_CHUNK) {
      // The chunks are held already, and joining them takes as much again.
      requireMemory(`reading the first ${formatBytes(length)} of ${name}`, length + STREAMED_CHUNK);
      admitted = length;
    }
    if (length === prefix) break;
  }
  return joinShared(chunks);
}

/** Gives `read` the pieces of a file, a pipe or a device, and closes it afterwards. */
export async function withStream<Result>(
  path: string,
  read: (chunks: AsyncIterable<Uint8Array>) => Promise<Result>,
): Promise<Result> {
  const highWaterMark = isRegularFile(path) ? STREAMED_CHUNK : undefined;
  const stream = path === "-" ? process.stdin : createReadStream(path, { highWaterMark });
  try {
    return await read(stream);
  } catch (error) {
    throw fileFault("read", nameOf(path), error);
  } finally {
    stream.destroy();
  }
}

/** The pieces one after the other, in shared memory. */
export function joinShared(pieces: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(new SharedArrayBuffer(pieces.reduce((sum, { length }) => sum + length, 0)));
  let filled = 0;
  for (const piece of pieces) {
    bytes.set(piece, filled);
    filled += piece.length;
  }
  return bytes;
}

function tooLarge(name: string, limit: number): BimacroError {
  return new BimacroError("TOO_LARGE", `${name} is larger than the limit of ${formatCount(limit)} bytes`);
}

/** Up to `count` bytes from the start of a file. */
export function readStart(path: string, count: number): Buffer {
  return withFile(path, (file) => {
    const bytes = Buffer.alloc(count);
    return bytes.subarray(0, readSync(file, bytes, 0, count, 0));
  });
}

function withFile<T>(path: string, work: (file: number) => T): T {
  return onFile("read", path, () => {
    const file = openSync(path, "r");
    try {
      return work(file);
    } finally {
      closeSync(file);
    }
  });
}
